import type { Library } from './library.js';

export const immutable: Library = {
  reserved: [
    '@@__IMMUTABLE_ITERABLE__@@',
    '@@__IMMUTABLE_KEYED__@@',
    '@@__IMMUTABLE_LIST__@@',
    '@@__IMMUTABLE_MAP__@@',
    '@@__IMMUTABLE_ORDERED__@@',
    '@@__IMMUTABLE_RECORD__@@',
    '@@__IMMUTABLE_SET__@@',
  ],
};
