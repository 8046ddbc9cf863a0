/** Objects that show data which their library keeps elsewhere: behind a Proxy, or in cells. */
import { host } from '../host/index.js';
import { describeBehindSpy, doubleOf } from '../record/doubles.js';
import {
  create,
  getPrototypeOf,
  isArray,
  isProxy,
  SafeWeakMap,
  type Key,
} from '../runtime/builtins.js';
import { isPlainObject } from '../runtime/objects.js';
import { array, map, set } from './containers.js';
import type { Item, Kind } from './kind.js';

/** How to read one library's views, with no trap run and no reader told. */
export interface Viewing extends Partial<Kind> {
  readonly name: string;
  is(value: object): boolean;
  /** The object that has its prototype and its keys. */
  store(value: object): object;
  describe(value: object, key: Key): PropertyDescriptor | undefined;
  /** Whether it shows a map or a set. */
  formOf(value: object): 'map' | 'set' | undefined;
  items(value: object): Iterable<Item>;
  sizeOf(value: object): number;
}

/** A view of plain data is that data: it equals it, is copied as it, and an equal one may take its place. */
export function viewKind({ store, formOf, items, sizeOf, ...given }: Viewing): Kind {
  const instance: Kind = {
    holds: 'state',
    ownKeys: (value) => Reflect.ownKeys(store(value)),
    ...given,
  };
  const data: Kind = { ...instance, holds: 'value' };
  const ofCollection = (base: Kind): Kind => ({
    ...data,
    label: base.name,
    ownKeys: () => [],
    collection: base.collection && { ...base.collection, items },
    width: sizeOf,
    make: base.make,
    mutators: base.mutators,
  });
  const collections = { map: ofCollection(map), set: ofCollection(set) };
  const list: Kind = {
    ...data,
    width: (value) => array.width?.(store(value) as unknown[]) ?? 0,
    make: () => [],
  };
  const record: Kind = { ...data, make: (like) => create(getPrototypeOf(store(like))) as object };
  return {
    ...instance,
    variantOf(value) {
      const form = formOf(value);
      if (form) return collections[form];
      const kept = store(value);
      if (isArray(kept)) return list;
      return isPlainObject(kept) ? record : instance;
    },
  };
}

const expected = new SafeWeakMap<object, object>();

/** A look behind a proxy is slow. A library's own records may spare one for each object of a large tree. */
export function expectProxy(proxy: object, target: object): void {
  expected.set(proxy, target);
}

export function isExpected(proxy: object): boolean {
  return expected.has(proxy);
}

/** What a proxy was made of, where that is no proxy in turn. Any other object is its own. */
export function targetOf(value: object): object | undefined {
  if (!isProxy(value)) return value;
  const target = expected.get(value) ?? host.behindProxy(value)?.target;
  return target && !isProxy(target) ? target : undefined;
}

/** An own property of a proxy, behind an in-place spy that is on it or on any object that it leads to. */
export function describeStored(value: object, key: Key): PropertyDescriptor | undefined {
  const own = describeBehindSpy(value, key);
  if (!own?.get || doubleOf(value)?.inPlace?.holds(key)) return own;
  const target = expected.get(value) ?? host.behindProxy(value)?.target;
  return target ? describeStored(target, key) : own;
}

const getters = new SafeWeakMap<object, () => unknown>();

/** Stands for a computed value. Its cache is no content, and only a comparison may run its code. */
export function computedBy(cell: object, read: () => unknown): PropertyDescriptor {
  const get = getters.get(cell) ?? read;
  getters.set(cell, get);
  return { get, enumerable: true, configurable: true };
}
