import type { Library } from './library.js';

export const luxon: Library = {
  packages: /^luxon$/,
  probes: ['isLuxonDateTime', 'isLuxonDuration', 'isLuxonInterval'],
};
