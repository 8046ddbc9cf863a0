/** `patch.getter`, `patch.assign` and `patch.remove`, which like `patch.object` need no plugin. */
import { createMockLike } from '../doubles/mock/create.js';
import type { Lifetime } from '../lifetime/lifetime.js';
import { MegaHandle } from '../mega/mega-handle.js';
import { doubleOf } from '../record/doubles.js';
import {
  describeOwn,
  hasOwn,
  isMap,
  ownKeys,
  type Callable,
  type Key,
} from '../runtime/builtins.js';
import { PatchError } from '../runtime/errors.js';
import { findProperty, isObject } from '../runtime/objects.js';
import { keyText, suggestKey } from '../runtime/text.js';
import { allOrNone } from '../runtime/undo.js';
import { valueText } from '../values/print.js';
import { kindOf } from '../values/table.js';
import { cellAt, readUnpatched, refresh } from './places/cell.js';
import { isProcessEnv } from './places/environment.js';
import { entryPlace } from './places/map-entry.js';
import {
  ABSENT,
  getterPatch,
  isPatched,
  patchPlace,
  unpatched,
  type Place,
} from './places/patch-stack.js';
import { checkKey, checkOwner, missingKey } from './places/property-target.js';
import { holderOf, ownerName, propertyPlace } from './places/property.js';
import { startPatch } from './registry.js';
import type { PatchHandle } from './types.js';

/** A map, or a library's view of one. */
function hasEntries(owner: object): owner is Map<unknown, unknown> {
  const kind = kindOf(owner);
  return isMap(owner) || (kind.describe !== undefined && kind.collection?.form === 'map');
}

function startAt(
  changes: [Place, unknown][],
  value: unknown,
  original: () => unknown,
): PatchHandle {
  const apply = (lifetime: Lifetime): (() => void) =>
    allOrNone(changes.map((change) => () => patchPlace(...change, lifetime)));
  return startPatch({ value, original, apply });
}

export function patchAssign(given: unknown, values: unknown): PatchHandle {
  const owner = checkOwner('patch.assign()', given);
  const iterable = isObject(values) && Symbol.iterator in values;
  const pairs = iterable ? [...(values as Iterable<unknown>)] : undefined;
  const toMap = hasEntries(owner);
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
  const place = hasEntries(owner) ? removableEntry(owner, key) : removableProperty(owner, key);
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
  if (hasOwn(holderOf(owner, key), key) || isProcessEnv(owner) || isPatched(place)) {
    return place;
  }
  const inherited = findProperty(holderOf(owner, key), key);
  if (!inherited) throw missingKey(owner, key, 'There is nothing to remove.');
  throw new PatchError(
    `Cannot remove ${place.label}: it is inherited from ${ownerName(inherited.holder)}. Remove ` +
      `it there, or hide it with patch.assign(owner, { key: undefined }).`,
  );
}

export function patchGetter(given: unknown, givenKey: unknown): PatchHandle {
  const owner = checkOwner('patch.getter()', given);
  const key = checkKey(owner, givenKey);
  const place = propertyPlace(owner, key);
  const before = unpatched(place);
  if (!(key in owner)) throw missingKey(owner, key, 'There is no getter to patch.');
  if (
    !before.isGetter &&
    !findProperty(holderOf(owner, key), key)?.descriptor.get &&
    doubleOf(owner)?.kind !== 'mock'
  ) {
    throw new PatchError(
      `Cannot patch the getter of ${place.label}: it is a data property, and has none. Use ` +
        `patch.object(owner, ${keyText(key)}, value), or spy.inPlace(owner) to see its reads.`,
    );
  }
  const cell = cellAt(place.owner, key);
  const real = function (this: unknown): unknown {
    return cell ? readUnpatched(place.owner, key, cell) : before.original(this);
  };
  const double = createMockLike(real, { name: place.label.replace('.prototype.', '.') });
  double.replaces = { original: real, outlived: () => false, successor: () => undefined };
  // The stub comes after the patch, and what derives from the value may have read it in between.
  if (cell) double.subject.afterStub = () => isPatched(place) && refresh(cell);
  return startPatch({
    value: double.proxy,
    original: () => real,
    apply: (lifetime) => patchPlace(place, getterPatch(double.proxy as Callable), lifetime),
    mega: new MegaHandle(() => double),
  });
}
