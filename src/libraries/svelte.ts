import type { Library } from './library.js';

export const svelte: Library = {
  packages: /^svelte$/,
  probes: ['subscribe'],
};
