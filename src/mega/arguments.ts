/** Refuses what a check cannot answer truthfully for. */
import { pathText } from '../events/text.js';
import { valueText } from '../values/print.js';
import type { Key } from '../runtime/builtins.js';
import { isKey, toKey } from '../runtime/objects.js';
import { keyText } from '../runtime/text.js';
import { ours, type HasSource } from './source.js';

export function checkedKey(key: unknown): Key {
  if (isKey(key)) return toKey(key);
  throw new TypeError(`A key is a string, a number or a symbol, but got ${valueText(key)}.`);
}

/** A key that the record can speak for. */
export function watchedKey(mega: HasSource, given: unknown): Key {
  const key = checkedKey(given);
  const { inPlace, subject } = ours(mega);
  if (!inPlace || inPlace.covers(key)) return key;
  throw new TypeError(
    `spy.inPlace() does not see ${keyText(key)} of ${pathText(subject)}: the key did not exist ` +
      `when it started, or cannot be instrumented. Use spy(object), which sees every key.`,
  );
}

/** `called('a')` would be true for any call, which is not what its writer meant. */
export function takesNothing(name: string, instead: string, given: unknown[]): void {
  if (given.length > 0) throw new TypeError(`${name}() takes no arguments. Use ${instead}.`);
}
