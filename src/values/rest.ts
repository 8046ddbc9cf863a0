/** `arg.rest()`, which stands for no one value, but for the end of a list of arguments. */
import { hasOwn, isProxy } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { contentsOf, valuesIn } from './contents.js';
import { isContainer } from './table.js';

const MARK = Symbol.for('megaspy.rest');
const MOST_SEARCHED = 1000;

/** Spares the search for one in most test files. */
let isInUse = false;

export function markAsRest<T extends object>(matcher: T): T {
  isInUse = true;
  return Object.defineProperty(matcher, MARK, { value: true });
}

function isRest(value: unknown): boolean {
  return isObject(value) && !isProxy(value) && hasOwn(value, MARK);
}

/** How many arguments count: those before `arg.rest()`, or else all on both sides. */
export function comparedCount(wanted: readonly unknown[], actual: readonly unknown[]): number {
  const last = wanted.length - 1;
  return last >= 0 && isRest(wanted[last]) ? last : Math.max(wanted.length, actual.length);
}

export function misplacedRest(): TypeError {
  return new TypeError(
    `arg.rest() stands for the remaining arguments of a call, so it works only as the last argument ` +
      `of a Mega check, verify() or when(), and not inside a value or a runner's expect(). ` +
      `For one value use arg.any(), and for a part of an array or object arg.containing().`,
  );
}

/** A comparison may end before it meets the matcher, so a value is searched beforehand. */
export function refuseRestIn(value: unknown): void {
  if (!isInUse) return;
  quietly(() => {
    const met = new Set([value]);
    for (const each of met) {
      if (isRest(each)) throw misplacedRest();
      if (met.size > MOST_SEARCHED || !isObject(each) || isProxy(each) || !isContainer(each))
        continue;
      for (const inner of valuesIn(contentsOf(each))) if (isObject(inner)) met.add(inner);
    }
  });
}

/** Throws where `arg.rest()` is anywhere but at the end. */
export function checkWanted(args: readonly unknown[]): void {
  if (!isInUse) return;
  const count = quietly(() => comparedCount(args, []));
  for (let i = 0; i < count; i++) {
    if (isRest(args[i])) {
      throw new TypeError(
        `arg.rest() must come last, but it is argument ${i + 1} of ${args.length}. ` +
          `To pass over one argument, use arg.any().`,
      );
    }
    refuseRestIn(args[i]);
  }
}
