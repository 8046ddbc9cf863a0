import { Mega, mock, spy } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { Cart } from '../../support/cart.js';
import { thrown } from '../../support/here.js';

test("a function double is one of the runner's mocks, named by its path", () => {
  const add: any = mock(Cart).add;
  expect([vi.isMockFunction(add), add.getMockName(), Mega(add).events]).toEqual([
    true,
    'Cart.add',
    [],
  ]);
});

test('an object double is none', () => {
  expect(spy<any>({})._isMockFunction).toBeUndefined();
});

test('calls hold the live arguments', () => {
  const [fn, item] = [mock.fn<any>(), { id: 1 }];
  fn(1);
  fn(item, 2);
  expect(fn.mock.calls).toEqual([[1], [item, 2]]);
  expect(fn.mock.lastCall[0]).toBe(item);
});

test.each(['contexts', 'instances'])('%s are the receivers, and what new made', (list) => {
  const fn: any = spy(function () {});
  const owner = { fn };
  owner.fn();
  const made = new fn();
  expect(fn.mock[list].map((it) => [owner, made].indexOf(it))).toEqual([0, 1]);
});

test('the order of calls spans doubles', () => {
  const [first, second] = [mock.fn(), mock.fn()];
  first();
  second();
  expect(first).toHaveBeenCalledBefore(second as any);
  expect(second).not.toHaveBeenCalledBefore(first as any);
});

test('results tell a return, a throw and a call that is running', () => {
  const [item, error] = [{ id: 1 }, new Error('no')];
  const fn = mock.fn<any>(() => fn.mock.results);
  Mega(fn).once().returns(item).once().throws(error);
  fn();
  thrown(fn);
  const results = fn();
  expect(results).toStrictEqual([
    { type: 'return', value: item },
    { type: 'throw', value: error },
    { type: 'incomplete', value: undefined },
  ]);
  expect(results[0].value).toBe(item);
});

test('the result of an async call is its promise, which settles apart', async () => {
  const fn = mock.fn<any>();
  Mega(fn).once().resolves(1).rejects('no');
  const promises = [fn(), fn()];
  await Promise.allSettled(promises);
  expect(fn.mock.results.map(({ type, value }) => [type, value instanceof Promise])).toEqual([
    ['return', true],
    ['return', true],
  ]);
  expect(fn.mock.settledResults).toEqual([
    { type: 'fulfilled', value: 1 },
    { type: 'rejected', value: 'no' },
  ]);
});

test.each([
  ['mockReturnValue', 'returns(value)'],
  ['mockReturnValueOnce', 'once().returns(value)'],
  ['mockResolvedValue', 'resolves(value)'],
  ['mockResolvedValueOnce', 'once().resolves(value)'],
  ['mockRejectedValue', 'rejects(error)'],
  ['mockRejectedValueOnce', 'once().rejects(error)'],
  ['mockImplementation', 'runs(implementation)'],
  ['mockImplementationOnce', 'once().runs(implementation)'],
  ['mockThrow', 'throws(error)'],
  ['mockThrowOnce', 'once().throws(error)'],
  ['mockReturnThis', 'returnsThis()'],
  ['withImplementation', 'runs(implementation)'],
  ['getMockImplementation', 'calls'],
  ['mockName', 'calls, and give the double a name in its options'],
  ['mockClear', 'clear()'],
  ['mockReset', 'reset()'],
  ['mockRestore', 'reset(), or stop() on the handle of its patch'],
])('%s() names ours: %s', (theirs, ours) => {
  expect(() => mock.fn()[theirs]()).toThrow(
    new TypeError(`fn is a megaspy double, which has no ${theirs}(). Use Mega(double).${ours}.`),
  );
});

test('a name that no runner has is a member like any other', () => {
  expect(String(mock.fn<any>().mockClearOnce)).toBe('[mock fn.mockClearOnce]');
});
