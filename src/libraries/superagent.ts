import type { Library } from './library.js';

export const superagent: Library = {
  packages: /^superagent$/,
  probes: ['pipe'],
};
