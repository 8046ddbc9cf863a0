/**
 * Equality as a runner's `toEqual` judges it, plus megaspy's own rules: a copy equals the object it
 * came from, a spy its target, and a mock only itself.
 *
 * `@jest/expect-utils` cannot serve: it compares errors by message alone, and gives a matcher such
 * as `expect.objectContaining` no testers, so any two `Map`s inside one would pass as equal.
 */
import { doubleOf, unwrapSpy } from '../record/doubles.js';
import { liveValue } from './copy.js';
import {
  describeOwn,
  hasOwn,
  isAnyArrayBuffer,
  isBoxedPrimitive,
  isDataView,
  isDate,
  isMap,
  isNativeError,
  isPromise,
  isRegExp,
  isSet,
  isTypedArray,
  isWeakMap,
  isWeakSet,
  ownKeys,
  type Key,
} from '../runtime/builtins.js';
import { isMatcher, isObject, isRevoked, nameOf } from '../runtime/objects.js';
import { quietly, unrecorded } from '../runtime/quiet.js';
import { runner, type EqualityTester } from '../runtime/runner.js';
import { pairUp } from './pairing.js';
import { attributesOf, isStream } from './web-objects.js';

type Bag = Record<Key, unknown>;

export function matches(expected: unknown, actual: unknown): boolean {
  if (Object.is(expected, actual)) return true;
  const testers = runner.equalityTesters();
  if (!isObject(expected) && !isObject(actual) && testers.length === 0) return false;
  return new Comparison(testers).run(expected, actual);
}

/** Trailing `undefined` arguments count as absent. */
export function argumentsMatch(expected: readonly unknown[], actual: readonly unknown[]): boolean {
  const count = Math.max(expected.length, actual.length);
  for (let i = 0; i < count; i++) {
    if (!matches(expected[i], actual[i])) return false;
    // `arg.any()` stands for an argument, so it does not match the lack of one.
    if (i >= actual.length && expected[i] !== undefined) return false;
  }
  return true;
}

/** Works from a list, not by recursion, so that depth is no limit. */
class Comparison {
  private readonly pending: unknown[] = [];
  /** Pairs taken as equal while their members are compared, which ends cycles. */
  private assumed: Map<object, Set<object>> | undefined;

  constructor(
    private readonly testers: readonly EqualityTester[],
    private readonly outer?: Comparison,
  ) {}

  run(a: unknown, b: unknown): boolean {
    for (this.later(a, b); this.pending.length > 0;) {
      if (!this.step(this.pending.pop(), this.pending.pop())) return false;
    }
    return true;
  }

  private later(a: unknown, b: unknown): true {
    this.pending.push(b, a);
    return true;
  }

  /** A comparison that may fail without failing this one. */
  private attempt(a: unknown, b: unknown): boolean {
    return new Comparison(this.testers, this).run(a, b);
  }

  private assumes(a: object, b: object): boolean {
    return this.assumed?.get(a)?.has(b) === true || this.outer?.assumes(a, b) === true;
  }

  private step(first: unknown, second: unknown): boolean {
    if (Object.is(first, second)) return true;
    if (isMatcher(first) !== isMatcher(second)) {
      const [matcher, value] = isMatcher(first) ? [first, second] : [second, first];
      const tester = (a: unknown, b: unknown): boolean => this.attempt(a, b);
      return Boolean((matcher as WithTesters).asymmetricMatch(value, [tester]));
    }
    const a = unwrapSpy(first);
    const b = unwrapSpy(second);
    if (Object.is(a, unwrapSpy(liveValue(b))) || Object.is(unwrapSpy(liveValue(a)), b)) return true;
    const verdict = this.usersVerdict(a, b);
    if (verdict !== undefined) return verdict;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
    if (hasOnlyIdentity(a) || hasOnlyIdentity(b)) return false;
    if (this.assumes(a, b)) return true;
    const partners = (this.assumed ??= new Map<object, Set<object>>()).get(a) ?? new Set<object>();
    this.assumed.set(a, partners.add(b));
    return tagOf(a) === tagOf(b) && this.sameContent(a as Bag, b as Bag);
  }

  private usersVerdict(a: unknown, b: unknown): boolean | undefined {
    const { testers } = this;
    // A mock would answer a tester's questions with mocks, which are truthy.
    if (testers.length === 0 || doubleOf(a)?.kind === 'mock' || doubleOf(b)?.kind === 'mock')
      return undefined;
    const context = { equals: (x: unknown, y: unknown) => quietly(() => this.attempt(x, y)) };
    for (const tester of testers) {
      const verdict = unrecorded(() => tester.call(context, b, a, testers));
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  }

  private sameContent(a: Bag, b: Bag): boolean {
    if (Array.isArray(a)) return a.length === b.length && this.sameKeys(a, b);
    const text = comparableText(a);
    if (text !== undefined) return text === comparableText(b);
    if (isBoxedPrimitive(a)) return Object.is(a.valueOf(), b.valueOf());
    if (typeof a.isEqualNode === 'function' && typeof a.nodeType === 'number') {
      return (a.isEqualNode as (other: unknown) => boolean)(b);
    }
    if (isNativeError(a) || a instanceof Error) {
      for (const key of ['name', 'message', 'errors']) this.later((a as Bag)[key], b[key]);
      if (a.cause !== undefined) this.later(a.cause, b.cause);
    } else if (Symbol.iterator in a && Symbol.iterator in b) {
      if (nameOf(a) !== nameOf(b) || !this.sameItems(a as never, b as never)) return false;
    }
    const attributes = attributesOf(a);
    if (!attributes) return this.sameKeys(a, b);
    // Its symbol keys hold the platform's own state, of which the attributes are the public part.
    const named = (bag: Bag): object => Object.fromEntries(Object.entries(bag));
    return this.later(attributes, attributesOf(b)) && this.later(named(a), named(b));
  }

  private sameItems(a: Iterable<unknown>, b: Iterable<unknown>): boolean {
    if (isSet(a) && isSet(b)) {
      const only = (set: ReadonlySet<unknown>, other: typeof set): unknown[] =>
        [...set].filter((item) => !other.has(item));
      return a.size === b.size && this.sameInAnyOrder(only(a, b), only(b, a));
    }
    if (isMap(a) && isMap(b)) {
      const only = (map: ReadonlyMap<unknown, unknown>, other: typeof map): unknown[] =>
        [...map].filter(([key]) => !other.has(key));
      for (const [key, value] of a) if (b.has(key)) this.later(value, b.get(key));
      return a.size === b.size && this.sameInAnyOrder(only(a, b), only(b, a));
    }
    return this.later([...a], [...b]);
  }

  private sameInAnyOrder(a: unknown[], b: unknown[]): boolean {
    return pairUp(a, b, (x, y) => this.attempt(x, y)) !== undefined;
  }

  private sameKeys(a: Bag, b: Bag): boolean {
    if (isTypedArray(a)) return true;
    const keys = definedKeys(a);
    return (
      keys.length === definedKeys(b).length &&
      keys.every((key) => hasOwn(b, key) && b[key] !== undefined && this.later(a[key], b[key]))
    );
  }
}

interface WithTesters {
  asymmetricMatch(value: unknown, testers: unknown[]): unknown;
}

/** Own enumerable keys, where a value of `undefined` counts as no key. */
export function definedKeys(value: object): Key[] {
  return ownKeys(value).filter(
    (key) => describeOwn(value, key)?.enumerable && (value as Bag)[key] !== undefined,
  );
}

export function tagOf(value: object): string {
  return Object.prototype.toString.call(value);
}

/** Content that cannot be seen, or that looking would use up, is never taken as equal. */
export function hasOnlyIdentity(value: object): boolean {
  return (
    isRevoked(value) ||
    doubleOf(value)?.kind === 'mock' ||
    isPromise(value) ||
    isStream(value) ||
    isWeakMap(value) ||
    isWeakSet(value) ||
    (Symbol.iterator in value && typeof (value as Bag).next === 'function')
  );
}

/** The whole content of a built-in that has it as text or bytes. */
function comparableText(value: object): string | undefined {
  if (isDate(value)) return String(value.getTime());
  if (isRegExp(value)) return `${value.source}/${value.flags}`;
  if (isAnyArrayBuffer(value)) return new Uint8Array(value).join();
  if (isDataView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).join();
  }
  const isText = /^\[object (URL|Temporal\.\w+)\]$/.test(tagOf(value));
  return isText ? (value as { toString(): string }).toString() : undefined;
}
