import type { Library } from './library.js';

export const axios: Library = {
  packages: /^axios$/,
  probes: ['pipe'],
};
