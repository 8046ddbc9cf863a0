import { arg, Mega, MegaAssertionError, mock, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import { Cart } from '../support/cart.js';
import { here, thrown } from '../support/here.js';

describe.each([
  ['mock.fn', () => mock.fn()],
  ['a spy', () => spy((...args) => args)],
  ['vi.fn', () => vi.fn()],
])('the call checks on %s', (_, make: () => any) => {
  const after = (...calls): any => {
    const fn = make();
    for (const args of calls) fn(...args);
    return Mega(fn);
  };

  test('count', () => {
    const answers = (it) => [
      it.called(),
      it.notCalled(),
      it.calledOnce(),
      it.calledTimes(2),
      it.callCount,
    ];
    expect(answers(after())).toEqual([false, true, false, false, 0]);
    expect(answers(after([]))).toEqual([true, false, true, false, 1]);
    expect(answers(after([], []))).toEqual([true, false, false, true, 2]);
  });

  test('compare arguments', () => {
    const it = after([1], [2, undefined]);
    expect([it.calledWith(1), it.calledWith(2), it.calledWith(1, undefined)]).toEqual([
      true,
      true,
      true,
    ]);
    expect([it.calledWith(), it.calledWith(3), it.calledWith(1, arg.any())]).toEqual([
      false,
      false,
      false,
    ]);
    expect([it.lastCalledWith(2), it.lastCalledWith(1), after().lastCalledWith()]).toEqual([
      true,
      false,
      false,
    ]);
    expect([
      it.calledOnceWith(1),
      after([1]).calledOnceWith(1),
      after([1]).calledOnceWith(2),
    ]).toEqual([false, true, false]);
    expect(it.lastCall.args).toEqual([2, undefined]);
  });

  test('find runs of calls', () => {
    const it = after([1], [2], [3]);
    expect([it.hasCalls([[2], [3]]), it.hasCalls([[1], [3]]), it.hasCalls([[3], [2]])]).toEqual([
      true,
      false,
      false,
    ]);
    expect(it.hasCalls([[3], [1]], { anyOrder: true })).toBe(true);
    expect(it.hasCalls([[1], [1]], { anyOrder: true })).toBe(false);
    expect(it.hasCalls([[arg.any()], [arg.int({ lt: 3 })], [1]], { anyOrder: true })).toBe(true);
  });

  test('order first calls, also against a vi.fn', () => {
    const [first, second, third] = [make(), vi.fn(), make()];
    expect(Mega(first).calledBefore(second)).toBe(false);
    [first, second, third, first].forEach((fn) => fn());
    expect([Mega(first).calledBefore(second), Mega(first).calledBefore(third)]).toEqual([
      true,
      true,
    ]);
    expect([Mega(third).calledBefore(second), Mega(third).calledBefore(first)]).toEqual([
      false,
      false,
    ]);
    expect(first).toHaveBeenCalledBefore(second);
    expect(third).toHaveBeenCalledAfter(second);
  });

  test('verify', () => {
    const it = after([1], [1], [2]);
    const passes = (name, count) => {
      try {
        return (it.verify(1)[name](count), true);
      } catch (error) {
        return error instanceof MegaAssertionError ? false : error;
      }
    };
    const across = (name) => [1, 2, 3].map((count) => passes(name, count));
    expect(across('times')).toEqual([false, true, false]);
    expect(across('atLeast')).toEqual([true, true, false]);
    expect(across('atMost')).toEqual([false, true, true]);
    expect(across('moreThan')).toEqual([true, false, false]);
    expect(across('lessThan')).toEqual([false, false, true]);
    expect([passes('once'), passes('never')]).toEqual([false, false]);
    expect(() => it.verifyNoOtherCalls()).toThrow(/1 call that no check.*\n\nUnverified:\n.*\(2\)/);
    it.verify(3).never();
    it.verify(2).once();
    it.verifyNoOtherCalls();
    it.verify().times(3);
  });
});

test('hasCalls in any order is not exponential', () => {
  const fn = mock.fn();
  for (let i = 0; i < 200; i++) fn(i);
  const looseFirst = Array.from({ length: 200 }, (_, i): [any] => [arg.int({ lt: 200 - i })]);
  expect(Mega(fn).hasCalls(looseFirst, { anyOrder: true })).toBe(true);
  expect(Mega(fn).hasCalls([...looseFirst.slice(1), [0]], { anyOrder: true })).toBe(false);
});

describe('the reason for a false check', () => {
  test('has the wanted call, each actual one with its site, and a diff against the nearest', () => {
    const cart = spy(new Cart());
    const line = here();
    cart.add({ name: 'green tea', size: 2 }, 450);
    cart.add('cake');
    expect(Mega(cart.add).calledWith({ name: 'green tea', size: 3 }, arg.int())).toBe(false);
    const at = 'test/mega/calls.test.ts';
    expect(Mega.lastAssertionError.message.split('\n')).toEqual([
      'Cart.add was never called with these arguments; wanted at least once.',
      '',
      'Wanted:',
      "  Cart.add({ name: 'green tea', size: 3 }, arg.int())",
      '',
      'Actual, 2 calls:',
      `  1. Cart.add({ name: 'green tea', size: 2 }, 450)   ${at}:${line + 1}:10`,
      `  2. Cart.add('cake')                                ${at}:${line + 2}:10`,
      '',
      'Diff against call 1 (- wanted, + actual):',
      '  argument 1.size',
      '  - 3',
      '  + 2',
    ]);
    expect(Mega.lastAssertionError.stack).toContain(`\n    at ${import.meta.filename}:${line + 3}`);
  });

  test('is gone in the next test', () => {
    expect(Mega.lastAssertionError).toBeUndefined();
  });

  test('is built only when read, from the calls as they were', () => {
    const fn = mock.fn();
    const describeIt = vi.fn(() => 'Odd');
    Mega(fn).calledWith({ asymmetricMatch: () => false, toAsymmetricMatcher: describeIt });
    fn(1);
    expect(describeIt).not.toHaveBeenCalled();
    expect(Mega.lastAssertionError.message).toMatch(/fn\(Odd\)\n\nActual: no calls/);
  });

  test('stays short for many calls', () => {
    const fn = mock.fn();
    for (let i = 0; i < 1000; i++) fn(i);
    expect(thrown(() => Mega(fn).verify().once()).message).toMatch(
      /called 1,000 times; wanted once.*… 980 more/s,
    );
  });
});

test("Vitest's matchers work, and see live arguments", async () => {
  const cart = spy(new Cart());
  const items = ['a'];
  cart.addAll(items);
  items.push('b');
  await cart.pay(5);
  expect(cart.addAll).toHaveBeenCalledExactlyOnceWith(['a', 'b']);
  expect(cart.addAll).toHaveBeenLastCalledWith(arg.containing(['b']));
  expect(cart.addAll).toHaveReturnedWith(1);
  expect(cart.pay).toHaveResolvedWith({ paid: 5 });
  expect(() => expect(cart.add).toHaveBeenCalled()).toThrow('"Cart.add" to be called');
  expect(() => (cart.add as any).mockReturnValue(1)).toThrow('Use Mega(double).returns(value)');
});

test.each([
  [() => Mega({}), /needs a double, but got \{\}.*spy\(object\)/],
  [() => Mega(new Cart().add), /needs a double/],
  [() => Mega(undefined), /needs a double/],
  [() => Mega<any>(spy({})).called(), /recorded as an object.*Mega\(object.method\)/],
  [() => Mega<any>(mock.fn()).calledOnce('a'), /takes no arguments. Use calledOnceWith/],
  [() => Mega(mock.fn()).calledTimes(-1), /whole number/],
  [() => Mega(mock.fn()).verify().atLeast(undefined), /whole number/],
  [() => Mega<any>(mock.fn()).hasCalls(['a']), /array of arguments for each call/],
  [() => Mega(mock.fn()).calledBefore(() => {}), /calledBefore\(\) needs a double/],
  [() => Mega(vi.fn()).returns(1), /only check the calls of a vi.fn/],
])('bad input %# is explained', (use, message) => {
  expect(use).toThrow(message);
});

test("Vitest's printing of an argument does not touch it", () => {
  const doubles = [
    spy(new Cart()),
    spy([1]),
    mock({}, { strict: true }),
    mock(Cart),
    mock<any>().child,
  ];
  const fn = mock.fn();
  fn(...doubles);
  expect(fn).toHaveBeenCalledWith(...doubles);
  expect(doubles.map((double) => Mega<any>(double).untouched())).toEqual([
    true,
    true,
    true,
    true,
    true,
  ]);
  expect(() => expect(mock(Cart)).toBe(1)).toThrow('expected [mock Cart] to be 1');
  expect(spy({ run() {} })).toMatchInlineSnapshot(`
    {
      "run": [Function],
    }
  `);
});
