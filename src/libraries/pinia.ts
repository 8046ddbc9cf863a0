import type { Kind } from '../kinds/kind.js';
import { hasOwn, isProxy, ownKeys } from '../runtime/builtins.js';
import type { Library } from './library.js';
import { reactive } from './vue.js';

/** Its own members lead to all of Vue's account of who reads what. */
const OWN = /^(\$(?!id$).*|_(p|customProperties|getters|hmrPayload|hotUpdat\w+|isOptionsAPI))$/;

const store: Kind = {
  name: 'pinia store',
  holds: 'state',
  is: (value) =>
    reactive.is(value) && ['$id', '_p'].every((key) => hasOwn(reactive.store(value), key)),
  ownKeys: (value) => ownKeys(reactive.store(value)).filter((key) => !OWN.test(String(key))),
  describe(value, key) {
    const own = reactive.describe(value, key);
    // Each store wraps its actions anew, so they are no content.
    const isAction = typeof own?.value === 'function' && isMarked(own.value as object);
    return isAction ? { ...own, enumerable: false } : own;
  },
  cellAt: reactive.cellAt,
};

function isMarked(action: object): boolean {
  return !isProxy(action) && Object.getOwnPropertySymbols(action).length > 0;
}

export const pinia: Library = {
  packages: /^pinia$/,
  probes: ['effect'],
  kinds: [store],
};
