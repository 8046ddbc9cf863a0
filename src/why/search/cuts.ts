/** Finds the step of a guilty test at which the effect begins, by cutting the test short at one step after another. */
import { isFile, isWithin, type Place } from '../protocol/places.js';
import type { Cut, Experiment } from '../protocol/plan.js';
import type { ActivityKind } from '../protocol/steps.js';
import type { Step, Trace } from '../runs/trace.js';
import type { Answer, Question } from './question.js';

/** The likeliest first. A cut in a hook that comes before the body skips the body too. */
const ACTIVITIES: ActivityKind[] = [
  'body',
  'beforeEach',
  'afterEach',
  'beforeAll',
  'afterAll',
  'callback',
  'load',
];
/** The most cuts at one level that only check the search. */
const MOST_CHECKS = 8;
/** Those of the proof, and a few for the levels below. */
const RUNS_AFTERWARDS = 7;

export function cutAt(step: Step, side: Cut['side']): Cut {
  return { step: step.address, side, lasts: Math.round(step.activity.lasts) };
}

export class Cuts {
  /** `lastRun` is the run by which the search aims to be done. It checks itself with the runs that it can spare. */
  constructor(
    private readonly question: Question,
    private readonly experiment: Experiment,
    private readonly lastRun: number,
  ) {}

  async answer(step: Step, side: Cut['side'], how: 'once' | 'run' = 'once'): Promise<Answer> {
    const run = await this.question.lab[how]({ ...this.experiment, cut: cutAt(step, side) });
    return run.all('cut').length > 0 ? this.question.answerIn(run) : 'other';
  }

  /** The innermost step. Gives nothing where the effect stays whichever hook or body is skipped. */
  async find(trace: Trace, guilty: Place): Promise<Step | undefined> {
    const { test } = this.question;
    const isTheirs = (owner: Place): boolean =>
      owner === guilty || (!isFile(guilty) && isWithin(guilty, owner) && !isWithin(test, owner));
    const roots = trace.roots
      .filter(({ activity, children }) => children.length > 0 && isTheirs(activity.owner))
      .reverse();
    for (const kind of ACTIVITIES) {
      for (const root of roots.filter(({ activity }) => activity.kind === kind)) {
        // A file that is guilty has been left out already. A callback begins with its first call.
        const start = (kind === 'callback' && root.children[0]) || root;
        if (kind === 'load' || (await this.answer(start, 'before')) === 'none')
          return this.inside(root);
      }
    }
    return undefined;
  }

  private async inside(root: Step): Promise<Step> {
    let step = root;
    for (;;) {
      const child = await this.lastHarmless(step);
      if (!child) return step;
      // A statement may do the harm itself, with what its call has returned.
      const isCalled = child.site?.kind === 'call' && step.parent !== undefined;
      if (isCalled && (await this.answer(child, 'after')) !== 'effect') return step;
      step = child;
    }
  }

  /**
   * The last child before which a cut has no effect. Code makes changes and takes them back, and a cut between the
   * two has an effect as well. So the halving is followed by cuts further on, and goes on from any that has none.
   */
  private async lastHarmless({ children }: Step): Promise<Step | undefined> {
    // Nothing comes before the first child but the step's own start, unless it is called late.
    let found = children[0]?.isLate ? undefined : children[0];
    let later = children.slice(found ? 1 : 0);
    const answers = new Map<Step, Answer>();
    let checks: number | undefined;
    let checked = 0;
    for (;;) {
      const end = later.findIndex((step) => answers.get(step) === 'effect');
      const unknown = (steps: Step[]): Step[] => steps.filter((step) => !answers.has(step));
      const open = unknown(end < 0 ? later : later.slice(0, end));
      let next = open.length > 0 ? middleOf(found, open) : undefined;
      if (!next) {
        checks ??= this.spareRuns(found);
        next = checked < checks ? toCheck(unknown(later), checked++) : undefined;
      }
      if (!next) return found;
      answers.set(next, await this.answer(next, 'before'));
      if (answers.get(next) !== 'none') continue;
      if (checks !== undefined) [checks, checked] = [MOST_CHECKS, 0];
      found = next;
      later = later.slice(later.indexOf(next) + 1);
    }
  }

  private spareRuns(step: Step | undefined): number {
    const left =
      this.lastRun - this.question.lab.runs - Math.log2(step?.size ?? 1) - RUNS_AFTERWARDS;
    // The rounds of a loop seldom take each other's changes back.
    const least = step?.site?.kind === 'round' ? 0 : 1;
    return Math.max(least, Math.min(MOST_CHECKS, Math.floor(left / 2)));
  }
}

/** By the steps that each holds, so that the whole search takes the logarithm of all the steps. */
function middleOf(first: Step | undefined, open: Step[]): Step | undefined {
  const half = open.reduce((sum, { size }) => sum + size, first?.size ?? 1) / 2;
  let before = first?.size ?? 1;
  return open.find(({ size }) => (before += size) - size / 2 >= half) ?? open.at(-1);
}

/** A change is mostly taken back soon, or else at the end. A `finally` runs whatever was cut before it. */
function toCheck(steps: Step[], turn: number): Step | undefined {
  const cleanUp = steps.find(({ site }) => site?.kind === 'finally');
  return (
    cleanUp ?? [steps[0], steps.at(-1), steps[1], steps[steps.length >> 1]][turn % 4] ?? steps[0]
  );
}
