import type { Library } from './library.js';

export const moment: Library = {
  packages: /^moment$/,
  probes: ['_isAMomentObject'],
};
