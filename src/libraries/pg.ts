import type { Library } from './library.js';

export const pg: Library = {
  packages: /^pg$/,
  probes: ['toPostgres', 'submit'],
};
