import { checkOptions, checkValue, type Rule } from '../config/options.js';
import { matches } from '../values/equality.js';
import type { AnyClass, Matcher, RestMatcher } from '../mega/signatures.js';
import { valueText } from '../values/print.js';
import { unwrapSpy } from '../record/doubles.js';
import { isLookAlike } from '../values/copy.js';
import { liveValue } from '../values/origin.js';
import { markAsContaining } from '../values/primitives.js';
import { markAsRest, misplacedRest, refuseRestIn } from '../values/rest.js';
import {
  describeOwn,
  getPrototypeOf,
  inspectCustom,
  isMap,
  isPromise,
  isProxy,
  isRegExp,
  isSet,
  sourceOf,
  type Key,
} from '../runtime/builtins.js';
import { isMatcher, isObject, isPlainObject, nameOf } from '../runtime/objects.js';
import { quietly, unrecorded } from '../runtime/quiet.js';

export interface Range {
  gt?: number;
  gte?: number;
  lt?: number;
  lte?: number;
}

export interface Arg {
  /**
   * Matches any argument that was passed. With a type, such as `String`, `Number` or a class, it
   * matches any value of that type.
   *
   * @example
   * const log = mock.fn();
   * log('saved', new Date());
   * expect(Mega(log).calledWith(arg.any(), arg.any(Date))).toBe(true);
   */
  any(type?: AnyClass<unknown>): Matcher;
  /**
   * Matches all the remaining arguments, or none. It must come last, in a check, `verify` or
   * `when`.
   *
   * @example
   * const log = mock.fn();
   * log('saved', 3, 'rows');
   * expect(Mega(log).calledWith('saved', arg.rest())).toBe(true);
   */
  rest(): RestMatcher;
  /**
   * Matches any number but `NaN`. The range may have the bounds `gt` (greater than), `gte` (at
   * least), `lt` (less than) and `lte` (at most).
   *
   * @example
   * const setVolume = mock.fn();
   * setVolume(0.5);
   * expect(Mega(setVolume).calledWith(arg.number({ gte: 0, lte: 1 }))).toBe(true);
   */
  number(range?: Range): Matcher;
  /**
   * Matches a whole number. It takes the same range as `arg.number`.
   *
   * @example
   * const charge = mock.fn();
   * charge(450);
   * expect(Mega(charge).calledWith(arg.int({ gt: 0 }))).toBe(true);
   */
  int(range?: Range): Matcher;
  /**
   * Matches a string in which the regular expression finds a match.
   *
   * @example
   * const open = mock.fn();
   * open('menu.txt');
   * expect(Mega(open).calledWith(arg.matching(/\.txt$/))).toBe(true);
   */
  matching(pattern: RegExp): Matcher;
  /**
   * Matches an object that has these properties, an array, `Set` or `Map` that has these items, or
   * a string that includes this text. The value may have more.
   *
   * @example
   * const save = mock.fn();
   * save({ id: 1, tags: ['hot', 'new'] });
   * expect(Mega(save).calledWith(arg.containing({ tags: arg.containing(['new']) }))).toBe(true);
   */
  containing(part: object | string): Matcher;
  /**
   * Matches this very object, and no other object with equal content.
   *
   * @example
   * const save = mock.fn();
   * const user = { id: 1 };
   * save(user);
   * expect(Mega(save).calledWith(arg.same(user))).toBe(true);
   * expect(Mega(save).calledWith(arg.same({ id: 1 }))).toBe(false);
   */
  same(reference: unknown): Matcher;
  /**
   * Matches a value for which the predicate returns true. The predicate must not be `async`.
   * Failure messages show the description, or else the predicate's code.
   *
   * @example
   * const seat = mock.fn();
   * seat(4);
   * const even = arg.that((n: number) => n % 2 === 0, 'an even number');
   * expect(Mega(seat).calledWith(even)).toBe(true);
   */
  that<T>(predicate: (value: T) => boolean, description?: string): Matcher;
}

/** Shaped as a runner's own asymmetric matchers are, so that it works and prints inside `expect`. */
class ArgMatcher implements Matcher {
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    private readonly describe: () => string,
    private readonly test: (value: unknown) => boolean,
  ) {}

  asymmetricMatch(value: unknown): boolean {
    return quietly(() => this.test(value));
  }

  toAsymmetricMatcher(): string {
    return `arg.${this.describe()}`;
  }

  toString(): string {
    return this.toAsymmetricMatcher();
  }

  [inspectCustom](): string {
    return this.toAsymmetricMatcher();
  }
}

const PRIMITIVE_TYPES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
  [Function, 'function'],
]);

function isOfType(value: unknown, type: unknown): boolean {
  if (type === Object) return typeof value === 'object' && value !== null;
  if (type === Array) return Array.isArray(value);
  if (typeof value === PRIMITIVE_TYPES.get(type)) return true;
  const { prototype } = type as { prototype?: unknown };
  return (
    isObject(prototype) &&
    (value instanceof (type as never) || isOfOtherRealm(value, type as object))
  );
}

/** Under Jest, Node's own modules make their errors and promises from other built-ins than the test's. */
function isOfOtherRealm(value: unknown, type: object): boolean {
  const isBuiltIn = (fn: unknown): boolean =>
    typeof fn === 'function' &&
    !isProxy(fn) &&
    sourceOf(fn) === `function ${nameOf(type)}() { [native code] }`;
  if (!isObject(value) || !isBuiltIn(type)) return false;
  for (let holder = getPrototypeOf(value); holder; holder = getPrototypeOf(holder))
    if (isBuiltIn(describeOwn(holder, 'constructor')?.value)) return true;
  return false;
}

const BOUND: Rule = { wanted: 'a number', type: 'number', allows: (n: number) => !Number.isNaN(n) };

function numberMatcher(name: string, isKind: (n: number) => boolean, range?: Range): Matcher {
  const bounds = { gt: BOUND, gte: BOUND, lt: BOUND, lte: BOUND };
  const { gt, gte, lt, lte } = checkOptions(`arg.${name}()`, range, bounds);
  return new ArgMatcher(
    () => `${name}(${range ? valueText(range) : ''})`,
    (n) =>
      typeof n === 'number' &&
      isKind(n) &&
      (gt === undefined || n > gt) &&
      (gte === undefined || n >= gte) &&
      (lt === undefined || n < lt) &&
      (lte === undefined || n <= lte),
  );
}

const COLLECTIONS: ((value: unknown) => boolean)[] = [Array.isArray, isMap, isSet];

function contains(value: unknown, part: object | string): boolean {
  if (typeof part === 'string') return typeof value === 'string' && value.includes(part);
  if (!isObject(value)) return false;
  const isOfKind = COLLECTIONS.find((is) => is(part));
  if (isOfKind) {
    const real = unwrapSpy(value);
    if (!isOfKind(real)) return false;
    const items = [...(real as Iterable<unknown>)];
    return [...(part as Iterable<unknown>)].every((want) => items.some((it) => matches(want, it)));
  }
  return Reflect.ownKeys(part).every(
    (key) =>
      key in value &&
      matches((part as Record<Key, unknown>)[key], (value as Record<Key, unknown>)[key]),
  );
}

function isPart(part: unknown): boolean {
  if (typeof part === 'string' || COLLECTIONS.some((is) => is(part))) return true;
  // A Date, or an instance with only private fields, has no members to ask for: it would match anything.
  return (
    isObject(part) && !isMatcher(part) && (isPlainObject(part) || Object.keys(part).length > 0)
  );
}

function check(
  name: string,
  value: unknown,
  wanted: string,
  allows: (v: unknown) => boolean,
): void {
  checkValue(`The argument of arg.${name}()`, value, { wanted, type: 'any', allows });
}

function looksInside(predicate: (value: never) => boolean): boolean {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  try {
    unrecorded(() => predicate(proxy as never));
    return false;
  } catch {
    return true;
  }
}

const isFunction = (value: unknown): boolean => typeof value === 'function';

/**
 * Makes matchers, which stand for a kind of value where you do not want to give an exact one. They
 * work at any depth, in checks, `verify` and `when`, and inside the `expect` of Vitest and Jest.
 *
 * @signature const arg: { any, rest, number, int, matching, containing, same, that }
 *
 * @example
 * expect({ id: 7 }).toEqual({ id: arg.int() });
 */
export const arg: Arg = {
  any(type?: AnyClass<unknown>): Matcher {
    if (arguments.length > 0) check('any', type, 'a class, such as String or Date', isFunction);
    return new ArgMatcher(
      () => `any(${type ? nameOf(type) : ''})`,
      (value) => !type || isOfType(value, type),
    );
  },

  rest(...none: []): RestMatcher {
    if (none.length > 0) throw new TypeError('arg.rest() takes no arguments: it matches any.');
    const refuse = (): never => {
      throw misplacedRest();
    };
    return markAsRest(new ArgMatcher(() => 'rest()', refuse)) as object as RestMatcher;
  },

  number(range?: Range): Matcher {
    return numberMatcher('number', (n) => !Number.isNaN(n), range);
  },

  int(range?: Range): Matcher {
    return numberMatcher('int', Number.isInteger, range);
  },

  matching(pattern: RegExp): Matcher {
    check('matching', pattern, 'a RegExp (for a part of a string, use arg.containing)', isRegExp);
    return new ArgMatcher(
      () => `matching(${valueText(pattern)})`,
      // Unlike `test`, `search` ignores the position that a global pattern remembers.
      (value) => typeof value === 'string' && value.search(pattern) >= 0,
    );
  },

  containing(part: object | string): Matcher {
    check(
      'containing',
      part,
      'a string, or an array, Set, Map or object of wanted members',
      isPart,
    );
    refuseRestIn(part);
    const matcher = new ArgMatcher(
      () => `containing(${valueText(part)})`,
      (value) => contains(value, part),
    );
    const wantsMembers = typeof part === 'object' && !COLLECTIONS.some((is) => is(part));
    return wantsMembers ? markAsContaining(matcher, part) : matcher;
  },

  same(reference: unknown): Matcher {
    return new ArgMatcher(
      () => `same(${valueText(reference)})`,
      (value) => Object.is(unwrapSpy(liveValue(value)), unwrapSpy(reference)),
    );
  },

  that<T>(predicate: (value: T) => boolean, description?: string): Matcher {
    check('that', predicate, 'a function', isFunction);
    return new ArgMatcher(
      () => `that(${description ?? String(predicate).replace(/\s+/g, ' ').slice(0, 80)})`,
      (value) => {
        // Of an object that has changed since, a predicate gets a copy, unless it asks only which one it is.
        const given = isLookAlike(value) && !looksInside(predicate) ? liveValue(value) : value;
        const verdict: unknown = unrecorded(() => predicate(given as T));
        if (!isPromise(verdict)) return Boolean(verdict);
        throw new TypeError(
          'The predicate of arg.that() returned a promise, which would match anything. ' +
            'Give it a synchronous function.',
        );
      },
    );
  },
};
