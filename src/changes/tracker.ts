/** Knows what became of one spy's object. The truth comes from copies; events only say who did it. */
import { encloses, settingsOf, type Lifetime } from '../lifetime/lifetime.js';
import { PerLifetime } from '../lifetime/per-lifetime.js';
import { pathText } from '../events/text.js';
import { CLOSED } from '../kinds/private-fields.js';
import { UnreadError, whyUnread } from '../kinds/unread.js';
import { describeBehindSpy } from '../record/doubles.js';
import { inOrder } from '../record/history.js';
import type { ChangeWatcher, Entry, Subject } from '../record/log.js';
import { isArray, isProxy, isTypedArray } from '../runtime/builtins.js';
import { isDirectInstance } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { printable } from '../runtime/text.js';
import { kindOf } from '../values/table.js';
import { missedAdvice } from './advice.js';
import { Blame } from './blame.js';
import { differences } from './diff.js';
import type { FoundChange } from './found.js';
import type { Ledger } from './ledger.js';
import { holderOfEntry, isMutation } from './mutators.js';
import { StateCopy } from './state-copy.js';
import { Rebuilder } from './values.js';

/** What the spy can see, which decides the advice for a change that it missed. */
export interface Reach {
  deep: boolean | 'all' | undefined;
  inPlace: boolean;
}

/** A copy, and what has been seen of changes since. */
interface Start {
  readonly lifetime: Lifetime;
  /** Nothing where copies are off, or the object is too large. */
  readonly copy: StateCopy | undefined;
  readonly limit: number;
  blame: Blame | undefined;
}

/** A `forbidChanges`, which looks after each call whatever that costs. */
export interface Guard {
  readonly lifetime: Lifetime;
  after(entry: Entry): void;
  began(lifetime: Lifetime): void;
}

const NO_GUARDS: readonly Guard[] = [];

export class Tracker implements ChangeWatcher {
  alert = true;
  private guards: readonly Guard[] = NO_GUARDS;
  ledger: Ledger | undefined = undefined;
  /** Nothing uses its object any more. */
  isRetired = false;
  /** Whether the start of each test is copied. */
  isFollowed = false;
  private readonly first: Start;
  private later: PerLifetime<Start> | undefined = undefined;

  constructor(
    readonly subject: Subject,
    private readonly target: object,
    readonly reach: Reach,
  ) {
    this.first = this.copyFor(subject.log.home, 0);
  }

  /** `refused` is a limit that the object is known to pass. */
  private copyFor(lifetime: Lifetime, refused: number): Start {
    const { options } = this.subject.log;
    const settings = settingsOf(lifetime);
    const limit =
      (options.snapshot ?? settings.snapshot) ? (options.maxValues ?? settings.maxValues) : 0;
    const copy = new StateCopy();
    const fits = limit > refused && copy.add(this.target, limit);
    return { lifetime, copy: fits ? copy : undefined, limit, blame: undefined };
  }

  began(lifetime: Lifetime): void {
    const { copy, limit } = this.startOf(lifetime.parent);
    (this.later ??= new PerLifetime()).add(this.copyFor(lifetime, copy ? 0 : limit));
    this.alert = true;
    this.guards = this.guards.filter((guard) => !guard.lifetime.ended);
    for (const guard of this.guards) if (encloses(guard.lifetime, lifetime)) guard.began(lifetime);
  }

  private startOf(lifetime = this.subject.log.lifetime): Start {
    return this.later?.seenFrom(lifetime)[0] ?? this.first;
  }

  guard(guard: Guard): void {
    this.guards = [...this.guards, guard];
    this.alert = true;
  }

  copyAt(lifetime?: Lifetime): StateCopy | undefined {
    return this.startOf(lifetime).copy;
  }

  before(entry: Entry): boolean {
    const start = this.startOf();
    const { copy, blame, limit } = start;
    const isSpent = !copy || (blame !== undefined && blame.budget <= 0);
    if (isSpent && this.guards.length === 0) return (this.alert = false);
    const holder = holderOfEntry(entry);
    if (!holder || !copy) return false;
    return quietly(() => {
      if (!hasHiddenEffects(entry, holder) || blame?.isLibrarysStep(entry, holder)) return false;
      (start.blame ??= new Blame(copy, limit)).enter(entry);
      return true;
    });
  }

  after(entry: Entry): void {
    quietly(() => {
      this.startOf().blame?.leave(entry);
      const here = this.subject.log.lifetime;
      for (const guard of this.guards) if (encloses(guard.lifetime, here)) guard.after(entry);
    });
  }

  lent(object: object, entry: Entry): void {
    const start = this.startOf();
    const { copy, limit } = start;
    if (copy) quietly(() => (start.blame ??= new Blame(copy, limit)).lend(object, entry));
  }

  /** A copy of the subject's object as it is now. Throws where there can be none. */
  copyNow(): StateCopy {
    return this.required(this.copyFor(this.subject.log.lifetime, 0));
  }

  /** The net changes of the subject's object in this test, oldest first; `since` another copy, if given. */
  changesOf(subject: Subject, only?: { key: unknown }, since?: StateCopy): FoundChange[] {
    const start = this.startOf();
    const copy = since ?? this.required(start);
    const object = subject.target && dataOf(subject.target, copy);
    if (!object || !copy.contents.has(object)) throw this.outside(subject);
    const root = {
      object,
      get path() {
        return subject.path;
      },
    };
    const steps = differences(copy, [root], start.limit, only);
    if (steps.length === 0) return [];
    const blame = start.blame ?? new Blame(copy, start.limit);
    const layers = subject.log.seen.filter(
      (layer) => start === this.first || encloses(start.lifetime, layer.lifetime),
    );
    const causeOf = blame.explain(inOrder(layers.flatMap((layer) => layer.entries)));
    const isForgetful = layers.some((layer) => layer.clearings.length > 0 || layer.dropped > 0);
    const rebuilder = new Rebuilder(copy);
    return steps
      .map((step) => ({ step, ...causeOf(step) }))
      .sort((a, b) => (a.seq === b.seq ? 0 : a.seq - b.seq))
      .map(({ step, entry, isLoan }) => ({
        step,
        entry,
        isLoan,
        ...rebuilder.sidesOf(step),
        advice: entry
          ? undefined
          : missedAdvice(step, this.reach, {
              isForgetful,
              isShared: subject.log.lifetime.concurrent && !subject.log.home.concurrent,
              isSpent: blame.budget <= 0,
            }),
      }));
  }

  /** Throws where a change may lie in fields that cannot be read. */
  requireReadable(subject: Subject): void {
    if (!subject.target || !shared.hasMetClosedFields) return;
    const now = new StateCopy();
    now.add(subject.target, this.startOf().limit);
    if (![...now.contents.values()].some(({ values }) => values.includes(CLOSED))) return;
    throw new UnreadError(
      `${pathText(subject)} is as it was in all that can be read, but ${whyUnread(CLOSED)}`,
    );
  }

  private outside({ path }: Subject): Error {
    return new TypeError(
      `Changes of ${printable(path)} cannot be told: it was not part of ${pathText(this.subject)}'s data ` +
        `when the test began. Ask about ${pathText(this.subject)}, or spy on this object itself.`,
    );
  }

  private required({ copy, limit }: Start): StateCopy {
    const name = (): string => pathText(this.subject);
    const { home, lifetime } = this.subject.log;
    if (home.ended && !this.isFollowed && home !== lifetime) {
      throw new TypeError(
        `Changes of ${name()} cannot be told: the spy was made in a test or suite that has ended, so ` +
          `nothing copied it when this test began. Make it in this test, or in beforeAll.`,
      );
    }
    if (copy) return copy;
    if (limit === 0) {
      throw new TypeError(
        `Changes of ${name()} cannot be told with { snapshot: false }, which keeps no copy to compare with. Leave snapshot on for this spy.`,
      );
    }
    throw new RangeError(
      `Changes of ${name()} cannot be told: it reaches more than ${limit.toLocaleString('en-US')} values. ` +
        `Raise maxValues in its options or in configure(), or spy on a smaller part.`,
    );
  }
}

function dataOf(target: object, copy: StateCopy): object | undefined {
  return copy.contents.has(target) ? target : kindOf(target).viewOf?.(target);
}

/** Whether the event may change what it does not name: a method or a setter, but no plain write or built-in reader. */
function hasHiddenEffects(entry: Entry, holder: object): boolean {
  if (entry.isCall)
    return !entry.subject.parent?.mutators || isMutation(entry) || !isDirectInstance(holder);
  const { kind, key } = entry;
  if (kind !== 'set' || key === undefined) return false;
  // It may store something else than it is given.
  if (isProxy(holder)) return true;
  if (isArray(holder)) return key === 'length';
  // A typed array's items are one whole.
  if (isTypedArray(holder)) return true;
  const own = describeBehindSpy(holder, key);
  return own ? !('value' in own) : key in holder;
}

export function trackerOf({ log }: Subject): Tracker | undefined {
  return log.tracker as Tracker | undefined;
}
