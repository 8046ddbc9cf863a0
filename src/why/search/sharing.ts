/** Tries a cause that was found for one test on the others that failed, all in the same few runs. */
import { fileOf, type Place } from '../protocol/places.js';
import type { Cut } from '../protocol/plan.js';
import type { Lab } from '../runs/lab.js';
import { listOf, type Run } from '../runs/run.js';
import type { Step } from '../runs/trace.js';
import { cutAt } from './cuts.js';
import type { Finding, Victim } from './findings.js';
import { isSameFailure } from './question.js';
import { lineageOf } from './shuffle.js';

/** `steps` are where the causes of `solved` were proved. */
export async function shareCause(
  lab: Lab,
  solved: Finding,
  steps: Step[],
  others: Victim[],
): Promise<void> {
  const causes = solved.causes.map(({ unit }) => unit.place);
  const placeOf = ({ finding }: Victim): Place => finding.test.place;
  let victims = others.filter((victim) => {
    const earlier = new Set(victim.failedIn.before(placeOf(victim)).map(({ place }) => place));
    return causes.every((place) => earlier.has(place));
  });
  const passes = (run: Run, victim: Victim): boolean => run.outcomeOf(placeOf(victim)) === 'passed';
  const fails = (run: Run, victim: Victim): boolean =>
    isSameFailure(run.outcomeOf(placeOf(victim)), victim.finding.failure);

  // A suite's tests run together, so those that share the most suites with the cause have to follow it first.
  const suites = lineageOf(causes.at(-1) ?? '');
  const nearness = (place: Place): number =>
    lineageOf(place).filter((each) => suites.includes(each)).length;
  async function keep(
    before: Place[],
    holds: typeof passes,
    turn: 'forward' | 'back',
    cut?: Cut,
  ): Promise<void> {
    const [first] = victims;
    if (!first) return;
    const places = (turn === 'back' ? victims.toReversed() : victims).map(placeOf);
    const tests = [...before, ...places.toSorted((a, b) => nearness(b) - nearness(a))];
    // Mocha loads all files first, and a later one may be the cause.
    const files = new Set(tests.map(fileOf));
    const loads = before.every((place) => place === fileOf(place))
      ? [...first.failedIn.units.keys()].filter((place) => files.has(place))
      : [];
    const run = await lab.once({ only: [...loads, ...tests], ...(cut && { cut }) });
    victims = victims.filter((victim) => holds(run, victim));
  }

  // In both directions, so that none is put down to the cause that needs another of them.
  await keep(causes, fails, 'forward');
  await keep(causes, fails, 'back');
  await keep([], passes, 'forward');
  for (const step of steps) {
    await keep(causes, passes, 'back', cutAt(step, 'before'));
    await keep(causes, (run, victim) => !passes(run, victim), 'forward', cutAt(step, 'after'));
  }

  for (const { finding, failedIn } of victims) {
    const order = failedIn.before(finding.test.place);
    const only = listOf(
      order,
      order.filter(({ place }) => causes.includes(place)),
      finding.test.place,
    );
    Object.assign(finding, { verdict: 'polluted', causes: solved.causes, reproduce: { only } });
  }
}
