import { ask, fieldOf, written } from '../kinds/written.js';
import { getPrototypeOf, hasOwn } from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';
import type { Library } from './library.js';

/** decimal.js, big.js, bignumber.js and their forks all keep a sign, an exponent and digits so. */
function isDecimal(value: object): boolean {
  if (!hasOwn(value, 's') || !hasOwn(value, 'e')) return false;
  const has = (key: string): boolean => typeof memberOf(getPrototypeOf(value), key) === 'function';
  return (hasOwn(value, 'd') || hasOwn(value, 'c')) && has('toFixed') && has('toExponential');
}

/** Its `toString` follows settings, which may change between two looks. */
function text(value: object): string {
  const isShort = Math.abs(fieldOf(value, 'e') as number) < 21;
  return ask(value, isShort ? 'toFixed' : 'toExponential') as string;
}

export const decimal: Library = {
  kinds: [
    {
      ...written('Decimal', isDecimal, text),
      // Each is called by its own class.
      label: undefined,
      isFixed: true,
      internals: /^[sedc]$/,
    },
  ],
};
