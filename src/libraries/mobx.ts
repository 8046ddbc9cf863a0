import type { Library } from './library.js';

export const mobx: Library = {
  packages: /^mobx$/,
  probes: ['subscribe', 'isMobxAction'],
};
