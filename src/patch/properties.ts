/** `patch.object`, `patch.assign` and `patch.remove`: the patches that need no plugin. */
import { host } from '../host/index.js';
import { valueText } from '../print/value.js';
import { describeOwn, hasOwn, isMap, ownKeys, type Key } from '../runtime/builtins.js';
import { PatchError } from '../runtime/errors.js';
import { findProperty, isObject } from '../runtime/kinds.js';
import { suggestKey } from '../runtime/text.js';
import { entryPlace } from './places/map-entry.js';
import { ABSENT, isPatched, patchPlaces, unpatched, type Place } from './places/patch-stack.js';
import { checkKey, checkOwner, missingKey, propertyTarget } from './places/property-target.js';
import { holderOf, ownerName, propertyPlace } from './places/property.js';
import type { PatchHandle } from './registry/handle.js';
import { startPatch } from './registry/registry.js';
import { replace, type ReplacementRequest } from './replacement.js';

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
    apply: (lifetime) => patchPlaces(changes, lifetime),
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
