/** One property as the target of a patch. */

import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import { hasOwn, type Key } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { allKeys, isKey, isNamespace, isObject, toKey } from '../../runtime/objects.js';
import { distance, keyText, suggestKey } from '../../runtime/text.js';
import { valueText } from '../../values/print.js';
import { isEnv } from './environment.js';
import { patchPlace, unpatched, type OpenPlace } from './patch-stack.js';
import { ownerName, propertyPlace } from './property.js';
import type { Target } from './target.js';

export function checkOwner(caller: string, given: unknown): object {
  const owner = unwrapSpy(given);
  if (!isObject(owner)) {
    throw new TypeError(
      `${caller} needs the object that has the property, but got ${valueText(owner)}. ` +
        `To replace a constant, use patch(CONSTANT, value).`,
    );
  }
  if (!isNamespace(owner)) return owner;
  throw new PatchError(
    `${caller} cannot change a module namespace: its exports are read-only. Use ` +
      `patch(namespace.name), with the plugin from 'megaspy/plugin'.`,
  );
}

export function checkKey(owner: object, given: unknown): Key {
  if (!isKey(given)) {
    throw new TypeError(
      `The key to patch must be a string, a number or a symbol, but got ${valueText(given)}.`,
    );
  }
  if (given === 'length' && Array.isArray(owner)) {
    throw new PatchError(
      `Cannot patch the length of an array, since its items would be lost. Replace the whole array.`,
    );
  }
  return toKey(given);
}

export function missingKey(owner: object, key: Key, remedy: string): PatchError {
  return new PatchError(
    `${ownerName(owner)} has no property ${keyText(key)}.${suggestKey(key, allKeys(owner))} ${remedy}`,
  );
}

export function propertyTarget(
  given: unknown,
  givenKey: unknown,
  create: boolean | 'unless misspelt' = false,
): Target {
  const owner = checkOwner('patch.object()', given);
  const key = checkKey(owner, givenKey);
  const isMissing = !isEnv(owner) && !(key in owner);
  const mayAdd = (): boolean => (create === 'unless misspelt' ? !isMisspelt(owner, key) : create);
  if (isMissing && !mayAdd()) {
    const remedy = `To add it, use patch.object(owner, ${keyText(key)}, value, { create: true }).`;
    throw missingKey(owner, key, remedy);
  }
  const place = propertyPlace(owner, key);
  const before = unpatched(place);
  const double = doubleOf(owner);
  const isMock = double?.kind === 'mock';
  const member: unknown = isMock ? Reflect.get(owner, key) : undefined;
  // Globals and compiled CommonJS exports are getters only in order to load lazily.
  const isLazy = owner === globalThis || hasOwn(owner, '__esModule');
  return {
    name: place.label.replace(/^globalThis\./, '').replace('.prototype.', '.'),
    place,
    owner,
    isAbsent: isMissing || (!!create && owner === globalThis && before.original() === undefined),
    original: () => (isMock ? member : readOriginal(before, place.label)),
    // Every member of a mock is callable, so only a known method counts as a function.
    isGetter: isMock ? !double.isMethod(key) : !isLazy && before.isGetter === true,
    apply: (value, lifetime) => patchPlace(place, value, lifetime),
  };
}

/** A missing key that is written out in `patch(owner.key)` has passed the compiler, and may be one that this environment lacks. */
function isMisspelt(owner: object, key: Key): boolean {
  const text = String(key).toLowerCase();
  const most = text.length > 4 ? 2 : 1;
  return allKeys(owner).some((known) => distance(String(known).toLowerCase(), text) <= most);
}

function readOriginal(place: OpenPlace, label: string): unknown {
  try {
    return place.original();
  } catch (cause) {
    throw new PatchError(
      `The getter of ${label} threw, so it has no value to copy the shape of. Give the value to ` +
        `put in its place, as the next argument.`,
      { cause },
    );
  }
}
