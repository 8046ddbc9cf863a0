import { partOf } from '../kinds/accessor.js';
import type { Kind } from '../kinds/kind.js';
import { hasOwn } from '../runtime/builtins.js';
import type { Library } from './library.js';

/** `currentObservers` is a cache of `observers`. */
const INTERNAL = /^(_value|currentObservers)$/;

const subject: Kind = {
  name: 'rxjs subject',
  holds: 'state',
  is: (value) => hasOwn(value, 'currentObservers') && hasOwn(value, 'thrownError'),
  parts: (value) => (hasOwn(value, '_value') ? [['value', partOf(value, '_value')]] : []),
  ownKeys: (value) => Object.keys(value).filter((key) => !INTERNAL.test(key)),
  // A service may extend a subject.
  showsPrivate: true,
  internals: INTERNAL,
};

export const rxjs: Library = {
  packages: /^rxjs$/,
  probes: ['schedule', 'subscribe', 'lift', 'getReader', 'length', 'unsubscribe'],
  kinds: [subject],
};
