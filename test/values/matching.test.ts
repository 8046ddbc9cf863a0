import { arg, Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';
import { Cart } from '../support/cart.js';

function matches(expected, actual) {
  const fn = mock.fn();
  fn({ deep: [actual] });
  return Mega(fn).calledWith({ deep: [expected] });
}

const shared = { id: 1 };
const cart = new Cart();
const pattern = /a/g;

test.each<[string, any, unknown[], unknown[]]>([
  ['any', arg.any(), [1, null], []],
  ['any(String)', arg.any(String), ['a'], [1]],
  ['any(Object)', arg.any(Object), [{}, []], [null, 'a']],
  ['any(Cart)', arg.any(Cart), [cart, mock(Cart)], [{}]],
  ['number', arg.number({ gt: 0, lte: 1 }), [0.5, 1], [0, 2, NaN, '1']],
  ['int', arg.int({ gte: 1, lt: 3 }), [1, 2], [1.5, 3, 0]],
  ['matching', arg.matching(pattern), ['a', 'a', 'ba'], ['b', ['a']]],
  ['containing a string', arg.containing('ea'), ['tea'], ['t', ['ea']]],
  ['containing items', arg.containing([arg.int(), 'b']), [['b', 1, 2]], [['b'], 'b']],
  [
    'containing members',
    arg.containing({ a: { b: 1 } }),
    [{ a: { b: 1 }, c: 2 }],
    [{ a: { b: 1, c: 2 } }, null],
  ],
  [
    'containing entries',
    arg.containing(new Map([['a', 1]])),
    [
      new Map([
        ['a', 1],
        ['b', 2],
      ]),
    ],
    [new Map(), {}],
  ],
  ['same', arg.same(shared), [shared, spy(shared)], [{ id: 1 }]],
  ['that', arg.that((n: number) => n > 1), [2], [1]],
])('arg.%s works at depth, and inside expect', (_, matcher, yes, no) => {
  for (const value of yes) expect(matches(matcher, value)).toBe(true);
  for (const value of no) expect(matches(matcher, value)).toBe(false);
  expect([yes[0]]).toEqual([matcher]);
  for (const value of no) expect([value]).not.toEqual([matcher]);
});

test.each<[string, unknown, unknown, boolean]>([
  ["Vitest's matchers", expect.objectContaining({ a: expect.any(Number) }), { a: 1, b: 2 }, true],
  [
    'maps inside them',
    expect.objectContaining({ a: new Map([[1, 1]]) }),
    { a: new Map([[1, 2]]) },
    false,
  ],
  ['a key that is undefined', { a: undefined }, {}, true],
  ['array lengths', [1], [1, undefined], false],
  ['errors of two classes', new TypeError('x'), new RangeError('x'), false],
  [
    'errors with two codes',
    Object.assign(new Error('x'), { code: 1 }),
    Object.assign(new Error('x'), { code: 2 }),
    false,
  ],
  ['URLs', new URL('https://a.example'), new URL('https://b.example'), false],
  ['headers', new Headers({ a: '1' }), new Headers({ a: '2' }), false],
  ['buffers', Uint8Array.of(1).buffer, Uint8Array.of(2).buffer, false],
  ['promises', Promise.resolve(1), Promise.resolve(2), false],
  ['sets of objects', new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }]), true],
  ['a spy and its target', cart, spy(cart), true],
  ['two mocks', mock(Cart), mock(Cart), false],
  ['a mock and an empty object', {}, mock(), false],
])('compares %s', (_, expected, actual, verdict) => {
  expect(matches(expected, actual)).toBe(verdict);
});

test('does not use up an iterator', () => {
  const numbers = [1, 2].values();
  expect(matches([1, 2].values(), numbers)).toBe(false);
  expect([...numbers]).toEqual([1, 2]);
});

test.each([
  [() => arg.any(undefined), /must be a class/],
  [() => arg.number({ min: 1 } as any), /no option 'min'/],
  [() => arg.matching('a' as any), /must be a RegExp/],
  [() => arg.containing(new Date()), /object of wanted members/],
  [() => matches(arg.that((async () => false) as any), 1), /returned a promise/],
])('a matcher that would match too much is refused (%#)', (use, message) => {
  expect(use).toThrow(message);
});

test('a revoked proxy equals only itself', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect([matches({}, proxy), matches(proxy, proxy)]).toEqual([false, true]);
  expect(spy({ proxy }, { deep: true }).proxy === proxy).toBe(true);
});
