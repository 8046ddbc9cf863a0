import type { Library } from './library.js';

export const jest: Library = {
  packages: /^expect$/,
  // It takes a function with `calls` for one of Jasmine's spies.
  probes: ['calls'],
  reserved: ['asymmetricMatch', '_isMockFunction', Symbol.for('@jest/serializableProperties')],
  inspects: ['nodeType', 'tagName', 'hasAttribute', 'calls'],
};
