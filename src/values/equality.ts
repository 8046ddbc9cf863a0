/**
 * Equality as a runner's `toEqual` judges it, plus megaspy's own rules: a copy equals the object it
 * came from, a spy its target, and a mock only itself.
 *
 * `@jest/expect-utils` cannot serve: it compares errors by message alone, and gives a matcher such
 * as `expect.objectContaining` no testers, so any two `Map`s inside one would pass as equal.
 */
import { isAccessor } from '../kinds/accessor.js';
import type { Item, Kind } from '../kinds/kind.js';
import { isPrivatePart } from '../kinds/private-fields.js';
import { UnreadError, whyUnread } from '../kinds/unread.js';
import { doubleOf, unwrapSpy } from '../record/doubles.js';
import { getProperty, isArray, isProxy, type Key } from '../runtime/builtins.js';
import { isMatcher, isObject, nameOf } from '../runtime/objects.js';
import { quietly, unrecorded } from '../runtime/quiet.js';
import { runner, type EqualityTester } from '../runtime/runner.js';
import { shared } from '../runtime/state.js';
import { contentsOf, eachSlot, isSame, MISSING, WHOLE, type Contents } from './contents.js';
import { forUsersCode, givenValue } from './copy.js';
import { isPrivateKey } from './look-alike.js';
import { liveValue } from './origin.js';
import { pairUp } from './pairing.js';
import { comparedCount } from './rest.js';
import { kindOf } from './table.js';

/** Whether two values are equal; or, where that hangs on a part that cannot be read, why not. */
function compare(expected: unknown, actual: unknown): boolean | string {
  if (Object.is(expected, actual)) return true;
  const testers = runner.equalityTesters();
  if (!isObject(expected) && !isObject(actual) && testers.length === 0) return false;
  const comparison = new Comparison(testers);
  return comparison.run(expected, actual) && (comparison.doubt ?? true);
}

function certain(verdict: boolean | string): boolean {
  if (typeof verdict === 'boolean') return verdict;
  throw new UnreadError(`These values are equal in all that can be read, but ${verdict}`);
}

/** Throws where the answer hangs on a part that cannot be read. */
export function matches(expected: unknown, actual: unknown): boolean {
  return certain(compare(expected, actual));
}

/** Whether nothing that can be read tells them apart. It is for messages, and not for checks. */
export function mayMatch(expected: unknown, actual: unknown): boolean {
  return doubtOf(expected, actual) !== undefined || compare(expected, actual) !== false;
}

/** Trailing `undefined` arguments count as absent. */
export function argumentsMatch(expected: readonly unknown[], actual: readonly unknown[]): boolean {
  const count = comparedCount(expected, actual);
  let verdict: boolean | string = true;
  for (let i = 0; i < count; i++) {
    const ofArgument = compare(expected[i], actual[i]);
    if (ofArgument === false) return false;
    // `arg.any()` stands for an argument, so it does not match the lack of one.
    if (i >= actual.length && expected[i] !== undefined) return false;
    if (verdict === true) verdict = ofArgument;
  }
  return certain(verdict);
}

function doubtOf(a: unknown, b: unknown): string | undefined {
  // A body that is there is not one that is lacking.
  if (a === null || b === null) return undefined;
  return whyUnread(a) ?? whyUnread(b);
}

/** What is compared of two objects. Gives nothing where no contents could make them equal. */
export function comparedContents(a: object, b: object): [Contents, Contents] | undefined {
  const kindA = kindOf(a);
  const kindB = kindOf(b);
  if (!hasContent(kindA) || !hasContent(kindB)) return undefined;
  const areAlike = kindA === kindB && kindA.holds === 'literal' && !kindA.collection;
  if (!areAlike && labelOf(givenValue(a), kindA) !== labelOf(givenValue(b), kindB))
    return undefined;
  const inA = shownBy(a, kindA);
  const inB = statedBy(inA, b, shownBy(b, kindB));
  return hasContent(inA.kind) && hasContent(inB.kind) ? [inA, inB] : undefined;
}

/** A plain object that names what an instance shows has no way to name the rest. */
function statedBy(wanted: Contents, object: object, actual: Contents): Contents {
  if (wanted.kind.holds !== 'literal' || !actual.kind.showsPrivate) return actual;
  if (wanted.size === 0) return actual;
  const counts = actual.keys.map((key) => !isPrivatePart(object, key) || wanted.keys.includes(key));
  const counted = <T>(all: T[]): T[] => all.filter((_, i) => counts[i]);
  return { ...actual, keys: counted(actual.keys), values: counted(actual.values) };
}

function hasContent({ holds }: Kind): boolean {
  return holds !== 'identity' && holds !== 'nothing';
}

function labelOf(value: object, kind: Kind): string {
  // A library's view of plain data is called what that data is.
  const blank = kind.describe && kind.make?.(value, undefined);
  if (blank) return labelOf(blank, kindOf(blank));
  const label = kind.label ?? Object.prototype.toString.call(value);
  // A `Buffer` is no `Uint8Array`, nor is one's own collection a `Map`.
  const isOfClass = isIterable(value) || (kind.whole && !kind.make && !kind.label);
  return isOfClass ? `${label} ${nameOf(value)}` : label;
}

function isIterable(value: object): value is Iterable<unknown> {
  return !isArray(value) && Symbol.iterator in value;
}

/** As a program sees it: getters are run, and a hidden or undefined property is none. */
function shownBy(object: object, kind: Kind): Contents {
  const contents = contentsOf(object, kind);
  const mustAsk = isProxy(object) && !kind.parts && !kind.describe;
  const isShown = (held: unknown): boolean =>
    held !== MISSING && held !== undefined && !isAccessor(held);
  if (!mustAsk && !contents.hidden && contents.values.every(isShown)) return contents;
  // A library's getter needs the real object.
  const asked = kind.parts ? givenValue(object) : object;
  const keys: Key[] = [];
  const values: unknown[] = [];
  contents.keys.forEach((key, i) => {
    const held = contents.values[i];
    if (held === MISSING || contents.hidden?.includes(key)) return;
    const value: unknown =
      (mustAsk && !isPrivatePart(object, key)) || isAccessor(held) ? getProperty(asked, key) : held;
    if (value === undefined) return;
    keys.push(key);
    values.push(value);
  });
  return { ...contents, keys, values };
}

/** A look-alike has none to iterate over, but they are among its parts. */
function isToldByPrivateFields(value: object, { keys }: Contents): boolean {
  return liveValue(value) !== value && keys.some(isPrivateKey);
}

/** Shows a recorded value to a matcher, a tester or an iterator of the user's. */
function withUsersView<R>(value: unknown, use: (given: unknown) => R): R {
  const given = forUsersCode(value);
  try {
    return use(given);
  } catch (cause) {
    if (!isObject(given) || !shared.lookAlikes.has(given) || !isTypeError(cause)) throw cause;
    throw new TypeError(
      `This ${nameOf(given)} was changed after it was recorded, so your code was given a copy of it ` +
        `as it was, and threw: ${cause.message}\nA copy has no #private fields for its methods to ` +
        `read. Compare it with an equal instance, or ask for the very one with arg.same().`,
      { cause },
    );
  }
}

function isTypeError(error: unknown): error is TypeError {
  return isObject(error) && nameOf(error) === 'TypeError';
}

/** The innermost pair that keeps two values from being equal. */
export function innermostDifference(wanted: unknown, actual: unknown): [unknown, unknown] {
  const comparison = new Comparison(runner.equalityTesters());
  comparison.run(wanted, actual);
  return comparison.unequal ?? [wanted, actual];
}

/** Works from a list, not by recursion, so that depth is no limit. */
class Comparison {
  unequal: [unknown, unknown] | undefined;
  /** Why a part that was taken as equal could not be read. */
  doubt: string | undefined;
  private readonly pending: [unknown, unknown][] = [];
  /** Pairs taken as equal while their members are compared, which ends cycles. */
  private readonly assumed = new Map<object, Set<object>>();

  constructor(
    private readonly testers: readonly EqualityTester[],
    private readonly outer?: Comparison,
  ) {}

  run(a: unknown, b: unknown): boolean {
    for (let pair: (typeof this.pending)[0] | undefined = [a, b]; pair; pair = this.pending.pop()) {
      if (this.step(pair[0], pair[1])) continue;
      this.unequal = pair;
      return false;
    }
    return true;
  }

  /** A comparison that may fail without failing this one. */
  private readonly attempt = (a: unknown, b: unknown): boolean => {
    const inner = new Comparison(this.testers, this);
    const isEqual = inner.run(a, b);
    if (isEqual) this.doubt ??= inner.doubt;
    return isEqual;
  };

  private assumes(a: object, b: object): boolean {
    return this.assumed.get(a)?.has(b) === true || this.outer?.assumes(a, b) === true;
  }

  private step(first: unknown, second: unknown): boolean {
    const doubt = doubtOf(first, second);
    this.doubt ??= doubt;
    if (doubt !== undefined || Object.is(first, second)) return true;
    if (isMatcher(first) !== isMatcher(second)) {
      const [matcher, value] = isMatcher(first) ? [first, second] : [second, first];
      return Boolean(
        withUsersView(value, (given) =>
          (matcher as WithTesters).asymmetricMatch(given, [this.attempt]),
        ),
      );
    }
    const a = unwrapSpy(first);
    const b = unwrapSpy(second);
    if (Object.is(a, unwrapSpy(liveValue(b))) || Object.is(unwrapSpy(liveValue(a)), b)) return true;
    const verdict = this.usersVerdict(a, b);
    if (verdict !== undefined) return verdict;
    if (!isObject(a) || !isObject(b)) return false;
    if (this.assumes(a, b)) return true;
    this.assumed.set(a, (this.assumed.get(a) ?? new Set<object>()).add(b));
    return this.sameContents(a, b);
  }

  private usersVerdict(a: unknown, b: unknown): boolean | undefined {
    const { testers } = this;
    // A mock would answer a tester's questions with mocks, which are truthy.
    if (testers.length === 0 || doubleOf(a)?.kind === 'mock' || doubleOf(b)?.kind === 'mock')
      return undefined;
    const context = { equals: (x: unknown, y: unknown) => quietly(() => this.attempt(x, y)) };
    for (const tester of testers) {
      const verdict = withUsersView(b, (given) =>
        unrecorded(() => tester.call(context, given, a, testers)),
      );
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  }

  private sameContents(a: object, b: object): boolean {
    const compared = comparedContents(a, b);
    if (!compared) return false;
    const [inA, inB] = compared;
    const { kind } = inA;
    if (kind.equals) return kind.equals(a, b);
    if ((inA.whole ?? inB.whole) !== undefined) {
      if (!isSame(WHOLE, inA.whole, inB.whole)) return false;
      if (!inA.keys.some(isPrivateKey) || !inB.keys.some(isPrivateKey)) return true;
      this.pending.push([inA.values, inB.values]);
      return true;
    }
    if (kind.collection?.form === 'list' || kind.collection?.isOrdered)
      this.pending.push([[...(inA.items?.keys() ?? [])], [...(inB.items?.keys() ?? [])]]);
    // A collection of the user's own may show its items in no other way.
    if (
      !kind.collection &&
      !kind.parts &&
      isIterable(a) &&
      isIterable(b) &&
      !isToldByPrivateFields(b, inB)
    )
      this.pending.push([[...a], withUsersView(b, (given) => [...(given as Iterable<unknown>)])]);

    let hasSameKeys = true;
    const onlyInA: Item[] = [];
    const onlyInB: Item[] = [];
    eachSlot(inA, inB, (key, isItem, x, y) => {
      if (x !== MISSING && y !== MISSING) this.pending.push([x, y]);
      else if (isItem && y === MISSING) onlyInA.push([key, x]);
      else if (isItem) onlyInB.push([key, y]);
      else hasSameKeys &&= x === MISSING && kind.optional?.includes(key as Key) === true;
    });
    // Items whose keys are objects, or matchers, may equal others in any order.
    return (
      hasSameKeys &&
      onlyInA.length === onlyInB.length &&
      (onlyInA.length === 0 || pairUp(onlyInA, onlyInB, this.attempt) !== undefined)
    );
  }
}

interface WithTesters {
  asymmetricMatch(value: unknown, testers: unknown[]): unknown;
}
