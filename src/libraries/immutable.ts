import type { Library } from './library.js';

const BRANDS = [
  'INDEXED',
  'ITERABLE',
  'KEYED',
  'LIST',
  'MAP',
  'ORDERED',
  'RECORD',
  'SEQ',
  'SET',
  'STACK',
];

/** Test runners ask for its brands too, when they print or compare. */
export const immutable: Library = { reserved: BRANDS.map((brand) => `@@__IMMUTABLE_${brand}__@@`) };
