import { proxy } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { describeOwn, isProxy } from '../runtime/builtins.js';
import type { Library } from './library.js';

const observable: Kind = {
  ...proxy,
  name: 'MobX observable',
  is: (value) =>
    Object.getOwnPropertySymbols(value).some((key) => key.description === 'mobx administration'),
  observes: (value, key) => describeOwn(value, key)?.set !== undefined,
  refusesAccessors: (value) =>
    isProxy(value)
      ? `one of MobX's proxies, which takes an accessor for a computed value`
      : undefined,
};

export const mobx: Library = {
  packages: /^mobx$/,
  probes: ['subscribe', 'isMobxAction'],
  kinds: [observable],
};
