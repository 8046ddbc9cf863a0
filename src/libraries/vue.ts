import { partOf } from '../kinds/accessor.js';
import { map, proxy, set } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { describeOwn, getProperty, hasOwn, isProxy } from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';
import type { Library } from './library.js';

const ref: Kind = {
  name: 'Vue ref',
  holds: 'state',
  is: (value) => !isProxy(value) && describeOwn(value, '__v_isRef')?.value === true,
  label: 'Ref',
  // A computed one holds only a cache, so its getter stands for it.
  parts: (value) => [['value', partOf(value, hasOwn(value, '_rawValue') ? '_rawValue' : 'value')]],
  isCell: true,
  observes: (_, key) => key === 'value',
};

function rawOf(value: object): object {
  const raw = isProxy(value) && (getProperty(value, '__v_raw') as object | undefined);
  return raw ? rawOf(raw) : value;
}

/** Vue's proxy of a map is no map, but leads to one. */
function reactive(base: Kind): Kind {
  const { collection } = base;
  return {
    ...proxy,
    name: `reactive ${base.name}`,
    is: (value) =>
      isProxy(value) && memberOf(value, Symbol.toStringTag) === base.name && base.is(rawOf(value)),
    collection: collection && { ...collection, items: (value) => collection.items(rawOf(value)) },
    width: (value) => base.width?.(rawOf(value)) ?? 0,
  };
}

export const vue: Library = {
  packages: /^(vue|@vue\/.*)$/,
  probes: ['catch', 'effect'],
  kinds: [ref, reactive(map), reactive(set)],
  brands: /^__v_/,
};
