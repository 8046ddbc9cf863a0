import { append, removeLast } from '../runtime/builtins.js';
import { PerScope } from '../lifetime/per-lifetime.js';
import { currentScope, hold, type Held, type Scope } from '../lifetime/lifetime.js';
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
  eras: 0,
  /** The latest place given out in the runner's order of mock calls. */
  order: 0,
}));

/** Hides a subject's events (and stubs) up to `seq` in outer scopes, for as long as its own lasts. */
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

/** All that one scope has done to one double. */
export class Layer implements Held {
  entries: Entry[] = [];
  /** Entries that count toward `maxEvents`, the outer scopes' among them. */
  count = 0;
  dropped = 0;
  /** Reads that `Mega(...)` or `expect(...)` has claimed. */
  claims = 0;
  stubs: { subject: Subject; seq: number }[] = [];
  watchers: Watcher[] = [];
  clearings: Clearing[] = [];
  /** Changes with each clearing, after which a function's next call is its first again. */
  era = ++clock.eras;
  private mergedFrom: object | undefined = undefined;
  private merged: Required<RecordOptions> | undefined = undefined;

  constructor(
    readonly log: Log,
    readonly scope: Scope,
  ) {}

  /** The double's own options over the scope's, merged again only after a `configure`. */
  get options(): Required<RecordOptions> {
    const { settings } = this.scope;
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
  private readonly layers = new PerScope<Layer>();
  private latest: Layer | undefined = undefined;

  constructor(readonly options: RecordOptions) {}

  /** The current scope's layer, to write to. */
  get layer(): Layer {
    const scope = currentScope();
    if (this.latest?.scope === scope) return this.latest;
    return (this.latest = this.layers.own(scope) ?? this.open(scope));
  }

  /** The layers that a scope sees, innermost first. */
  seenFrom(scope: Scope): Layer[] {
    return this.layers.seenFrom(scope);
  }

  watch(watcher: Watcher): () => void {
    const { layer } = this;
    this.watched = true;
    append(layer.watchers, watcher);
    return () => void removeLast(layer.watchers, watcher);
  }

  private open(scope: Scope): Layer {
    const layer = new Layer(this, scope);
    const outer = this.seenFrom(scope)[0];
    layer.count = outer?.count ?? 0;
    layer.dropped = outer?.dropped ?? 0;
    hold(scope, layer);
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
