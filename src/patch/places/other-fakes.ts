/**
 * A runner's fakes save and restore on their own schedule. Where one shares a property with a patch
 * and the two end out of order, each would bring the other's value back.
 */
import { doubleOf } from '../../record/doubles.js';
import {
  append,
  apply,
  defineProperty,
  dispose,
  getProperty,
  hasOwn,
  isProxy,
  removeLast,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { findProperty, isObject, nameOf } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';

/**
 * With no `owner`, the runner restores its mock functions, wherever they are. With one, it fakes that
 * object's `key` by value, or with no key restores all that it has faked so.
 */
export interface FakeAction {
  owner?: object;
  key?: unknown;
}

export interface SharedProperty {
  /** Told before the runner acts. Returns what to do after it. */
  around(action: FakeAction): (() => void) | undefined;
}

const MOST_COVERED = 200;

const state = shared.sharedProperties;

export function watchProperty(property: SharedProperty): void {
  append(state.patched, property);
}

export function forgetProperty(property: SharedProperty, isCovered: boolean): void {
  removeLast(state.patched, property);
  removeLast(state.covered, property);
  if (isCovered) state.covered = [...state.covered.slice(-MOST_COVERED), property];
}

/** Runs the runner's own faking or restoring, so that it neither ends a patch nor revives one. */
function besidePatches<R>(action: FakeAction, body: () => R): R {
  if (state.restoring) return body();
  const after = quietly(() =>
    [...state.covered, ...state.patched].map((each) => each.around(action)),
  );
  state.restoring = true;
  try {
    return body();
  } finally {
    state.restoring = false;
    quietly(() => after.forEach((step) => step?.()));
  }
}

/** Makes a method that fakes or restores respect patches. `describe` gets its arguments. */
export function watchMethod(
  object: object,
  key: Key,
  describe: (...args: unknown[]) => FakeAction,
): void {
  const descriptor = findProperty(object, key)?.descriptor;
  const original = descriptor?.value as Callable | undefined;
  if (typeof original !== 'function' || state.restorers.has(original)) return;
  function watched(this: unknown, ...args: unknown[]): unknown {
    return besidePatches(describe(...args), () => apply(original as Callable, this, args));
  }
  state.restorers.add(watched);
  // sinon marks its `restore`.
  defineProperty(object, key, { ...descriptor, value: Object.assign(watched, original) });
}

/** A single fake can be restored too: that of Vitest and Jest, of sinon, and of `node:test`. */
export function watchFakesIn(descriptor: PropertyDescriptor | undefined): void {
  for (const fake of [descriptor?.value, descriptor?.get, descriptor?.set] as unknown[]) {
    if (typeof fake !== 'function' || doubleOf(fake)) continue;
    if (hasOwn(fake, 'mockRestore')) {
      watchMethod(fake, 'mockRestore', () => ({}));
      watchMethod(fake, dispose, () => ({}));
    }
    if (hasOwn(fake, 'isSinonProxy')) watchMethod(fake, 'restore', () => ({}));
    const context: unknown = isProxy(fake) && getProperty(fake, 'mock');
    if (isObject(context) && nameOf(context) === 'MockFunctionContext')
      watchMethod(context, 'restore', () => ({}));
  }
}
