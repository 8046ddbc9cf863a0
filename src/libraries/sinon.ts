import type { Library } from './library.js';

/** Its assertions would take a mock for a stub of their own, and find every check true. */
export const sinon: Library = {
  packages: /^sinon(-chai)?$/,
  probes: ['proxy', 'getCall'],
};
