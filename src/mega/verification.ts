import { checkValue, wholeNumber } from '../config/options.js';
import { isProxy } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { timesText } from '../runtime/text.js';
import { atLeast, counted, exactly, type Called, type Count } from './calls.js';
import type { Verification } from './types.js';
import { insist } from './verdict.js';

export function checkCount(caller: string, count: number): number {
  checkValue(`The count of ${caller}`, count, wholeNumber(0));
  return count;
}

const MARK = Symbol.for('megaspy.verification');

export function isVerification(value: unknown): boolean {
  return isObject(value) && !isProxy(value) && MARK in value;
}

export function verification(called: () => Called, args: unknown[] | undefined): Verification {
  const require = (count: Count): void => insist(() => counted(called(), count, args));
  const bound =
    (name: string, words: string, allows: (actual: number, limit: number) => boolean) =>
    (count: number): void => {
      const text = `${words} ${timesText(checkCount(`${name}()`, count))}`;
      require({ text, allows: (actual) => allows(actual, count) });
    };
  return {
    [MARK]: true,
    times: (count) => require(exactly(checkCount('times()', count))),
    once: () => require(exactly(1)),
    never: () => require(exactly(0)),
    atLeast: (count) => require(atLeast(checkCount('atLeast()', count))),
    atMost: bound('atMost', 'at most', (actual, limit) => actual <= limit),
    moreThan: bound('moreThan', 'more than', (actual, limit) => actual > limit),
    lessThan: bound('lessThan', 'less than', (actual, limit) => actual < limit),
  } as Verification;
}
