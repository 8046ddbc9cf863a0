import type { Library } from './library.js';

export const rxjs: Library = {
  packages: /^rxjs$/,
  probes: ['schedule', 'subscribe', 'lift', 'getReader', 'length', 'unsubscribe'],
};
