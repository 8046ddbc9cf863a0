import type { Item } from '../kinds/kind.js';
import { targetOf, viewKind } from '../kinds/views.js';
import { describeOwn, isArray, isMap, isProxy, isSet } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import type { Library } from './library.js';

interface State {
  base_: object;
  copy_: object | null | undefined;
  modified_: boolean;
  revoked_?: boolean;
}

const STATE = Symbol.for('immer-state');

/** It is the target of an object's draft, the one item of an array's, and a field of a map's or a set's. */
function stateOf(value: unknown): State | undefined {
  if (!isObject(value)) return undefined;
  let state: unknown = isProxy(value) ? targetOf(value) : describeOwn(value, STATE)?.value;
  if (isArray(state)) state = describeOwn(state, '0')?.value;
  const isOwn = isObject(state) && !isProxy(state) && describeOwn(state, 'draft_')?.value === value;
  return isOwn ? (state as State) : undefined;
}

function store(value: object): object {
  const state = stateOf(value);
  return state?.copy_ ?? state?.base_ ?? {};
}

/** A read puts a draft in the place of what was read, and that is no change. */
function settled(held: unknown): unknown {
  const state = stateOf(held);
  return state && !state.modified_ ? state.base_ : held;
}

function formOf(value: object): 'map' | 'set' | undefined {
  if (isMap(value)) return 'map';
  return isSet(value) ? 'set' : undefined;
}

const draft = viewKind({
  name: 'immer draft',
  is: (value) => stateOf(value) !== undefined,
  store,
  describe(value, key) {
    const own = describeOwn(store(value), key);
    return own && 'value' in own ? { ...own, value: settled(own.value) } : own;
  },
  formOf,
  *items(value): Iterable<Item> {
    for (const [key, item] of (store(value) as Map<unknown, unknown>).entries())
      yield isSet(value) ? [settled(key), true] : [key, settled(item)];
  },
  sizeOf: (value) => (store(value) as Set<unknown>).size,
  standsFor: (value) => stateOf(value)?.base_,
  isSpent: (value) => stateOf(value)?.revoked_ === true,
  refusesAccessors: () => `one of immer's drafts, which takes no accessors`,
});

export const immer: Library = { kinds: [draft] };
