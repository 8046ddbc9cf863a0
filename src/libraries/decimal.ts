import { ask, fieldOf, written } from '../kinds/written.js';
import { describeOwn, getPrototypeOf } from '../runtime/builtins.js';
import type { Library } from './library.js';

function isDecimal(value: object): boolean {
  const prototype = getPrototypeOf(value);
  return !!prototype && describeOwn(prototype, 'toStringTag')?.value === '[object Decimal]';
}

/** Its `toString` follows settings, which may change between two looks. */
function text(value: object): string {
  const isShort = Math.abs(fieldOf(value, 'e') as number) < 21;
  return ask(value, isShort ? 'toFixed' : 'toExponential') as string;
}

export const decimal: Library = {
  kinds: [{ ...written('Decimal', isDecimal, text), isFixed: true }],
};
