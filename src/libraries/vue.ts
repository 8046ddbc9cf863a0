import type { Library } from './library.js';

export const vue: Library = {
  packages: /^(vue|@vue\/.*|vue-router)$/,
  probes: ['catch', 'effect'],
};
