/** The public shapes of the record. */
import type { Frame } from '../stack/frame.js';

/** How a call ended. A call that returned a promise is `running` until the promise settles. */
export type Outcome =
  | { readonly kind: 'running' }
  | { readonly kind: 'returned' | 'resolved'; readonly value: unknown }
  | { readonly kind: 'threw' | 'rejected'; readonly error: unknown };

export interface EventBase {
  /** Rises across all doubles, so events of different doubles can be ordered. */
  readonly seq: number;
  /** `seq` of the recorded call during which this happened. */
  readonly parent: number | undefined;
  /** For people: `Cart.items`, `Db.pool.query`. */
  readonly path: string;
  readonly key: string | symbol | undefined;
  /** Milliseconds since the epoch, fractional, from the real clock. */
  readonly time: number;
  /** Innermost first, source-mapped, without megaspy's own frames. */
  readonly stack: readonly Frame[];
  /** Your own line: the first frame of `stack` outside installed packages, or else its first in a file. */
  readonly site: Frame | undefined;
  /** The installed package that `site` called, where that made the access. */
  readonly via: string | undefined;
  /** One line a frame, with paths relative to the project. */
  formatStack(): string[];
  printStack(): void;
}

export interface ValueEvent<V = unknown> extends EventBase {
  readonly kind: 'get' | 'set' | 'define';
  readonly value: V;
  /** Set where a getter or setter threw. */
  readonly error?: unknown;
}

export interface CallEvent<A extends readonly unknown[] = unknown[]> extends EventBase {
  readonly kind: 'call' | 'new';
  readonly args: A;
  readonly thisArg: unknown;
  readonly outcome: Outcome;
  /** Milliseconds until it returned, threw or settled. */
  readonly duration: number | undefined;
}

export interface ShapeEvent extends EventBase {
  readonly kind: 'has' | 'delete' | 'keys';
}

export type SpyEvent = ValueEvent | CallEvent | ShapeEvent;

/** A net difference in a spy's object. */
export interface Change {
  /** For people: `Config.db.host`, `Array[0]`, `Map.get('a')`, `Set.has('a')`. */
  readonly path: string;
  /** Copies; `undefined` where the key was absent. */
  readonly before: unknown;
  readonly after: unknown;
  /**
   * The write, delete or call that made it; `undefined` where it went round the spy. For a write to a
   * buffer's bytes, which nothing can trap, the read that last handed the buffer out.
   */
  readonly event: SpyEvent | undefined;
}

export interface RecordOptions {
  /** Frames kept per event; 0 captures none. Default 10, and 100 for writes and deletes. */
  stackDepth?: number;
  /** Copy plain data at the moment of the event, and a spy's object to tell its changes. Default true. */
  snapshot?: boolean;
  /** Per double. Default 250,000. */
  maxEvents?: number;
  /** The most values that are copied of a spy's object, to tell its changes. Default 100,000. */
  maxValues?: number;
}
