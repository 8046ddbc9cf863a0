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
  /** The first frame of `stack` that lies in a file: where the access was written. */
  readonly site: Frame | undefined;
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

export interface RecordOptions {
  /** Frames kept per event; 0 captures none. Default 10. */
  stackDepth?: number;
  /** Copy plain data at the moment of the event. Default true. */
  snapshot?: boolean;
  /** Per double. Default 250,000. */
  maxEvents?: number;
}
