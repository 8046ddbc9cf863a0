/**
 * The structure of a double's record. A log has a layer for each lifetime, a layer holds entries, and
 * an entry is about a subject. They point at each other, so they share this file.
 */
import {
  currentLifetime,
  encloses,
  hold,
  settingsOf,
  type Held,
  type Lifetime,
} from '../lifetime/lifetime.js';
import { PerLifetime } from '../lifetime/per-lifetime.js';
import { append, removeLast, type Key } from '../runtime/builtins.js';
import { memberPath } from '../runtime/member-path.js';
import type { Capture } from '../stack/capture.js';
import { saysNothing, shownVariable } from '../stack/variables.js';
import { clock } from './clock.js';
import type { Outcome, RecordOptions, SpyEvent } from './events.js';

type Look = { subject: Subject; seq: number; key: Key | undefined; lifetime: Lifetime };

/**
 * What events are about: a double, one of its members, or what a mock's call returned.
 * The subjects of one double form a tree and share one log.
 */
export class Subject {
  /** The newest read that handed this subject out and that no call has taken over. */
  openRead: Entry | undefined = undefined;
  /** The newest read that handed it out at all, which `Mega(s.add)` takes back. */
  lastRead: Entry | undefined = undefined;
  lastLook: Look | undefined = undefined;
  /** False until its first stub, so that most calls skip the search for one. */
  stubbed = false;
  /** Called when it has been given a stub. */
  declare afterStub?: () => unknown;
  /** How many of its calls the runner has numbered, in the history of this id. */
  numbered = 0;
  numberedIn = 0;
  /** Whether the event of any of its calls has been handed out. */
  hasShownCalls = false;
  /** Whether a test has asked about it. */
  wasAsked = false;
  /** A test whose subtest has called this, and taken the events with it. */
  calledInSubtestOf: Lifetime | undefined = undefined;
  /** For a spy, the real object. */
  target: object | undefined = undefined;
  /** Those of that object's methods that change it, where its methods are known. */
  mutators: ReadonlySet<Key> | undefined = undefined;
  /** Where it was made, if its name says nothing or its type is wanted. */
  madeAt: Capture | undefined = undefined;
  typeName: string | undefined = undefined;

  constructor(
    readonly log: Log,
    /** The double's name; for a subject with a parent and no key, how it came from the parent. */
    private readonly label: string,
    readonly parent: Subject | undefined = undefined,
    readonly key: Key | undefined = undefined,
  ) {}

  /** Something was done to it that has no event of its own, such as `Object.hasOwn`. */
  noteLook(key: Key | undefined): void {
    this.lastLook = { subject: this, seq: clock.seq + 0.5, key, lifetime: this.log.lifetime };
  }

  member(key: Key): Subject {
    return new Subject(this.log, '', this, key);
  }

  product(how: 'call' | 'new'): Subject {
    return new Subject(this.log, how, this);
  }

  /** Something that a map or a set holds. `how` is as in `.get('a')`. */
  item(how: string): Subject {
    return new Subject(this.log, how, this);
  }

  get path(): string {
    if (!this.parent) return this.rootName;
    if (this.key !== undefined) return memberPath(this.parent.path, this.key);
    if (this.label.startsWith('.')) return this.parent.path + this.label;
    return `${this.label === 'new' ? 'new ' : ''}${this.parent.path}()`;
  }

  private get rootName(): string {
    if (!this.madeAt || !saysNothing(this.label)) return this.label;
    return shownVariable(this.madeAt) ?? this.typeName ?? this.label;
  }

  /** How a mock of it prints. */
  get mockLabel(): string {
    return `[mock ${this.path}${this.parent && this.typeName ? `: ${this.typeName}` : ''}]`;
  }

  get root(): Subject {
    return this.parent?.root ?? this;
  }

  contains(other: Subject): boolean {
    if (other.log !== this.log) return false;
    let subject: Subject | undefined = other;
    while (subject && subject !== this) subject = subject.parent;
    return subject !== undefined;
  }

  /** The key of this subject that an event went through: `db`, for a read of `db.host`. */
  keyTouchedBy(entry: Entry): Key | undefined {
    if (entry.subject === this) return entry.isCall ? undefined : entry.key;
    let subject: Subject | undefined = entry.subject;
    while (subject && subject.parent !== this) subject = subject.parent;
    return subject?.key;
  }
}

/** The fields that few entries have, kept apart because 250,000 entries must stay small. */
interface Extras {
  /** The public view, once somebody has asked for it. */
  event?: SpyEvent | undefined;
  /** Its value has copies of instances, in whose place users get the instances. */
  hasLookAlikes?: boolean;
  /** Its value was too large to copy whole. */
  isPartial?: boolean;
  /** What an async call returned. */
  promise?: Promise<unknown>;
  /** A language or runner probe of a key that the object lacks. */
  probe?: boolean;
  /** Its value is the default of its type. */
  fromType?: boolean;
  /** A `define` that gave no value, as those of `Object.freeze` do. */
  attributesOnly?: boolean;
  /** It came after `maxEvents` and is not in the log. */
  dropped?: boolean | undefined;
  /** The open read of the same subject before this one. */
  earlierRead?: Entry | undefined;
  /** The stack of the `Mega(...)` or `expect(...)` that this read seems to be the argument of. */
  askedAt?: Capture | undefined;
  /** The read was the test's own, and is no event. */
  testsOwn?: boolean;
  /** The lifetime in which a true check matched this call. */
  verifiedIn?: Lifetime;
}

/** One event as it is stored. */
export class Entry {
  seq = 0;
  parent: number | undefined = undefined;
  /** Milliseconds since `timeOrigin`. */
  time = NaN;
  stack: Capture | undefined = undefined;
  /** The value read or written, or the arguments of a call. */
  value: unknown = undefined;
  receiver: unknown = undefined;
  status: Outcome['kind'] = 'running';
  /** What was returned or thrown. */
  result: unknown = undefined;
  duration: number | undefined = undefined;
  /** Its place in the runner's order of mock calls. */
  order: number | undefined = undefined;
  extras: Extras | undefined = undefined;

  constructor(
    public kind: SpyEvent['kind'],
    /** For a call, the function; otherwise the object that has the key. */
    public subject: Subject,
    public key: Key | undefined,
    readonly layer: Layer,
  ) {}

  get more(): Extras {
    return (this.extras ??= {});
  }

  get isCall(): boolean {
    return this.kind === 'call' || this.kind === 'new';
  }

  get failed(): boolean {
    return this.status === 'threw' || this.status === 'rejected';
  }

  /** A lone argument that is no object is stored bare, which spares the collector two objects a call. */
  get args(): unknown[] {
    if (typeof this.value !== 'object') this.value = [this.value];
    return this.value as unknown[];
  }

  get path(): string {
    const { path } = this.subject;
    return this.isCall || this.key === undefined ? path : memberPath(path, this.key);
  }
}

/** Hides a subject's events (and stubs) up to `seq` in outer lifetimes, for as long as its own lasts. */
export interface Clearing {
  subject: Subject;
  seq: number;
  stubs: boolean;
}

/** Code had the real object behind a spy, so the record may lack what it did. */
interface Gap {
  subject: Subject;
  seq: number;
  /** The keys that it may have used; nothing for any. */
  keys: readonly Key[] | undefined;
  /** How it came about, and what to do. */
  explain(): string;
}

interface Watcher {
  /** Before the operation runs; throwing stops it. `isMethod` marks a read that may become a call. */
  before?(entry: Entry, isMethod: boolean): void;
  /** As soon as the entry has its value. `mayBecomeCall` as above. */
  after?(entry: Entry, mayBecomeCall: boolean): void;
}

type LayerOptions = Required<RecordOptions> & { writeDepth: number };

/** All that one lifetime has done to one double. */
export class Layer implements Held {
  entries: Entry[] = [];
  /** Entries that count toward `maxEvents`, the outer lifetimes' among them. */
  count = 0;
  dropped = 0;
  /** How many of its reads went into a question about a subject that was asked about before. */
  askedAgain = 0;
  gaps: Gap[] = [];
  stubs: { subject: Subject; seq: number }[] = [];
  watchers: Watcher[] = [];
  clearings: Clearing[] = [];
  /** Changes with each clearing, after which a function's next call is its first again. */
  historyId = ++clock.histories;
  private mergedFrom: object | undefined = undefined;
  private merged: LayerOptions | undefined = undefined;

  constructor(
    readonly log: Log,
    readonly lifetime: Lifetime,
  ) {}

  /** The double's own options over the lifetime's, merged again only after a `configure`. */
  get options(): LayerOptions {
    const settings = settingsOf(this.lifetime);
    if (this.merged && settings === this.mergedFrom) return this.merged;
    const own = this.log.options;
    this.mergedFrom = settings;
    return (this.merged = {
      stackDepth: own.stackDepth ?? settings.stackDepth,
      writeDepth: own.stackDepth ?? settings.writeDepth,
      maxValues: own.maxValues ?? settings.maxValues,
      snapshot: own.snapshot ?? settings.snapshot,
      maxEvents: own.maxEvents ?? settings.maxEvents,
    });
  }

  get full(): boolean {
    return this.count >= this.options.maxEvents;
  }

  /** Makes an entry the newest. Mostly it is that already, and shrinking an array is slow. */
  moveToEnd(entry: Entry): void {
    if (this.entries[this.entries.length - 1] === entry) return;
    this.remove(entry);
    this.add(entry);
  }

  add(entry: Entry): void {
    if (this.full) {
      this.dropped++;
      entry.more.dropped = true;
    } else {
      this.count++;
      // Not `append`, whose store has met every kind of array, and is slow.
      this.entries[this.entries.length] = entry;
    }
  }

  remove(entry: Entry): void {
    if (entry.extras?.dropped) {
      entry.extras.dropped = false;
      if (this.dropped > 0) this.dropped--;
    } else if (removeLast(this.entries, entry)) {
      this.count--;
    }
  }

  release(): void {
    const { parent } = this.lifetime;
    for (const entry of parent?.isTest ? this.entries : [])
      if (entry.isCall) entry.subject.calledInSubtestOf = parent;
    if (this.entries.some((entry) => entry.isCall && !entry.extras?.verifiedIn)) {
      this.log.unverifiedWithin = this.lifetime.parent;
    }
    this.entries = [];
    this.stubs = [];
    this.watchers = [];
    this.gaps = [];
  }
}

/** Told of the calls and writes on a spy, in order to know which of them changes its object. */
export interface ChangeWatcher {
  /** False once it has no more work to do, so that most events skip it. */
  readonly alert: boolean;
  /** Gives true where `after` must follow. May throw. */
  before(entry: Entry): boolean;
  after(entry: Entry): void;
  /** Code has the real object since this event, and may change it with none. */
  lent(object: object, entry: Entry): void;
}

/** The one record of a double, its methods and all that it hands out. */
export class Log {
  /** False until the first `forbid` or `onAccess`, so that most events skip the search for them. */
  watched = false;
  tracker: ChangeWatcher | undefined = undefined;
  private readonly layers = new PerLifetime<Layer>();
  private latest: Layer | undefined = undefined;

  /** The lifetime in which the double was made. */
  readonly home: Lifetime = currentLifetime();
  /** Where a test has ended with calls that nothing verified: the lifetime around it. */
  unverifiedWithin: Lifetime | undefined = undefined;

  constructor(readonly options: RecordOptions) {}

  /** The current one. But a concurrent test's own double stays its own, in whoever's context it is used. */
  get lifetime(): Lifetime {
    const here = currentLifetime();
    const { home } = this;
    return home.concurrent && !home.ended && !encloses(home, here) ? home : here;
  }

  /** The current lifetime's layer, to write to. */
  get layer(): Layer {
    return this.layerOf(this.lifetime);
  }

  layerOf(lifetime: Lifetime): Layer {
    if (this.latest?.lifetime === lifetime) return this.latest;
    return (this.latest = this.layers.own(lifetime) ?? this.open(lifetime));
  }

  /** The layers that the current lifetime sees, innermost first. */
  get seen(): Layer[] {
    return this.seenFrom(this.lifetime);
  }

  /** How many events `maxEvents` has kept out of them. */
  get dropped(): number {
    return this.seen[0]?.dropped ?? 0;
  }

  /** The layers that a lifetime sees, innermost first. */
  seenFrom(lifetime: Lifetime): Layer[] {
    return this.layers.seenFrom(lifetime);
  }

  watch(watcher: Watcher, lifetime = this.lifetime): () => void {
    const layer = this.layerOf(lifetime);
    this.watched = true;
    append(layer.watchers, watcher);
    return () => removeLast(layer.watchers, watcher);
  }

  private open(lifetime: Lifetime): Layer {
    const layer = new Layer(this, lifetime);
    const outer = this.seenFrom(lifetime)[0];
    layer.count = outer?.count ?? 0;
    layer.dropped = outer?.dropped ?? 0;
    hold(lifetime, layer);
    return this.layers.add(layer);
  }
}
