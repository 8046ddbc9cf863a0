import type { Library } from './library.js';

export const express: Library = {
  packages: /^express$/,
  probes: ['pipe'],
};
