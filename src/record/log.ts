import { currentLifetime, hold, type Held, type Lifetime } from '../lifetime/lifetime.js';
import { PerLifetime } from '../lifetime/per-lifetime.js';
import { append, removeLast } from '../runtime/builtins.js';
import { shared } from '../runtime/state.js';
import type { Entry } from './entry.js';
import type { RecordOptions } from './events.js';
import type { Subject } from './subject.js';

/** The order of events, across all doubles. */
export const clock = shared('clock', () => ({
  seq: 0,
  /** `seq` of the recorded call that is running. */
  call: undefined as number | undefined,
  nesting: 0,
  histories: 0,
  /** The latest place given out in the runner's order of mock calls. */
  order: 0,
}));

/** Hides a subject's events (and stubs) up to `seq` in outer lifetimes, for as long as its own lasts. */
export interface Clearing {
  subject: Subject;
  seq: number;
  stubs: boolean;
}

export interface Watcher {
  /** Before the operation runs; throwing stops it. `isMethod` marks a read that may become a call. */
  before?(entry: Entry, isMethod: boolean): void;
  /** As soon as the entry has its value. `mayBecomeCall` as above. */
  after?(entry: Entry, mayBecomeCall: boolean): void;
}

/** All that one lifetime has done to one double. */
export class Layer implements Held {
  entries: Entry[] = [];
  /** Entries that count toward `maxEvents`, the outer lifetimes' among them. */
  count = 0;
  dropped = 0;
  /** Reads that `Mega(...)` or `expect(...)` has claimed. */
  claims = 0;
  stubs: { subject: Subject; seq: number }[] = [];
  watchers: Watcher[] = [];
  clearings: Clearing[] = [];
  /** Changes with each clearing, after which a function's next call is its first again. */
  historyId = ++clock.histories;
  private mergedFrom: object | undefined = undefined;
  private merged: Required<RecordOptions> | undefined = undefined;

  constructor(
    readonly log: Log,
    readonly lifetime: Lifetime,
  ) {}

  /** The double's own options over the lifetime's, merged again only after a `configure`. */
  get options(): Required<RecordOptions> {
    const { settings } = this.lifetime;
    if (settings !== this.mergedFrom) {
      const own = this.log.options;
      this.mergedFrom = settings;
      this.merged = {
        stackDepth: own.stackDepth ?? settings.stackDepth,
        snapshot: own.snapshot ?? settings.snapshot,
        maxEvents: own.maxEvents ?? settings.maxEvents,
      };
    }
    return this.merged!;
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
      append(this.entries, entry);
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
    this.entries = [];
    this.stubs = [];
    this.watchers = [];
  }
}

/** The one record of a double, its methods and all that it hands out. */
export class Log {
  /** False until the first `forbid` or `onAccess`, so that most events skip the search for them. */
  watched = false;
  private readonly layers = new PerLifetime<Layer>();
  private latest: Layer | undefined = undefined;

  constructor(readonly options: RecordOptions) {}

  /** The current lifetime's layer, to write to. */
  get layer(): Layer {
    const lifetime = currentLifetime();
    if (this.latest?.lifetime === lifetime) return this.latest;
    return (this.latest = this.layers.own(lifetime) ?? this.open(lifetime));
  }

  /** The layers that a lifetime sees, innermost first. */
  seenFrom(lifetime: Lifetime): Layer[] {
    return this.layers.seenFrom(lifetime);
  }

  watch(watcher: Watcher): () => void {
    const { layer } = this;
    this.watched = true;
    append(layer.watchers, watcher);
    return () => void removeLast(layer.watchers, watcher);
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

/** Whether one of these layers has cleared the event, or with `stubs` the stub. */
export function isCleared(
  item: { subject: Subject; seq: number },
  layers: readonly Layer[],
  stubs: boolean,
): boolean {
  for (let i = 0; i < layers.length; i++) {
    const { clearings } = layers[i]!;
    for (let j = 0; j < clearings.length; j++) {
      const clearing = clearings[j]!;
      if (stubs && !clearing.stubs) continue;
      if (item.seq <= clearing.seq && clearing.subject.contains(item.subject)) return true;
    }
  }
  return false;
}
