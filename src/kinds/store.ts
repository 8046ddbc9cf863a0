/** A store as Redux and zustand make them: functions around a closure, whose state only `getState` shows. */
import {
  enumerableKeys,
  hasOwn,
  isProxy,
  ownKeys,
  SafeWeakMap,
  type Key,
} from '../runtime/builtins.js';
import { isObject, isPlainObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import type { Kind, Part } from './kind.js';
import { attributesIn } from './model.js';
import { fieldOf } from './written.js';

const OF_ANY_FUNCTION = new Set<Key>(['name', 'length', 'prototype', 'arguments', 'caller']);

/** The first `getState` that was seen, since a test may put a mock in its place. */
const readers = new SafeWeakMap<object, () => unknown>();

/** Any library's mock has more keys, and would count the call. */
function isBareFunction(value: unknown): value is () => unknown {
  if (typeof value !== 'function' || isProxy(value)) return false;
  return ownKeys(value).every((key) => OF_ANY_FUNCTION.has(key));
}

function isStore(value: object): boolean {
  if (isProxy(value) || !hasOwn(value, 'getState') || !hasOwn(value, 'subscribe')) return false;
  if (readers.has(value)) return true;
  const getState = fieldOf(value, 'getState');
  const isWhole = hasOwn(value, 'replaceReducer') || hasOwn(value, 'getInitialState');
  if (!isWhole || !isBareFunction(getState)) return false;
  readers.set(value, getState);
  return true;
}

function stateOf(value: object): Part[] {
  const state = quietly(() => readers.get(value)?.());
  const isSpread = isObject(state) && isPlainObject(state);
  // Its keys stand beside the store's own, so they must differ.
  return isSpread && !Object.keys(state).some((key) => hasOwn(value, key))
    ? attributesIn(state)
    : [['state', state]];
}

export const store: Kind = {
  name: 'store',
  label: 'Store',
  holds: 'identity',
  is: isStore,
  parts: stateOf,
  ownKeys: enumerableKeys,
  text: (value, { name, partsExcept }) => `${name} ${partsExcept(ownKeys(value))}`.trimEnd(),
};
