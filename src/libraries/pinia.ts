import type { Library } from './library.js';

export const pinia: Library = {
  packages: /^pinia$/,
  probes: ['catch', 'effect'],
};
