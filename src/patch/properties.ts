/** `patch.object`, `patch.assign` and `patch.remove`: the patches that need no plugin. */
import { host } from '../host/index.js';
import { valueText } from '../print/value.js';
import { doubleOf, unwrapSpy } from '../record/doubles.js';
import { describeOwn, hasOwn, isMap, ownKeys, type Key } from '../runtime/builtins.js';
import { PatchError } from '../runtime/errors.js';
import { allKeys, findProperty, isKey, isNamespace, isObject, toKey } from '../runtime/kinds.js';
import { keyText, suggestKey } from '../runtime/text.js';
import { entryPlace } from './places/map-entry.js';
import {
  ABSENT,
  isPatched,
  patchPlace,
  patchPlaces,
  unpatched,
  type OpenPlace,
  type Place,
} from './places/patch-stack.js';
import { holderOf, ownerName, propertyPlace } from './places/property.js';
import { startPatch, undoEach } from './registry/registry.js';
import { replace, type ReplacementRequest, type Target } from './replacement.js';
import type { PatchHandle } from './types.js';

function checkOwner(caller: string, given: unknown): object {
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

function checkKey(owner: object, given: unknown): Key {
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

function missingKey(owner: object, key: Key, remedy: string): PatchError {
  return new PatchError(
    `${ownerName(owner)} has no property ${keyText(key)}.${suggestKey(key, allKeys(owner))} ${remedy}`,
  );
}

export function propertyTarget(given: unknown, givenKey: unknown, create = false): Target {
  const owner = checkOwner('patch.object()', given);
  const key = checkKey(owner, givenKey);
  if (!create && owner !== host.env && !(key in owner)) {
    throw missingKey(owner, key, 'To add it, pass a value and { create: true }.');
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
    original: () => (isMock ? member : readOriginal(before, place.label)),
    // Every member of a mock is callable, so only a known method counts as a function.
    isGetter: isMock ? !double.isMethod(key) : !isLazy && before.isGetter === true,
    apply: (value, lifetime) => patchPlace(place, value, lifetime),
  };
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

export function patchProperty(
  owner: unknown,
  key: unknown,
  request: ReplacementRequest,
  create = false,
): PatchHandle {
  return replace(propertyTarget(owner, key, create), request);
}

function startAt(
  changes: [Place, unknown][],
  value: unknown,
  original: () => unknown,
): PatchHandle {
  return startPatch({
    value,
    original,
    apply(lifetime) {
      const undo = patchPlaces(changes, lifetime);
      return () => undoEach(undo);
    },
  });
}

export function patchAssign(given: unknown, values: unknown): PatchHandle {
  const owner = checkOwner('patch.assign()', given);
  const iterable = isObject(values) && Symbol.iterator in values;
  const pairs = iterable ? [...(values as Iterable<unknown>)] : undefined;
  const toMap = isMap(owner);
  const valid = toMap
    ? isObject(values) && (pairs ?? []).every(Array.isArray)
    : isObject(values) && (!iterable || Array.isArray(owner));
  if (!valid) {
    const wanted = toMap ? `[key, value] pairs` : `an object of the values to set`;
    throw new TypeError(`patch.assign() needs ${wanted}, but got ${valueText(values)}.`);
  }
  const source = values as Record<Key, unknown>;
  const entries =
    toMap && pairs
      ? (pairs as [unknown, unknown][])
      : ownKeys(source)
          .filter((key) => describeOwn(source, key)?.enumerable)
          .map((key): [unknown, unknown] => [key, source[key]]);
  const changes = entries.map(([key, value]): [Place, unknown] => [
    toMap ? entryPlace(owner, key) : propertyPlace(owner, checkKey(owner, key)),
    value,
  ]);
  const opened = changes.map(([place]) => [place.key, unpatched(place)] as const);
  return startAt(changes, values, () => {
    const before = opened.map(([key, open]) => [key, open.original()] as const);
    return toMap ? new Map(before) : Object.fromEntries(before);
  });
}

export function patchRemove(given: unknown, key: unknown): PatchHandle {
  const owner = checkOwner('patch.remove()', given);
  const place = isMap(owner) ? removableEntry(owner, key) : removableProperty(owner, key);
  const opened = unpatched(place);
  return startAt([[place, ABSENT]], undefined, () => opened.original());
}

function removableEntry(map: Map<unknown, unknown>, key: unknown): Place {
  const place = entryPlace(map, key);
  if (map.has(key) || isPatched(place)) return place;
  const known = [...map.keys()].filter((each) => typeof each === 'string');
  const hint = typeof key === 'string' ? suggestKey(key, known) : '';
  throw new PatchError(`The map has no entry ${valueText(key)} to remove.${hint}`);
}

function removableProperty(owner: object, given: unknown): Place {
  const key = checkKey(owner, given);
  const place = propertyPlace(owner, key);
  if (hasOwn(holderOf(owner, key), key) || owner === host.env || isPatched(place)) {
    return place;
  }
  const inherited = findProperty(holderOf(owner, key), key);
  if (!inherited) throw missingKey(owner, key, 'There is nothing to remove.');
  throw new PatchError(
    `Cannot remove ${place.label}: it is inherited from ${ownerName(inherited.holder)}. Remove ` +
      `it there, or hide it with patch.assign(owner, { key: undefined }).`,
  );
}
