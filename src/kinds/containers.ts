/** Plain objects, arrays, maps and sets, and the instances that hold state in the same ways. */
import {
  create,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isArray,
  isMap,
  isProxy,
  isSet,
  mapClear,
  mapEntries,
  mapSet,
  RealMap,
  RealSet,
  setAdd,
  setClear,
  setValues,
} from '../runtime/builtins.js';
import { isDirectInstance, isPlainObject } from '../runtime/objects.js';
import { keySet, type Collection, type Kind } from './kind.js';

type AnyMap = Map<unknown, unknown>;
type AnySet = Set<unknown>;

const COLLECTION_MUTATORS = keySet('set add delete clear');

export const plain: Kind = {
  name: 'plain object',
  holds: 'literal',
  is: (value) => !isProxy(value) && isPlainObject(value),
  isContainer: true,
  make(like) {
    const prototype = getPrototypeOf(like);
    return prototype === Object.prototype ? {} : (create(prototype) as object);
  },
};

/** Listing the keys of a long array is slow. But a sparse one may be long and hold little. */
function arrayWidth(array: unknown[]): number {
  const { length } = array;
  return length < 1000 || (hasOwn(array, length >> 1) && hasOwn(array, length - 1)) ? length : 0;
}

export const array: Kind<unknown[]> = {
  name: 'array',
  holds: 'literal',
  is: (value) => !isProxy(value) && isArray(value) && isDirectInstance(value),
  isContainer: true,
  width: arrayWidth,
  make: () => [],
  mutators: keySet('push pop shift unshift splice sort reverse fill copyWithin'),
};

const mapItems: Collection<AnyMap> = {
  form: 'map',
  items: mapEntries,
  fill(map, items) {
    mapClear(map);
    for (const [key, value] of items) mapSet(map, key, value);
  },
};

const setItems: Collection<AnySet> = {
  form: 'set',
  *items(set) {
    for (const item of setValues(set)) yield [item, true];
  },
  fill(set, items) {
    setClear(set);
    for (const [item] of items) setAdd(set, item);
  },
};

export const map: Kind<AnyMap> = {
  name: 'Map',
  holds: 'literal',
  is: (value) => isMap(value) && isDirectInstance(value),
  isContainer: true,
  collection: mapItems,
  width: (value) => getProperty(RealMap.prototype, 'size', value),
  make: () => new RealMap(),
  mutators: COLLECTION_MUTATORS,
};

export const set: Kind<AnySet> = {
  name: 'Set',
  holds: 'literal',
  is: (value) => isSet(value) && isDirectInstance(value),
  isContainer: true,
  collection: setItems,
  width: (value) => getProperty(RealSet.prototype, 'size', value),
  make: () => new RealSet(),
  mutators: COLLECTION_MUTATORS,
};

/** Its own methods and private fields may hold more than the built-in part of it does. */
export function subclassOf(base: Kind, hasSlots: (value: object) => boolean): Kind {
  const is = (value: object): boolean => !isProxy(value) && hasSlots(value);
  return { ...base, name: `subclass of ${base.name}`, holds: 'state', is, showsPrivate: true };
}

/** Somebody else's. Nothing says what its traps do. */
export const proxy: Kind = {
  name: 'proxy',
  holds: 'state',
  is: isProxy,
  showsPrivate: true,
  width: (value) => (isArray(value) ? arrayWidth(value) : 0),
};

export const instance: Kind = {
  name: 'instance',
  holds: 'state',
  is: () => true,
  showsPrivate: true,
};
