import type { Library } from './library.js';

export const lodash: Library = {
  packages: /^lodash/,
  probes: ['length', 'nodeType', Symbol.toStringTag, Symbol.iterator],
  needsRealCollections: true,
};
