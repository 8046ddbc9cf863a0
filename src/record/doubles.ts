import { describeOwn, type Callable, type Key } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { runner, type RunnerMock } from '../runtime/runner.js';
import { shared } from '../runtime/state.js';
import type { Subject } from './log.js';

/** What the rest of megaspy knows of a spy or a mock. */
export interface Double {
  readonly kind: 'spy' | 'mock';
  readonly subject: Subject;
  /** What the user holds. */
  readonly proxy: object;
  /** The real object behind a spy; for a mock, the values that it has been given. */
  readonly target: object;
  /** What `useRealLogic()` runs. */
  readonly realLogic?: Callable | undefined;
  /** Set on a double that a patch put in a function's place. */
  replaces?: { original: Callable; outlived(): boolean; successor(): unknown } | undefined;
  /** What `new` gives, on a mock. */
  instance?(): object;
  /** Whether `resolves` and `rejects` say what awaiting it gives. */
  mayBecomeAwaitable?(): boolean;
  /** What an unstubbed call gives, on a mock. */
  unstubbedResult?(): unknown;
  /** Whether a read of the key is known to give a method, with no getter run. */
  isMethod(key: Key): boolean;
  /** The values that it holds or has handed out as members, with no getter run. */
  held(): unknown[];
  readonly inPlace?: InPlace;
}

/** An in-place spy puts accessors on the real object, and keeps what was there in `backing`. */
export interface InPlace {
  readonly backing: object;
  /** Set where a deep spy has handed the object out, and nobody asked for a spy in place. */
  readonly isLent?: boolean;
  /** Whether the key has been instrumented, so that the record can speak for it. */
  covers(key: Key): boolean;
  /** Whether the key is behind one of our accessors right now. */
  holds(key: Key): boolean;
  /** What has been done to the object that no accessor could see. */
  unseen(): { kind: 'set' | 'delete'; key: Key; value?: unknown }[];
  /** Puts the key's own descriptor back on the real object. Returns the way to watch it again. */
  release(key: Key): () => void;
}

export const { doubles } = shared;

/** Proxies that a patch shows in a value's place, each with a way to get what it stands for now. */
export const { standIns } = shared;

export function behindStandIn(value: unknown): unknown {
  const current = isObject(value) ? standIns.get(value) : undefined;
  return current ? behindStandIn(current()) : value;
}

export function doubleOf(value: unknown): Double | undefined {
  const actual = behindStandIn(value);
  return isObject(actual) ? doubles.get(actual) : undefined;
}

/** The real object behind a spy, and any other value as it is. */
export function unwrapSpy(value: unknown): unknown {
  const actual = behindStandIn(value);
  const double = isObject(actual) ? doubles.get(actual) : undefined;
  return double?.kind === 'spy' && double.target !== actual ? unwrapSpy(double.target) : actual;
}

/** An own property as it would be with no in-place spy, which keeps data behind accessors of ours. */
export function describeBehindSpy(owner: object, key: Key): PropertyDescriptor | undefined {
  const descriptor = describeOwn(owner, key);
  const inPlace = descriptor?.get && doubles.get(owner)?.inPlace;
  return inPlace?.holds(key) ? describeOwn(inPlace.backing, key) : descriptor;
}

/** A mock function of the runner's own. */
export function isRunnerMock(value: unknown): value is RunnerMock {
  return typeof value === 'function' && !doubleOf(value) && runner.isMock(value);
}

/** Instances of subclasses that were made while a double stood for their parent. */
export const { subclassInstances } = shared;

/** The real function or class that a mock stands for; any other value as it is. */
export function realOf<T>(value: T): T {
  const double = doubleOf(value);
  return double?.kind === 'mock'
    ? ((double.replaces?.original ?? double.realLogic ?? value) as T)
    : value;
}
