import { runInNewContext } from 'node:vm';
import { arg, Mega, mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { computed, reactive, readonly, ref } from 'vue';
import { contentsOf, contentsWithin } from '../../src/values/contents.js';
import { Snapshot } from '../../src/values/copy.js';
import { liveValue } from '../../src/values/origin.js';
import { argumentDifferences } from '../../src/values/difference.js';
import { argumentsMatch, matches } from '../../src/values/equality.js';
import { pairUp } from '../../src/values/pairing.js';
import { argumentsText, itemPath, valueText } from '../../src/values/print.js';

const range = (length) => Array.from({ length }, (_, i) => i);
const wide = (length) => Object.fromEntries(range(length).map((i) => [`k${i}`, i]));
const copy = (value): any => new Snapshot().copy(value);
const hidden = (value) => Object.defineProperty({ a: 1 }, 'h', { value, configurable: true });
const throwing = () => new Proxy({}, { ownKeys: () => expect.fail('trap') });

function form(...pairs) {
  const data = new FormData();
  for (const [name, value] of pairs) data.append(name, value);
  return data;
}

class Bag {
  #items;
  constructor(...items) {
    this.#items = items;
  }
  [Symbol.iterator]() {
    return this.#items.values();
  }
}

describe('contents', () => {
  test.each([
    ['an object', wide(3), 3],
    ['an array', range(3), 3],
    ['a long array', range(2000), 2000],
    ['a long array with holes', Object.assign([], { 5000: 1 }), 1],
    ['a map', new Map(Object.entries(wide(3))), 3],
    ['a set', new Set(range(3)), 3],
    ['headers', new Headers(wide(3) as any), 3],
    ['bytes', new Uint8Array(256), 3],
    ['a proxy of an array', new Proxy(range(3), {}), 3],
  ])('%s is read only where there is room', (_, value, size) => {
    expect(contentsWithin(value, size).size).toBe(size);
    expect(contentsWithin(value, size - 1)).toBeUndefined();
  });

  test('a wide object is not listed again to learn that it is too wide', () => {
    const ownKeys = vi.fn(Reflect.ownKeys);
    const target = wide(1001);
    const value = new Proxy(target, { ownKeys });
    const { kind } = contentsOf(value);
    ownKeys.mockClear();
    expect(contentsWithin(value, 1000, kind)).toBeUndefined();
    expect(ownKeys).not.toHaveBeenCalled();
    delete target.k1000;
    expect(contentsWithin(value, 1000, kind).size).toBe(1000);
  });

  test('a buffer that was transferred is empty', () => {
    const bytes = Uint8Array.of(1);
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    expect(contentsOf(bytes).whole).toEqual(new Uint8Array());
  });
});

describe('a copy', () => {
  test('keeps circles and shared objects', () => {
    const shared = { n: 1 };
    const value: any = { a: shared, b: new Map([[shared, shared]]) };
    value.self = value;
    const { a, b, self } = copy(value);
    expect([a === shared, b.get(a) === a, self.a === a]).toEqual([false, true, true]);
    expect([liveValue(a) === shared, liveValue(self) === value]).toEqual([true, true]);
  });

  test('keeps getters unrun, hidden keys hidden, holes, and a key named __proto__', () => {
    const get = vi.fn();
    const value = Object.defineProperties(JSON.parse('{ "__proto__": 1 }'), {
      got: { get, enumerable: true, configurable: true },
    });
    expect(Object.getOwnPropertyDescriptors(copy(value))).toEqual(
      Object.getOwnPropertyDescriptors(value),
    );
    expect(Object.keys(copy(value))).toEqual(['__proto__', 'got']);
    expect(get).not.toHaveBeenCalled();
    expect([Object.keys(copy(hidden(2))), copy(hidden(2)).h]).toEqual([['a'], 2]);
    const list = Object.defineProperty(Object.assign([], { 1: 1, length: 3 }), 'h', { value: 2 });
    expect([Object.keys(copy(list)), copy(list).length, copy(list).h]).toEqual([['1'], 3, 2]);
  });

  test('takes a thousand values, the nearest first, and keeps the rest by reference', () => {
    const [fits, tooLong] = [range(1000), range(1001)];
    expect([copy(fits) === fits, copy(tooLong) === tooLong]).toEqual([false, true]);
    const value = [[range(600)], range(600)];
    const [[far], near] = copy(value);
    expect([far === value[0][0], near === value[1]]).toEqual([true, false]);
  });

  test("is made of another realm's data, and of an object with an in-place spy", () => {
    const foreign = runInNewContext('({ list: [new Map([[1, new Date(0)]])] })');
    expect(copy(foreign).list[0].get(1)).toStrictEqual(new Date(0));
    const watched = spy.inPlace({ n: 1 });
    const kept = copy(watched);
    watched.n = 2;
    expect(kept).toStrictEqual({ n: 1 });
  });

  test('is made of a date under fake timers', () => {
    vi.useFakeTimers();
    const date = new Date(5);
    const kept = copy(date);
    vi.useRealTimers();
    expect([kept === date, kept.getTime()]).toEqual([false, 5]);
  });

  test('of a result is made afresh', () => {
    const grow = spy((list, other) => (list.push(1), other.push(2), [list, other]));
    grow([], []);
    expect(Mega(grow).lastCall).toMatchObject({ args: [[], []], outcome: { value: [[1], [2]] } });
  });
});

describe('equality', () => {
  const circle = (n) => ((it: any) => (it.self = it))({ n });
  test.each<[string, unknown, unknown, boolean]>([
    ['circles', circle(1), circle(1), true],
    ['other circles', circle(1), circle(2), false],
    ['a key that only the actual value has', {}, { a: 1 }, false],
    ['a key that only the wanted value has', { a: 1 }, {}, false],
    ['keys in another order', { a: 1, b: 2 }, { b: 2, a: 1 }, true],
    ['hidden keys', hidden(1), hidden(2), true],
    [
      'a getter, by its value',
      { a: 1 },
      {
        get a() {
          return 1;
        },
      },
      true,
    ],
    ['a hole and undefined', [undefined], new Array(1), true],
    ['an array and an object', [], { length: 0 }, false],
    ['a primitive and its box', 1, Object(1), false],
    ['invalid dates', new Date(NaN), new Date(NaN), true],
    ['patterns with other flags', /a/g, /a/i, false],
    ['a buffer and a typed array', Buffer.of(1), Uint8Array.of(1), false],
    ['bytes of two lengths', Buffer.of(1), Buffer.of(1, 0), false],
    [
      'maps of two sizes',
      new Map([[1, 1]]),
      new Map([
        [1, 1],
        [2, 2],
      ]),
      false,
    ],
    ['maps whose keys are equal objects', new Map([[{}, 1]]), new Map([[{}, 1]]), true],
    ['maps whose equal keys have other values', new Map([[{}, 1]]), new Map([[{}, 2]]), false],
    ['a map with undefined and one without', new Map([[1, undefined]]), new Map(), false],
    ['a set of matchers', new Set([arg.int(), 1]), new Set([1, 2]), true],
    ['a cause that is not asked for', new Error('a'), new Error('a', { cause: 1 }), true],
    ['a cause that is missing', new Error('a', { cause: 1 }), new Error('a'), false],
    ['the errors of aggregates', new AggregateError([1]), new AggregateError([2]), false],
    ['exceptions of the DOM', new DOMException('a'), new DOMException('b'), false],
    ['forms in another order', form(['a', '1'], ['b', '2']), form(['b', '2'], ['a', '1']), false],
    [
      'a field twice and one with a comma',
      form(['a', '1'], ['a', '2']),
      form(['a', '1, 2']),
      false,
    ],
    [
      'URLs that differ in an empty query',
      new URL('https://a.example/?'),
      new URL('https://a.example/'),
      false,
    ],
    ['iterables with private items', new Bag(1), new Bag(1), true],
    ['iterables with other private items', new Bag(1), new Bag(2), false],
    ['a reactive object, as it shows its refs', { n: 1 }, reactive({ n: ref(1) }), true],
    [
      'a read-only view of a reactive map',
      new Map([[1, 2]]),
      readonly(reactive(new Map([[1, 2]]))),
      true,
    ],
    ['computed refs', computed(() => 1), computed(() => 2), false],
    ['a ref and a plain object', { value: 1 }, ref(1), false],
    ['proxies whose traps throw', throwing(), throwing(), false],
    ['a matcher on the actual side', 1, arg.int(), true],
  ])('of %s', (_, wanted, actual, verdict) => expect(matches(wanted, actual)).toBe(verdict));

  test('has no limit of depth', () => {
    const chain = (end) => range(20_000).reduce((next) => ({ next }), end);
    expect([matches(chain(1), chain(1)), matches(chain(1), chain(2))]).toEqual([true, false]);
  });

  test.each([
    [[1], [1, undefined], true],
    [[1, undefined], [1], true],
    [[1, arg.any()], [1], false],
    [[1], [1, 2], false],
  ])('of the arguments %o and %o', (wanted, actual, verdict) =>
    expect(argumentsMatch(wanted, actual)).toBe(verdict),
  );
});

describe('differences', () => {
  const brief = (wanted, actual) =>
    argumentDifferences(wanted, actual).map((each) => Object.values(each).join(' | '));
  const nested = (depth, end) => range(depth).reduce((a) => ({ a }), end);
  const long = 'x'.repeat(200);

  test.each([
    [[1, 2], [1], ['argument 2 | 2 | (absent)']],
    [[undefined], [], []],
    [[[1]], [[1, 2]], ['argument 1[1] | (absent) | 2']],
    [[[1]], [[1, undefined]], ['argument 1 | [1] | [1, undefined]']],
    [[{ a: 1 }], [[1]], ['argument 1 | { a: 1 } | [1]']],
    [[{ a: arg.int() }], [{ a: {} }], ['argument 1.a | arg.int() | {}']],
    [
      [{ 'a\n': () => {} }],
      [{ 'a\n': () => {} }],
      [String.raw`argument 1["a\n"] | [Function a\n] | [Function a\n] (another one)`],
    ],
    [[`${long}a`], [`${long}b`], [`argument 1 | '…${'x'.repeat(20)}a' | '…${'x'.repeat(20)}b'`]],
    [
      [
        new Map([
          [0, long],
          [1, 1],
        ]),
      ],
      [
        new Map([
          [0, long],
          [1, 2],
        ]),
      ],
      ['argument 1.get(1) | 1 | 2'],
    ],
    [[Buffer.alloc(60)], [Buffer.alloc(60).fill(7, 59)], ['argument 1, byte 59 | 0 | 7']],
    [
      [new Error(`${long}a`)],
      [new Error(`${long}b`)],
      [expect.stringMatching(/^argument 1.message \| '…x+a' \| '…x+b'$/)],
    ],
    [
      [new URL(`https://a.example/?${long}a`)],
      [new URL(`https://a.example/?${long}b`)],
      [expect.stringMatching(/^argument 1.search \| '…x+a'/)],
    ],
    [
      [new RegExp(`${long}a`)],
      [new RegExp(`${long}b`)],
      [expect.stringMatching(/^argument 1 \| '…x+a\/'/)],
    ],
    [[nested(13, 1)], [nested(13, 2)], [`argument 1${'.a'.repeat(12)} | { a: 1 } | { a: 2 }`]],
  ])('are told by their paths (%#)', (wanted, actual, lines) =>
    expect(brief(wanted, actual)).toEqual(lines),
  );

  test('stop at eight', () => expect(brief([range(20)], [[]])).toHaveLength(8));
});

describe('printing', () => {
  const circle: any = { a: 1 };
  circle.self = circle;
  const caused = new Error('a');
  caused.cause = caused;

  test.each<[unknown, string, object?]>([
    [`it's\n\\`, String.raw`'it\'s\n\\'`],
    ['x'.repeat(30), `'${'x'.repeat(23)}…' (30 chars)`, { size: 5 }],
    [[-0, 1n, Symbol('a'), null], '[-0, 1n, Symbol(a), null]'],
    [circle, '{ a: 1, self: [Circular] }'],
    [caused, `Error('a') { cause: [Circular] }`],
    [[[[[[1]]]]], '[[[[[Array]]]]]'],
    [[Object.assign(new Error('a'), { n: 1 })], `[Error('a')]`, { depth: 1 }],
    [
      new (class Refused extends Error {
        name = 'Refused';
      })(),
      'Refused()',
    ],
    [Object.assign([], { 1: 1 }), '[<empty>, 1]'],
    [
      {
        'a-b': 1,
        get c() {
          return expect.fail('ran');
        },
      },
      `{ 'a-b': 1, c: [Getter] }`,
    ],
    [hidden(1), '{ a: 1 }'],
    [Object.assign(new Bag(), { [Symbol('own')]: 1 }), 'Bag { #items: [] }'],
    [[class Cart {}, new Map()], '[[class Cart], Map {}]'],
    [range(1e5), '[0, 1, 2, 3, … 99996 more]', { size: 10 }],
    [new Set(range(1e5)), 'Set { 0, 1, 2, 3, … 99996 more }', { size: 10 }],
    [wide(3000), '{ k0: 0, k1: 1, … 2998 more }', { size: 10 }],
    [{ a: [1, 2], b: 3 }, '{\n  a: [1, 2],\n  b: 3\n}', { wrapAt: 10 }],
    [[throwing()], '[[unreadable]]'],
    [
      [expect.stringContaining('a'), expect.anything(), { asymmetricMatch() {} }],
      `[StringContaining('a'), Anything, Object()]`,
    ],
    [[spy({ a: 1 }), mock.fn(undefined, { name: 'send' })], '[{ a: 1 }, [mock send]]'],
  ])('gives code within its bounds (%#)', (value, text, bounds) =>
    expect(valueText(value, bounds)).toBe(text),
  );

  test('a wide object again shows what it holds now', () => {
    const value = wide(3000);
    const text = () => valueText(value, { size: 10 });
    expect([text(), text()]).toEqual(Array(2).fill('{ k0: 0, k1: 1, … 2998 more }'));
    delete value.k0;
    expect(text()).toBe('{ k1: 1, k2: 2, … 2997 more }');
  });

  test('arguments are as deep as a value', () =>
    expect(argumentsText([1, [[[[2]]]]])).toBe('1, [[[[2]]]]'));

  test("an item's path follows its collection", () =>
    expect(
      [new Map(), new Set()].flatMap((it) => [itemPath(it, 'a'), itemPath(it, 'a', 0)]),
    ).toEqual([`.get('a')`, '.keys()[0]', `.has('a')`, '.values()[0]']));
});

test.each([
  [['ab', 'a'], 'ab', ['b', 'a']],
  [['abc', 'ab', 'a'], 'abc', ['c', 'b', 'a']],
  [['b'], 'ab', ['b']],
  [['a', 'a'], 'ab', undefined],
  [['a', 'a'], 'a', undefined],
])('%o are paired with %s', (wanted, letters, partners) =>
  expect(pairUp(wanted, [...letters], (want, letter) => want.includes(letter))).toEqual(partners),
);
