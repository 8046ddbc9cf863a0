import type { Library } from './library.js';

export const redux: Library = {
  packages: /^(redux|@reduxjs\/toolkit|immer|valtio)$/,
  probes: ['subscribe'],
};
