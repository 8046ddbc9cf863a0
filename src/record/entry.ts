import type { Lifetime } from '../lifetime/lifetime.js';
import type { Key } from '../runtime/builtins.js';
import type { Capture } from '../stack/capture.js';
import type { Outcome, SpyEvent } from './events.js';
import type { Layer } from './log.js';
import { memberPath, type Subject } from './subject.js';

/** The fields that few entries have, kept apart because 250,000 entries must stay small. */
export interface Extras {
  /** The public view, once somebody has asked for it. */
  event?: SpyEvent | undefined;
  /** What an async call returned. */
  promise?: Promise<unknown>;
  /** A language or runner probe of a key that the object lacks. */
  probe?: boolean;
  /** A `define` that gave no value, as those of `Object.freeze` do. */
  attributesOnly?: boolean;
  /** It came after `maxEvents` and is not in the log. */
  dropped?: boolean | undefined;
  /** The open read of the same subject before this one. */
  earlierRead?: Entry | undefined;
  /** The stack of the `Mega(...)` or `expect(...)` that this read seems to be the argument of. */
  claim?: { by: 'Mega' | 'expect'; stack: Capture | undefined } | undefined;
  /** The read was the test's own, and is no event. */
  withdrawn?: boolean;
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
