/** Runs the same tests again and again, until the one in question has both passed and failed. */
import { plural } from '../../runtime/text.js';
import type { Place } from '../protocol/places.js';
import type { Lab } from '../runs/lab.js';
import { isFailure } from '../runs/run.js';
import type { Trace } from '../runs/trace.js';
import type { Finding, Victim } from './findings.js';
import { findParting, isLeftToChance } from './parting.js';
import type { Question } from './question.js';

/** Where nothing points to chance, and where something does. */
const FEW_TRIES = 3;
const MANY_TRIES = 20;
/** Several runs of each kind tell the chance that matters from the chance that does not. */
const WANTED_OF_EACH = 4;
/** The runs that are spent on those, once there is one of each kind. */
const MOST_EXTRA = 12;
/** The printed command misses the failure about once in 20,000 times. */
const FAILURES_EXPECTED = 10;

function callFlaky(finding: Finding, only: Place[], failed: number, runs: number): void {
  Object.assign(finding, { verdict: 'flaky', causes: [], suspects: [], tally: { failed, runs } });
  finding.reproduce = { only, repeat: Math.ceil((FAILURES_EXPECTED * runs) / failed) };
}

/** Makes the finding `flaky` if the runs go both ways, and otherwise gives how they went. */
async function sample(
  lab: Lab,
  finding: Finding,
  only: Place[],
  tries: number,
): Promise<{ passed: number; failed: number }> {
  const { place } = finding.test;
  const [failed, passed]: [Trace[], Trace[]] = [[], []];
  const fewest = (): number => Math.min(failed.length, passed.length);
  const some = (traces: Trace[]): Trace[] => traces.slice(0, 2 * WANTED_OF_EACH);
  let last = tries;
  for (let runs = 1; runs <= last && fewest() < WANTED_OF_EACH; runs++) {
    const run = await lab.run({ only, trace: 'choices' });
    const { trace } = run;
    const outcome = run.outcomeOf(place);
    if (!trace) continue;
    if (runs === 1 && isLeftToChance(trace, place)) last = Math.max(last, MANY_TRIES);
    if (outcome === 'passed') passed.push(trace);
    if (isFailure(outcome)) failed.push(trace);
    if (fewest() === 0) continue;
    if (!finding.tally) last = runs + MOST_EXTRA;
    callFlaky(finding, only, failed.length, runs);
    finding.parting = findParting(place, some(failed), some(passed));
  }
  return { passed: passed.length, failed: failed.length };
}

function hasSameEarlier({ finding, failedIn, passedIn }: Victim): boolean {
  const [first, second] = [failedIn, passedIn].map((run) =>
    run
      ?.before(finding.test.place)
      .map(({ place }) => place)
      .join('\0'),
  );
  return first === second;
}

/** `only` has given both answers, or not the one that the whole command gave. */
export async function explainUnsteady(
  victim: Victim,
  question: Question,
  only: Place[],
  repeat = 0,
): Promise<void> {
  const { finding } = victim;
  const { lab, test } = question;
  const alone = question.listOf([]);
  const tally = (list: Place[]): { failed: number; runs: number; isMixed: boolean } => {
    const outcomes = lab.runsOf({ only: list }).map((run) => run.outcomeOf(test));
    const failed = outcomes.filter(isFailure).length;
    return { failed, runs: outcomes.length, isMixed: failed > 0 && outcomes.includes('passed') };
  };
  const isKnownToVary = hasSameEarlier(victim) || tally(only).isMixed;
  const tries = Math.max(isKnownToVary ? MANY_TRIES : FEW_TRIES, 2 * repeat);

  lab.purpose = 'where the runs part';
  const { passed, failed } = await sample(lab, finding, alone, tries);
  if (finding.tally) return;
  const passedAtFirst = question.seenIn === victim.failedIn;
  if (passed === 0 && passedAtFirst && question.firstSuspects) {
    if (isFailure((await lab.run({ only: alone })).outcomeOf(test))) {
      finding.notes.push(
        'It passed alone at first, and has failed alone every time since other tests ran. They leave something that outlasts a run, as in a database. Clear that, and have the suspects clean up.',
      );
      return;
    }
  }
  if (only.length > alone.length)
    await sample(lab, finding, only, isKnownToVary ? tries : FEW_TRIES);
  if (finding.tally) return;

  // It may be too rare for these runs, or counting steps may have changed the timing.
  const mixed = [alone, only].find((list) => tally(list).isMixed);
  if (mixed) return callFlaky(finding, mixed, tally(mixed).failed, tally(mixed).runs);
  if (hasSameEarlier(victim)) return callFlaky(finding, only, 1, 2 + passed);
  const hasOtherProcesses = new Set(question.order.map(({ process }) => process)).size > 1;
  finding.notes.push(
    `It ${passed > 0 ? 'passed' : 'failed'} alone ${plural(passed || failed, 'time')} more, and ` +
      `${passedAtFirst ? 'the failure' : 'the pass'} did not come back after the same tests. ` +
      `It may be rare (try --repeat 100)${hasOtherProcesses ? ', or need files that run side by side' : ''}.`,
  );
}
