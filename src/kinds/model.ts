/** Helpers for a database's models, which keep their attributes in an object of their own. */
import { deleteProperty, hasOwn, type Key } from '../runtime/builtins.js';
import { partOf } from './accessor.js';
import type { Part } from './kind.js';

export function attributesIn(store: object): Part[] {
  return Object.keys(store).map((key) => [key, partOf(store, key)]);
}

/** Returns the way to make the property what it is now, or absent again. */
export function keepProperty(store: object, key: Key): () => void {
  const had = hasOwn(store, key);
  // An in-place spy's accessor may be there now and gone later, so only the value is kept.
  const value = partOf(store, key);
  return () => {
    if (had) (store as Record<Key, unknown>)[key] = value;
    else deleteProperty(store, key);
  };
}
