import { type Callable } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';

/** The value of a patch that is read through a function, each time. */
export interface GetterPatch {
  readonly get: Callable;
}

const { getterPatches } = shared;

export function getterPatch(get: Callable): GetterPatch {
  const patch = { get };
  getterPatches.set(patch, true);
  return patch;
}

export function isGetterPatch(value: unknown): value is GetterPatch {
  return isObject(value) && getterPatches.has(value);
}
