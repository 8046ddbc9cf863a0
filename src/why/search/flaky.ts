/** Runs the same tests again and again, until one of them has both passed and failed. */
import type { Place } from '../protocol/places.js';
import type { Lab } from '../runs/lab.js';
import { isFailure } from '../runs/run.js';
import type { Trace } from '../runs/trace.js';
import type { Finding } from './findings.js';
import { findParting } from './parting.js';

/** Several runs of each kind tell the chance that matters from the chance that does not. */
const WANTED_OF_EACH = 4;
/** The runs that are spent on those, once there is one of each kind. */
const MOST_EXTRA = 12;
/** The printed command misses the failure about once in 20,000 times. */
const FAILURES_EXPECTED = 10;

/** Gives how the runs went. Where they went both ways, the finding is made `flaky`. */
export async function sample(
  lab: Lab,
  finding: Finding,
  only: Place[],
  tries: number,
): Promise<'both' | 'passed' | 'failed'> {
  const { place } = finding.test;
  const [failed, passed]: [Trace[], Trace[]] = [[], []];
  const fewest = (): number => Math.min(failed.length, passed.length);
  let last = tries;
  for (let runs = 1; runs <= last && fewest() < WANTED_OF_EACH; runs++) {
    const run = await lab.run({ only, trace: 'choices' });
    const outcome = run.outcomeOf(place);
    if (run.trace && outcome === 'passed') passed.push(run.trace);
    if (run.trace && isFailure(outcome)) failed.push(run.trace);
    if (fewest() === 0) continue;
    if (!finding.tally) last = runs + MOST_EXTRA;
    const parting = findParting(
      place,
      failed.slice(0, 2 * WANTED_OF_EACH),
      passed.slice(0, 2 * WANTED_OF_EACH),
    );
    Object.assign(finding, { verdict: 'flaky', causes: [], suspects: [], parting });
    finding.tally = { failed: failed.length, runs };
    finding.reproduce = { only, repeat: Math.ceil((FAILURES_EXPECTED * runs) / failed.length) };
  }
  if (fewest() > 0) return 'both';
  return failed.length > 0 ? 'failed' : 'passed';
}
