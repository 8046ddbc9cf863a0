/** A test that fails alone is broken only if it never passes: not after other tests, and not by chance. */
import { fileOf, isWithin, type Place } from '../protocol/places.js';
import type { Experiment } from '../protocol/plan.js';
import type { Lab } from '../runs/lab.js';
import type { Run } from '../runs/run.js';
import type { Victim } from './findings.js';
import { isLeftToChance } from './parting.js';
import { inWrittenOrder } from './shuffle.js';

/** For a test that draws on chance or the clock, or that has callbacks. */
const REPEATS = 6;

/** The files whose state can reach a test: those of its realm, and those that write what it reads. */
function neighboursOf(lab: Lab, { finding, failedIn }: Victim): Place[] {
  const { place } = finding.test;
  // Jest's workers give each file a realm of its own.
  const sharesRealms = failedIn.all('runner').every(({ name }) => name !== 'Jest');
  const process = failedIn.units.get(place)?.process;
  const inRealm = [...failedIn.units.values()].filter(
    (unit) => sharesRealms && unit.process === process,
  );
  const writers = lab.disk.sharedWith(place).map(({ writer }) => writer);
  return [...inRealm.map((unit) => unit.place), ...writers].map(fileOf);
}

/** Sets `passedIn` for those that pass after all, in runs that they share. */
export async function lookForPasses(
  lab: Lab,
  victims: Victim[],
  first: Run,
  repeat: number | undefined,
): Promise<void> {
  const placeOf = ({ finding }: Victim): Place => finding.test.place;
  let left = victims;
  async function attempt(experiment: Experiment): Promise<Run> {
    const run = await lab.run(experiment);
    for (const victim of left)
      if (run.outcomeOf(placeOf(victim)) === 'passed') victim.passedIn = run;
    left = left.filter(({ passedIn }) => !passedIn);
    return run;
  }

  const all = first.tests.map(({ place }) => place);
  const testsIn = (file: Place): Place[] =>
    inWrittenOrder(all.filter((place) => isWithin(place, file)));
  const isNew = (only: Place[]): boolean =>
    left.some((victim) => {
      const earlier = new Set(victim.failedIn.before(placeOf(victim)).map(({ place }) => place));
      return only.slice(0, only.indexOf(placeOf(victim))).some((place) => !earlier.has(place));
    });
  const own = [...new Set(victims.map(placeOf).map(fileOf))];
  const others = [...new Set(victims.flatMap((victim) => neighboursOf(lab, victim)))].filter(
    (file) => !own.includes(file),
  );
  const written = own.flatMap(testsIn);
  const failing = new Set(victims.map(placeOf));
  const last = [
    ...others.flatMap(testsIn),
    ...written.filter((place) => !failing.has(place)),
    ...failing,
  ];
  lab.purpose = 'what fails alone, after the other tests';
  for (const only of [written, last]) if (isNew(only)) await attempt({ only });

  lab.purpose = 'what fails alone, again';
  if (left.length === 0) return;
  const { trace } = await attempt({ only: left.map(placeOf), trace: 'steps' });
  const hasChance = (victim: Victim): boolean =>
    trace !== undefined && isLeftToChance(trace, placeOf(victim));
  if (repeat === undefined) left = left.filter(hasChance);
  for (let i = 0; i < (repeat ?? REPEATS) && left.length > 0; i++)
    await attempt({ only: left.map(placeOf) });
}
