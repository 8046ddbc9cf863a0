/**
 * Finds the event that made a change. A plain write says so itself. What a method or a setter did is
 * known only by looking before and after it, which is done for as long as that is cheap.
 */
import { clock } from '../record/clock.js';
import { unwrapSpy } from '../record/doubles.js';
import type { Entry } from '../record/log.js';
import { liveValue } from '../values/origin.js';
import { removeLast } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { isSame, MISSING, WHOLE, type Contents } from '../values/contents.js';
import { hasContents, kindOf } from '../values/table.js';
import { eachChangeable, type Step } from './diff.js';
import { holderOfEntry, isMutation } from './mutators.js';
import { StateCopy, stateSince } from './state-copy.js';

/** How many values may be looked at in one test, besides a few looks at the whole object. */
const BUDGET = 20_000;
const WHOLE_LOOKS = 4;
const COST_OF_A_LOOK = 20;

interface Cause {
  /** Nothing where the slot changed outside any call. */
  entry: Entry | undefined;
  seq: number;
  /** The entry did not make the change, but was the last to hand the object out before it. */
  isLoan?: boolean;
}

interface Sighting extends Cause {
  value: unknown;
}

function written({ kind, value }: Entry): unknown {
  return kind === 'delete' ? MISSING : unwrapSpy(liveValue(value));
}

export class Blame {
  budget: number;
  /** The last event that was looked around. */
  private lookedUntil = 0;
  private readonly latest = new StateCopy();
  private readonly sightings = new Map<object, Map<unknown, Sighting>>();
  /** The calls that are running, and those whose promises are pending. */
  private readonly running: Entry[] = [];
  private readonly pending: Entry[] = [];
  /** The event that last handed out each lent object. */
  private readonly loans = new Map<object, Entry>();
  /** Apart, so that a loop over a buffer's items leaves the looks around calls their own. */
  private budgetForLoans: number;

  constructor(
    private readonly start: StateCopy,
    private readonly limit: number,
  ) {
    this.budget = BUDGET + WHOLE_LOOKS * start.size;
    this.budgetForLoans = this.budget;
  }

  /** What has changed in the object so far belongs to the loan before this one. */
  lend(object: object, entry: Entry): void {
    const held = this.budgetForLoans > 0 && this.seen.get(object);
    if (held) {
      const { budget } = this;
      this.lookAt(object, held, this.running.at(-1));
      this.budgetForLoans -= budget - this.budget;
      this.budget = budget;
    }
    this.loans.set(object, entry);
  }

  /** Each object's contents at the last look. */
  private get seen(): StateCopy['contents'] {
    const { contents } = this.latest;
    if (contents.size === 0) this.start.contents.forEach((held, key) => contents.set(key, held));
    return contents;
  }

  private loanOf(object: object): Cause | undefined {
    const entry = this.loans.get(object);
    return entry && { entry, seq: entry.seq, isLoan: true };
  }

  /** A model hands one operation on through several of its methods. Only the first is in the user's words. */
  isLibrarysStep(entry: Entry, holder: object): boolean {
    const outer = this.running.at(-1);
    if (!entry.isCall || !outer) return false;
    const outerHolder = holderOfEntry(outer);
    return [holder, outerHolder].every((each) => each && kindOf(each).internals);
  }

  enter(entry: Entry): void {
    this.look(entry, this.running.at(-1) ?? this.awaited);
    this.running.push(entry);
  }

  leave(entry: Entry): void {
    removeLast(this.running, entry);
    this.look(entry, entry);
    this.lookedUntil = clock.seq;
    const promise = entry.extras?.promise;
    if (!promise) return;
    this.pending.push(entry);
    const settled = (): void =>
      quietly(() => {
        if (this.budget > 0) this.look(entry, this.awaited);
        removeLast(this.pending, entry);
      });
    promise.then(settled, settled);
  }

  /** Of several calls that are at work at once, none is known to be the one. */
  private get awaited(): Entry | undefined {
    return this.pending.length === 1 ? this.pending[0] : undefined;
  }

  /** Lays all that has changed since the last look to `cause`. */
  private look(around: Entry, cause: Entry | undefined): void {
    const contents = this.seen;
    this.budget -= COST_OF_A_LOOK;
    const holder = around.isCall && isMutation(around) && holderOfEntry(around);
    const held = holder && contents.get(holder);
    if (held) return this.lookAt(holder, held, cause);
    // What a look adds is fresh, and need not be looked at.
    let left = contents.size;
    contents.forEach((old, object) => left-- > 0 && this.lookAt(object, old, cause));
  }

  private lookAt(object: object, old: Contents, entry: Entry | undefined): void {
    const now = stateSince(old, object, this.limit);
    this.budget -= now ? now.size + 1 : Infinity;
    if (!now) return;
    eachChangeable(old, now, (key, _, before, value) => {
      if (isSame(key, before, value)) return;
      const slots = this.sightings.get(object) ?? new Map<unknown, Sighting>();
      const loan = entry ? undefined : this.loanOf(object);
      slots.set(key, { entry, value, seq: entry?.seq ?? clock.seq - 0.5, ...loan });
      this.sightings.set(object, slots);
      if (key !== WHOLE && hasContents(value) && !this.latest.add(value, this.limit))
        this.budget = -Infinity;
    });
    this.latest.contents.set(object, now);
  }

  /** `entries` are the test's, oldest first. Gives each step's cause, and its place in time. */
  explain(entries: readonly Entry[]): (step: Step) => Cause {
    const writes = new Map<object, Map<unknown, Entry>>();
    const unwatched = new Map<object, Entry>();
    for (const entry of entries) {
      const holder = isMutation(entry) && !entry.failed && holderOfEntry(entry);
      if (!holder) continue;
      if (!entry.isCall) {
        const byKey = writes.get(holder) ?? new Map<unknown, Entry>();
        const last = byKey.get(entry.key);
        // Writing what is there already changes nothing.
        if (!last || !Object.is(written(last), written(entry)))
          writes.set(holder, byKey.set(entry.key, entry));
      } else if (entry.seq > this.lookedUntil) unwatched.set(holder, entry);
    }
    const causeOf = ({ holder, key, isItem, after }: Step): Cause | undefined => {
      const sighting = this.sightings.get(holder)?.get(key);
      const seen = sighting && isSame(key, sighting.value, after) ? sighting : undefined;
      const write = isItem ? undefined : writes.get(holder)?.get(key);
      const wrote = write && Object.is(written(write), after);
      if (wrote && (!seen?.entry || write.seq > seen.seq)) return { entry: write, seq: write.seq };
      // Since the last look, only a method that is known to change things, or one still at work, is blamed.
      const entry = unwatched.get(holder) ?? this.awaited;
      return seen ?? (entry && { entry, seq: entry.seq }) ?? this.loanOf(holder);
    };
    return (step) => {
      // The value may have been written to an object, and then copied into the one that took its place.
      const old = step.parent?.before;
      const first =
        isObject(old) && old !== step.holder ? causeOf({ ...step, holder: old }) : undefined;
      if (first?.entry && first.entry === writes.get(old as object)?.get(step.key)) return first;
      let own: ReturnType<typeof causeOf>;
      // A difference inside an object that was put there is the work of whatever put it there.
      for (let each: Step | undefined = step; each; each = each.parent) {
        if (each !== step && each.before === each.after) continue;
        const cause = causeOf(each);
        if (cause?.entry && (!own || cause.seq > own.seq)) return cause;
        own ??= cause;
      }
      return own ?? { entry: undefined, seq: Infinity };
    };
  }
}
