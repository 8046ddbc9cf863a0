import type { Library } from './library.js';

export const dayjs: Library = {
  packages: /^dayjs$/,
  probes: ['$isDayjsObject'],
};
