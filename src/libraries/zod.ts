import type { Library } from './library.js';

export const zod: Library = {
  packages: /^zod$/,
  probes: ['catch'],
};
