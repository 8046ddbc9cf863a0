/**
 * A runner's fakes save and restore on their own schedule. Where one shares a property with a patch
 * and the two end out of order, each would bring the other's value back.
 */
import { append, removeLast } from '../../runtime/builtins.js';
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

const state = shared('sharedProperties', () => ({
  patched: [] as SharedProperty[],
  /** Their patches ended under something else, which may have saved the patch as the original. */
  covered: [] as SharedProperty[],
  restoring: false,
}));

export function watchProperty(property: SharedProperty): void {
  append(state.patched, property);
}

export function forgetProperty(property: SharedProperty, isCovered: boolean): void {
  removeLast(state.patched, property);
  removeLast(state.covered, property);
  if (isCovered) state.covered = [...state.covered.slice(-MOST_COVERED), property];
}

/** Runs the runner's own faking or restoring, so that it neither ends a patch nor revives one. */
export function besidePatches<R>(action: FakeAction, body: () => R): R {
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
