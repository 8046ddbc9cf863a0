/**
 * Keeps track of the steps that instrumented code takes, records them, and cuts a test short at one.
 * It calls no method of a built-in's prototype, since a test may be counting such calls.
 */
import { createHook, executionAsyncResource } from 'node:async_hooks';
import type { Experiment } from '../protocol/plan.js';
import { activityOf, type Draw, type TraceRecord } from '../protocol/steps.js';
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
  /** The nearest clean-up that it lies in. */
  cleanUp: CleanUp | undefined;
}

/** A `catch`, a `finally` or a function that does their job. It may finish, unless the cut is made in it. */
interface CleanUp {
  readonly step: Step;
  readonly call: Step;
  /** For a `catch`, the site of its `try`. */
  readonly attempt?: string | undefined;
}

/** `read` gives a variable's value, and then the keys that lead from it to what the statement names. */
export type Watched = [label: string, read: () => unknown[]][];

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
/** A package that tries until it succeeds is let through in the end. */
const MOST_REFUSALS = 1000;

const now = performance.now.bind(performance);

function cleansUp({ cleanUp }: Step): boolean {
  return cleanUp !== undefined && !cleanUp.step.isCut;
}

function rootOf(step: Step): Step {
  return step.activity ?? step;
}

export class Stepper {
  current: Step | undefined;
  /** Whether a function of the project is on the stack. */
  isInCall = false;
  cutStep: Step | undefined;
  /** The sites above the cut, until another test or suite has its turn. */
  private cutSites: Record<string, true> = {};
  private refusals = 0;
  private readonly scheduled = new WeakMap<object, Step>();
  readonly scheduledIn = this.scheduled.get.bind(this.scheduled);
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
    type Outer = { step: Step | undefined; isInCall: boolean; outer: Outer } | undefined;
    const schedule = this.scheduled.set.bind(this.scheduled);
    let outer: Outer;
    createHook({
      init: (_id, _type, _trigger, resource) => {
        if (this.current) schedule(resource, this.current);
      },
      before: () => {
        outer = { step: this.current, isInCall: this.isInCall, outer };
        this.current = this.scheduledIn(executionAsyncResource());
        this.isInCall = false;
      },
      after: () => {
        this.current = outer?.step;
        this.isInCall = outer?.isInCall ?? false;
        outer = outer?.outer;
      },
    }).enable();
  }

  /** The callback that is running, and its later turns, go on below this step instead. */
  goOnBelow(step: Step): void {
    this.scheduled.set(executionAsyncResource(), step);
    this.current = step;
  }

  /** The test, suite or file that has been cut short. */
  get cutOwner(): string | undefined {
    return this.cutStep && activityOf(rootOf(this.cutStep).site).owner;
  }

  isInCutActivity(step: Step | undefined): boolean {
    return step !== undefined && rootOf(step).isCut;
  }

  begin(site: string, parent: Step | undefined): Step {
    // Later tests may use a server or a queue that the cut one has started.
    if (!parent && this.cutStep && activityOf(site).owner !== this.cutOwner) this.cutSites = {};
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
      cleanUp: parent?.cleanUp,
    };
  }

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

  /** Makes the cut, if it belongs at this side of the step, and tells whether it did. */
  reach(step: Step, side: 'before' | 'after'): boolean {
    if (step.mark?.watches && side === 'after') this.surroundings.onWatched();
    if (step.mark?.cut !== side || this.cutStep) return false;
    this.cutStep = step;
    for (let each: Step | undefined = step; each; each = each.parent) {
      each.isCut = true;
      this.cutSites[each.site] = true;
    }
    this.surroundings.onCut();
    return true;
  }

  /** Throws the cut at code that tries again what was cut. Its callers end too, or their own retries would spin. */
  refuse(step: Step): void {
    if (++this.refusals > MOST_REFUSALS) return;
    for (let each: Step | undefined = step; each && !each.isCut; each = each.parent)
      each.isCut = true;
    throw new CutShort();
  }

  watch(step: Step, values: Watched): void {
    if (step.mark?.watches) this.surroundings.watch(values);
  }

  /** Instrumented code calls this at the start of each function and module. */
  enter(site: string, isCleanUp = false): Frame {
    const parent = this.current ?? this.surroundings.strayActivity();
    if (!this.current) {
      // No runner calls a file's loading through us, so it is cut at each call. Mocha tries a file twice.
      this.reach(parent, 'before');
      if (parent === this.cutStep) throw new CutShort();
    }
    const call = this.begin(site, parent);
    if (isCleanUp) call.cleanUp = { step: call, call };
    if (!this.isInCall && call.level > 1) this.note(call, { isLate: true });
    if (this.reach(call, 'before')) throw new CutShort();
    // A package may swallow the cut and call again, as React does.
    if (this.cutSites[site] === true && this.isInCutActivity(call) && !cleansUp(call))
      this.refuse(call);
    return new Frame(this, call);
  }
}

/** One call of an instrumented function. `depth` is how deep a statement lies in the blocks of its function. */
class Frame {
  private step: Step;
  private outer: Step | undefined;
  private wasInCall = false;
  private isPaused = false;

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
    const { cleanUp } = this.step;
    if (cleanUp?.attempt === site && cleanUp.call.isCut) this.stepper.refuse(this.step);
    this.open(site);
  }

  /** Ends the steps at this depth and below it. */
  end(depth: number): void {
    this.close(depth);
    if (this.call.isCut && !cleansUp(this.step)) throw new CutShort();
  }

  /** The start of a `catch` or a `finally`, which a cut lets run. */
  cleanUp(site: string, depth: number, hasCaught: boolean): void {
    if (hasCaught) this.stepper.note(this.step, { threw: true });
    this.close(depth);
    const attempt = hasCaught ? this.step.site : undefined;
    this.open(site);
    this.step.cleanUp = { step: this.step, call: this.call, attempt };
  }

  /** Notes which way an expression goes. */
  choose<T>(site: string, value: T, isNullish: boolean): T {
    const way = isNullish ? value === undefined || value === null : !!value;
    this.stepper.begin(`${site}?${way}`, this.step);
    return value;
  }

  watch(values: Watched): void {
    this.stepper.watch(this.step, values);
  }

  /** Around each `await` and `yield`. */
  pause<T>(value: T): T {
    this.isPaused = true;
    this.stepper.current = this.outer;
    this.stepper.isInCall = this.wasInCall;
    return value;
  }

  resume<T>(value: T): T {
    this.isPaused = false;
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
    if (this.stepper.reach(this.step, 'before')) throw new CutShort();
  }

  private close(depth: number): void {
    // An `await` or a `yield` that throws or returns goes past its `resume`.
    if (this.isPaused) this.resume(undefined);
    while (this.step.level > this.call.level + depth && this.step.parent) {
      this.stepper.reach(this.step, 'after');
      this.step = this.step.parent;
    }
    this.stepper.current = this.step;
  }
}
