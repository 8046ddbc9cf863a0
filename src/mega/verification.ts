import { checkValue, wholeNumber } from '../config/options.js';
import { isProxy } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { counted, COUNTS, type Called } from './calls.js';
import type { Verification } from './types.js';
import { insist } from './verdict.js';

const MARK = Symbol.for('megaspy.verification');

export function isVerification(value: unknown): boolean {
  return isObject(value) && !isProxy(value) && MARK in value;
}

export function verification(called: () => Called, args: unknown[] | undefined): Verification {
  const bound = (name: keyof typeof COUNTS) => (count: number) => {
    checkValue(`The count of ${name}()`, count, wholeNumber(0));
    insist(() => counted(called(), COUNTS[name](count), args));
  };
  return {
    [MARK]: true,
    times: bound('times'),
    once: () => bound('times')(1),
    never: () => bound('times')(0),
    atLeast: bound('atLeast'),
    atMost: bound('atMost'),
    moreThan: bound('moreThan'),
    lessThan: bound('lessThan'),
  } as Verification;
}
