import { doubles } from '../../record/doubles.js';
import type { Log } from '../../record/log.js';
import {
  describeOwn,
  isMap,
  isProxy,
  isSet,
  ownKeys,
  setProperty,
} from '../../runtime/builtins.js';
import { isObject, isPlainObject } from '../../runtime/objects.js';

/**
 * Swaps a deep spy's wrappers for their real objects inside plain data that is about to be stored.
 * `config.db = { ...config.db }` would otherwise put wrappers into the real `config`.
 */
export function unwrapInside(start: object, log: Log): void {
  const containers = new Set([start]);
  const real = (value: unknown): unknown => {
    if (!isObject(value)) return value;
    const double = doubles.get(value);
    if (double) return double.subject.log === log ? double.target : value;
    containers.add(value);
    return value;
  };

  for (const container of containers) {
    if (isProxy(container) || typeof container === 'function' || ArrayBuffer.isView(container))
      continue;
    if (isMap(container)) {
      const map = container;
      const given = [...map];
      const entries = given.map((entry) => entry.map(real));
      if (entries.every(([k, v], i) => k === given[i]![0] && v === given[i]![1])) continue;
      map.clear();
      for (const [key, value] of entries) map.set(key, value);
    } else if (isSet(container)) {
      const set = container;
      const items = [...set].map(real);
      if (items.every((item) => set.has(item))) continue;
      set.clear();
      for (const item of items) set.add(item);
    } else if (container === start || Array.isArray(container) || isPlainObject(container)) {
      for (const key of ownKeys(container)) {
        const value: unknown = describeOwn(container, key)!.value;
        const unwrapped = real(value);
        if (!Object.is(unwrapped, value)) setProperty(container, key, unwrapped);
      }
    }
  }
}
