import type { Kind } from '../kinds/kind.js';
import { hasOwn, isProxy, ownKeys } from '../runtime/builtins.js';
import type { Library } from './library.js';

const store: Kind = {
  name: 'pinia store',
  holds: 'state',
  is: (value) => isProxy(value) && hasOwn(value, '$id') && hasOwn(value, '_p'),
  // Its own members lead to all of Vue's account of who reads what.
  ownKeys: (value) => ownKeys(value).filter((key) => key === '$id' || !/^[_$]/.test(String(key))),
};

export const pinia: Library = {
  packages: /^pinia$/,
  probes: ['effect'],
  kinds: [store],
};
