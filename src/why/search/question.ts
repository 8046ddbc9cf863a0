/** "What makes this test fail?" and "what makes it pass?" are one question: which earlier work has an effect on it? */
import type { Failure, Outcome } from '../protocol/events.js';
import type { Place } from '../protocol/places.js';
import type { Experiment } from '../protocol/plan.js';
import type { Lab } from '../runs/lab.js';
import { isFailure, listOf, type Run, type Unit } from '../runs/run.js';
import type { Trace } from '../runs/trace.js';

/** `other`: the test failed in another way, or the run did not get to it. */
export type Answer = 'effect' | 'none' | 'other';

/** The same tests in the same order have given two answers. */
export class Unsteady extends Error {
  constructor(readonly only: Place[]) {
    super();
  }
}

function gist({ message }: Failure): string {
  return message.replace(/[\da-f-]{8,}|\d+/g, '0');
}

function isSameFailure(outcome: Outcome | undefined, known: Failure): boolean {
  if (!isFailure(outcome) || outcome.name !== known.name) return false;
  if (known.frames.length === 0) return gist(outcome) === gist(known);
  // A stack holds ten frames, so the outer ones come and go with those of the runner and our own.
  const shared = Math.max(1, Math.min(outcome.frames.length, known.frames.length));
  return outcome.frames.slice(0, shared).join() === known.frames.slice(0, shared).join();
}

export class Question {
  /** What ran before the test where the effect was seen. */
  readonly order: Unit[];
  /** The first tests that had the effect. If it outlasts a run, later answers say nothing. */
  firstSuspects: readonly Unit[] | undefined;
  private readonly failures: Failure[];

  /** The effect is `failure`, or with none, that the test passes. */
  constructor(
    readonly lab: Lab,
    readonly test: Place,
    readonly seenIn: Run,
    failure: Failure | undefined,
  ) {
    this.order = seenIn.before(test);
    this.failures = failure ? [failure] : [];
  }

  listOf(units: readonly Unit[]): Place[] {
    return listOf(this.order, units, this.test);
  }

  answerIn(run: Run): Answer {
    const outcome = run.outcomeOf(this.test);
    if (this.failures.length === 0) {
      if (outcome === 'passed') return 'effect';
      return isFailure(outcome) ? 'none' : 'other';
    }
    if (outcome === 'passed') return 'none';
    return this.failures.some((known) => isSameFailure(outcome, known)) ? 'effect' : 'other';
  }

  async hasEffect(units: readonly Unit[]): Promise<boolean> {
    const answer = this.answerIn(await this.lab.once({ only: this.listOf(units) }));
    if (answer === 'effect') this.firstSuspects ??= units;
    return answer === 'effect';
  }

  /** Each side is run several times in a row, which a test that fails by turns does not get through. */
  async confirm(units: readonly Unit[], times: number): Promise<void> {
    for (const side of [units, []]) {
      const only = this.listOf(side);
      for (let i = 0; i < times; i++) {
        const hasEffect = this.answerIn(await this.lab.run({ only })) === 'effect';
        if (hasEffect !== (side === units)) throw new Unsteady(only);
      }
    }
  }

  /** Gives nothing where the effect does not show while steps are counted. */
  async trace(experiment: Experiment): Promise<Trace | undefined> {
    const run = await this.lab.run({ ...experiment, trace: 'steps' });
    const [outcome, [first]] = [run.outcomeOf(this.test), this.failures];
    // In code that was compiled to one line, the counters move the frames.
    if (isFailure(outcome) && outcome.name === first?.name) this.failures.push(outcome);
    return this.answerIn(run) === 'effect' ? run.trace : undefined;
  }
}
