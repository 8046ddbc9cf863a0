import { nameOf } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { valueText } from '../../values/print.js';
import { keepOrder } from './key-order.js';
import { ABSENT, type Place } from './patch-stack.js';
import { announced } from './view.js';

/** A map's entries need an owner apart from its properties: `'get'` could be either. */
const { entryOwners } = shared;

export function entryPlace(map: Map<unknown, unknown>, key: unknown): Place {
  const owner = entryOwners.get(map) ?? {};
  entryOwners.set(map, owner);
  const moveToEnd = (other: unknown): void => {
    const value = map.get(other);
    map.delete(other);
    map.set(other, value);
  };
  return {
    owner,
    key,
    label: `${nameOf(map)}.get(${valueText(key)})`,
    open() {
      const had = map.has(key);
      const before = map.get(key);
      let reorder: (() => void) | undefined;
      return {
        original: () => before,
        write(value) {
          if (value === ABSENT && had)
            reorder ??= keepOrder(owner, key, () => [...map.keys()], moveToEnd);
          announced(map, () => (value === ABSENT ? map.delete(key) : map.set(key, value)));
        },
        restore() {
          announced(map, () => (had ? map.set(key, before) : map.delete(key)));
          reorder?.();
        },
      };
    },
  };
}
