/** Keeps track of the steps that instrumented code takes, records them, and cuts a test short at one. */
import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Experiment } from '../protocol/plan.js';
import type { Draw, TraceRecord } from '../protocol/steps.js';
import { Mark } from './marks.js';

export class CutShort extends Error {
  override name = 'CutShort';

  constructor() {
    super('megaspy why has stopped this test here, to see what that changes.');
  }
}

export interface Step {
  readonly site: string;
  readonly parent: Step | undefined;
  /** The root above it; none for a root. */
  readonly activity: Step | undefined;
  readonly level: number;
  /** Its number in the trace, or -1. */
  readonly index: number;
  readonly mark: Mark | undefined;
  /** The cut was made in or below it. */
  isCut: boolean;
  /** Set below a `catch` or `finally` that began after the cut, which may finish. It is the site of their `try`. */
  cleansUp: string | undefined;
}

export type Watched = [label: string, read: () => unknown][];

export interface Surroundings {
  /** The activity for a function that the runner calls on its own. */
  strayActivity(): Step;
  onCut(): void;
  /** Before the statement that is watched, and after it. */
  watch(values: Watched): void;
  onWatched(): void;
}

/** Past this many steps, only the upper levels are recorded. */
const MOST_STEPS = 1_000_000;
const UPPER_LEVELS = 4;

const now = performance.now.bind(performance);

export class Stepper {
  current: Step | undefined;
  /** Whether a function of the project is on the stack. */
  isInCall = false;
  cutStep: Step | undefined;
  private readonly cutSites = new Set<string>();
  private readonly marks: Mark;
  private records: TraceRecord[] = [];
  private count = 0;

  constructor(
    private readonly experiment: Experiment,
    private readonly surroundings: Surroundings,
  ) {
    this.marks = Mark.of(experiment);
    this.followCallbacks();
  }

  /** A callback goes on below the step that scheduled it. */
  private followCallbacks(): void {
    const scheduledIn = new WeakMap<object, Step>();
    const outer: [Step | undefined, boolean][] = [];
    createHook({
      init: (_id, _type, _trigger, resource) => {
        if (this.current) scheduledIn.set(resource, this.current);
      },
      before: () => {
        outer.push([this.current, this.isInCall]);
        this.current = scheduledIn.get(executionAsyncResource());
        this.isInCall = false;
      },
      after: () => {
        [this.current, this.isInCall] = outer.pop() ?? [undefined, false];
      },
    }).enable();
  }

  begin(site: string, parent: Step | undefined): Step {
    const level = parent ? parent.level + 1 : 0;
    const isRecorded =
      this.experiment.trace &&
      parent?.index !== -1 &&
      (this.count < MOST_STEPS || (level <= UPPER_LEVELS && this.count < 2 * MOST_STEPS));
    if (isRecorded) this.record(parent ? [parent.index, site] : [-1, site, now()]);
    return {
      site,
      parent,
      activity: parent?.activity ?? parent,
      level,
      index: isRecorded ? this.count++ : -1,
      mark: (parent ? parent.mark : this.marks)?.next(site),
      isCut: false,
      cleansUp: parent?.cleansUp,
    };
  }

  /** Not by `push`, on which a test may be spying. */
  private record(record: TraceRecord): void {
    this.records[this.records.length] = record;
  }

  note(step: Step | undefined, fact: { threw?: true; isLate?: true; drew?: Draw }): void {
    if (step && step.index >= 0) this.record({ step: step.index, ...fact });
  }

  takeRecords(): TraceRecord[] {
    const { records } = this;
    this.records = [];
    return records;
  }

  within<R>(step: Step | undefined, body: () => R): R {
    const { current } = this;
    this.current = step;
    try {
      return body();
    } finally {
      this.current = current;
    }
  }

  /** Makes the cut, if it belongs at this side of the step. */
  reach(step: Step, side: 'before' | 'after'): void {
    if (step.mark?.watches && side === 'after') this.surroundings.onWatched();
    if (step.mark?.cut !== side || this.cutStep) return;
    this.cutStep = step;
    for (let each: Step | undefined = step; each; each = each.parent) {
      each.isCut = true;
      this.cutSites.add(each.site);
    }
    this.surroundings.onCut();
  }

  watch(step: Step, values: Watched): void {
    if (step.mark?.watches) this.surroundings.watch(values);
  }

  /** Instrumented code calls this at the start of each function and module. */
  enter(site: string, isResumed = false): Frame {
    const call = this.begin(site, this.current ?? this.surroundings.strayActivity());
    if (!this.isInCall && call.level > 1) this.note(call, { isLate: true });
    this.reach(call, 'before');
    // A package may swallow the cut and call again, as React does.
    const isAgain = this.cutSites.has(site) && call.activity === this.cutStep?.activity;
    if (call.isCut || (isAgain && !isResumed && !call.cleansUp)) throw new CutShort();
    return new Frame(this, call);
  }

  /** Notes which way an expression goes. */
  choose<T>(site: string, value: T, isNullish = false): T {
    const way = isNullish ? value === undefined || value === null : Boolean(value);
    if (this.current) this.begin(`${site}?${way}`, this.current);
    return value;
  }
}

/** One call of an instrumented function. `depth` is how deep a statement lies in the blocks of its function. */
class Frame {
  private step: Step;
  private outer: Step | undefined;
  private wasInCall = false;

  constructor(
    private readonly stepper: Stepper,
    private readonly call: Step,
  ) {
    this.step = call;
    this.resume(undefined);
  }

  get omits(): boolean {
    return this.step.mark?.omits === true;
  }

  at(site: string, depth: number): void {
    this.end(depth);
    // A `catch` that comes to its own `try` again is trying once more.
    if (this.step.cleansUp === site) throw new CutShort();
    this.open(site);
  }

  /** Ends the steps at this depth and below it. */
  end(depth: number): void {
    this.close(depth);
    if (this.call.isCut && !this.step.cleansUp) throw new CutShort();
  }

  /** The start of a `catch` or a `finally`, which a cut lets run. */
  cleanUp(site: string, depth: number, hasCaught: boolean): void {
    if (hasCaught) this.stepper.note(this.step, { threw: true });
    this.close(depth);
    const attempt = this.step.site;
    this.open(site);
    if (this.call.isCut) this.step.cleansUp = hasCaught ? attempt : site;
  }

  watch(values: Watched): void {
    this.stepper.watch(this.step, values);
  }

  /** Around each `await` and `yield`. */
  pause<T>(value: T): T {
    this.stepper.current = this.outer;
    this.stepper.isInCall = this.wasInCall;
    return value;
  }

  resume<T>(value: T): T {
    this.outer = this.stepper.current;
    this.wasInCall = this.stepper.isInCall;
    this.stepper.current = this.step;
    this.stepper.isInCall = true;
    return value;
  }

  threw(error: unknown): unknown {
    this.stepper.note(this.step, { threw: true });
    return error;
  }

  leave(): void {
    this.close(0);
    this.stepper.reach(this.call, 'after');
    this.pause(undefined);
    if (this.call.isCut) throw new CutShort();
  }

  private open(site: string): void {
    this.step = this.stepper.current = this.stepper.begin(site, this.step);
    this.stepper.isInCall = true;
    this.stepper.reach(this.step, 'before');
    if (this.step.isCut) throw new CutShort();
  }

  private close(depth: number): void {
    while (this.step.level > this.call.level + depth && this.step.parent) {
      this.stepper.reach(this.step, 'after');
      this.step = this.step.parent;
    }
    this.stepper.current = this.step;
  }
}
