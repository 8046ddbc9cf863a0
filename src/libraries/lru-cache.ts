import type { Item, Kind } from '../kinds/kind.js';
import { privatePartsOf } from '../kinds/private-fields.js';
import { describeOwn, isArray, isMap, isProxy } from '../runtime/builtins.js';
import type { Library } from './library.js';

interface Tables {
  indexes: Map<unknown, number>;
  values: unknown[];
}

/** Its build shortens private names. The map of keys is followed by the list of keys, and that of values. */
function tablesOf(cache: object): Tables | undefined {
  const fields = privatePartsOf(cache)?.map(([, value]) => value) ?? [];
  const [indexes, , values] = fields.slice(fields.findIndex(isMap));
  return isMap(indexes) && isArray(values) ? ({ indexes, values } as Tables) : undefined;
}

/** A read reorders its private lists, so only its entries count. */
const cache: Kind = {
  name: 'lru-cache',
  holds: 'state',
  label: 'LRUCache',
  is: (value) =>
    !isProxy(value) &&
    describeOwn(value, Symbol.toStringTag)?.value === 'LRUCache' &&
    tablesOf(value) !== undefined,
  ownKeys: () => [],
  collection: {
    form: 'map',
    items(value) {
      const { indexes = [], values = [] } = tablesOf(value) ?? {};
      return [...indexes].map(([key, index]): Item => [key, values[index]]);
    },
  },
};

export const lruCache: Library = { kinds: [cache] };
