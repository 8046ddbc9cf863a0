/** Tries a cause that was found for one test on the others that failed, all in the same few runs. */
import { fileOf, isFile, lineageOf, type Place } from '../protocol/places.js';
import type { Cut } from '../protocol/plan.js';
import type { Lab } from '../runs/lab.js';
import { isFailure, type Unit } from '../runs/run.js';
import type { Step } from '../runs/trace.js';
import { cutAt } from './cuts.js';
import type { Finding, Victim } from './findings.js';
import { Question, type Answer } from './question.js';

/** `steps` are where the causes of `solved` were proved. */
export async function shareCause(
  lab: Lab,
  solved: Finding,
  steps: Step[],
  others: Victim[],
): Promise<void> {
  const causes = solved.causes.map(({ unit }) => unit.place);
  const isPolluted = solved.verdict === 'polluted';
  const causesIn = (order: Unit[]): Unit[] => order.filter(({ place }) => causes.includes(place));
  let asked = others.flatMap(({ finding, failedIn, passedIn }) => {
    const seenIn = isPolluted ? failedIn : passedIn;
    if (!seenIn) return [];
    const question = new Question(
      lab,
      finding.test.place,
      seenIn,
      isPolluted ? finding.failure : undefined,
    );
    return causesIn(question.order).length === causes.length ? [{ finding, question }] : [];
  });

  // A suite's tests run together, so those that share the most suites with the cause have to follow it first.
  const suites = lineageOf(causes.at(-1) ?? '');
  const nearness = (place: Place): number =>
    lineageOf(place).filter((each) => suites.includes(each)).length;

  /** Keeps the tests that give this answer after `before`. */
  async function keep(
    answer: Answer,
    before: Place[],
    turn: 'forward' | 'back',
    cut?: Cut,
  ): Promise<void> {
    const [first] = asked;
    if (!first) return;
    const places = (turn === 'back' ? asked.toReversed() : asked).map(
      ({ question }) => question.test,
    );
    const tests = [...before, ...places.toSorted((a, b) => nearness(b) - nearness(a))];
    // Mocha loads all files first, and a later one may be the cause.
    const files = new Set(tests.map(fileOf));
    const loads = before.every(isFile)
      ? [...first.question.seenIn.units.keys()].filter((place) => files.has(place))
      : [];
    const run = await lab.once({ only: [...loads, ...tests], ...(cut && { cut }) });
    asked = asked.filter(({ question }) => {
      // The counters may have moved the frames of a failure.
      const isMoved = cut && isPolluted && isFailure(run.outcomeOf(question.test));
      return (isMoved ? 'effect' : question.answerIn(run)) === answer;
    });
  }

  // In both directions, so that none is put down to the cause that needs another of them.
  await keep('effect', causes, 'forward');
  await keep('effect', causes, 'back');
  await keep('none', [], 'forward');
  for (const step of steps) {
    await keep('none', causes, 'back', cutAt(step, 'before'));
    await keep('effect', causes, 'forward', cutAt(step, 'after'));
  }

  for (const { finding, question } of asked) {
    const only = question.listOf(isPolluted ? causesIn(question.order) : []);
    Object.assign(finding, { verdict: solved.verdict, causes: solved.causes, reproduce: { only } });
  }
}
