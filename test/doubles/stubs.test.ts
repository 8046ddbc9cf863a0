import { arg, Mega, mock, SequenceSpentError, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../support/cart.js';

describe.each([
  ['a spy', () => spy(new Cart())],
  ['a mock', () => mock(Cart)],
])('stubs on %s', (_, make: () => any) => {
  test.each([
    ['plain', (it) => it],
    ['after when', (it) => it.when(arg.any(Array))],
  ])('every verb answers, %s', async (_, narrow) => {
    const cart = make();
    const stub = () => narrow(Mega(cart.addAll));
    const error = new Error('no');
    stub().returns(1);
    expect(cart.addAll([])).toBe(1);
    stub().returnsSequence([2, 3]);
    expect([cart.addAll([]), cart.addAll([])]).toEqual([2, 3]);
    stub().resolves(4);
    await expect(cart.addAll([])).resolves.toBe(4);
    stub().rejects(error);
    await expect(cart.addAll([])).rejects.toBe(error);
    stub().throws(error);
    expect(() => cart.addAll([])).toThrow(error);
    stub().runs((items) => items.length);
    expect(cart.addAll(['a'])).toBe(1);
    cart.items = ['x', 'y'];
    stub().useRealLogic();
    expect(cart.addAll([])).toBe(2);
  });

  test('the newest matching when wins, then the newest plain stub', () => {
    const cart = make();
    Mega(cart.onClick)
      .when(expect.any(String))
      .returns('string')
      .when('a')
      .returns('a')
      .returns('old')
      .returns('new');
    expect(['a', 'b', 1].map((it) => cart.onClick(it))).toEqual(['a', 'string', 'new']);
    expect(() => Mega(cart).verifyStubsUsed()).toThrow(
      /1 stub that never answered.*\n.*returns\('old'\) +test/,
    );
  });

  test('on an async method, returns resolves and throws rejects', async () => {
    const cart = make();
    Mega(cart.pay).when(1).returns({ paid: 0 }).when(2).throws(new Error('no'));
    await expect(cart.pay(1)).resolves.toEqual({ paid: 0 });
    await expect(cart.pay(2)).rejects.toThrow('no');
    Mega(cart).verifyStubsUsed();
  });

  test('a spent sequence throws', () => {
    const cart = make();
    Mega(cart.addAll).returnsSequence([1]);
    cart.addAll([]);
    expect(() => cart.addAll([])).toThrow(SequenceSpentError);
    Mega(cart.addAll).clear();
  });
});

test('where no stub matches, a spy is real and a mock gives undefined', async () => {
  const [spied, mocked] = [spy(new Cart()), mock(Cart)];
  for (const cart of [spied, mocked]) Mega(cart.pay).when(1).resolves({ paid: 0 });
  expect([await spied.pay(2), await mocked.pay(2)]).toEqual([{ paid: 2 }, undefined]);
});

test('useRealLogic says why it cannot run', () => {
  expect(() => Mega(mock<any>().save).useRealLogic()).toThrow(
    /no real logic.*runs\(implementation\)/,
  );
  const [cart, map] = [mock(Cart), mock(Map)];
  Mega(cart.add).useRealLogic();
  Mega(map.get).useRealLogic();
  expect(() => cart.add('tea')).toThrow(
    /Cart.add on a mock: it needs #private fields.*spy\(instance\)/,
  );
  expect(() => map.get(1)).toThrow(/spy\(instance\)/);
});

describe('a mock from outside the tests', () => {
  const cart = mock(Cart, { discount: 1 });
  Mega(cart.addAll).returnsSequence([1, 2]);
  cart.add('outer');

  test.each([1, 2])('starts test %i with only what the outer scope did', () => {
    expect([cart.addAll([]), cart.discount, Mega(cart.add).callCount]).toEqual([1, 1, 1]);
    expect(() => Mega(cart.add).verifyNoOtherCalls()).toThrow('outer');
    Mega(cart.add).verify('outer').once();
    Mega(cart).reset();
    expect(Mega(cart).untouched()).toBe(true);
    Mega(cart.addAll).returns(9);
    cart.discount = 2;
    Mega(cart).forbid('add');
  });
});
