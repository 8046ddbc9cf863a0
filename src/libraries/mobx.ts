import { proxy } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { describeOwn, isArray, isProxy, ownKeys } from '../runtime/builtins.js';
import type { Library } from './library.js';

const observable: Kind = {
  ...proxy,
  name: 'MobX observable',
  is: (value) =>
    Object.getOwnPropertySymbols(value).some((key) => key.description === 'mobx administration'),
  // An array shows its items. Any other keeps its values in its administration.
  ownKeys: (value) => (isArray(value) ? Object.getOwnPropertyNames(value) : ownKeys(value)),
  observes: (value, key) => describeOwn(value, key)?.set !== undefined,
  refusesAccessors: (value) =>
    isProxy(value)
      ? `one of MobX's proxies, which takes an accessor for a computed value`
      : undefined,
};

export const mobx: Library = {
  packages: /^mobx$/,
  probes: ['isMobxAction'],
  kinds: [observable],
};
