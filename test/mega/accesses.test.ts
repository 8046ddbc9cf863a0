import { arg, ForbiddenAccessError, Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../support/cart.js';
import { here, thrown } from '../support/here.js';

describe.each([
  ['a spy', () => spy(new Cart())],
  ['an in-place spy', () => spy.inPlace(new Cart())],
  ['a mock', () => mock(Cart)],
])('on %s', (_, make) => {
  test('reads, writes and touches are told apart', () => {
    const cart = make();
    const it = Mega(cart);
    expect([it.untouched(), it.unread]).toEqual([true, ['items', 'discount', 'onClick']]);
    cart.items;
    cart.discount = 0.1;
    cart.onClick('buy');
    expect([it.read('items'), it.read('discount'), it.read('onClick')]).toEqual([
      true,
      false,
      false,
    ]);
    expect([it.written('discount'), it.written('items')]).toEqual([true, false]);
    expect([
      it.written('discount', arg.number({ lt: 1 })),
      it.written('discount', undefined),
    ]).toEqual([true, false]);
    expect([it.touched('onClick'), it.touched('total'), it.untouched()]).toEqual([
      true,
      false,
      false,
    ]);
    expect([it.onlyTouched('items', 'discount', 'onClick'), it.onlyTouched('items')]).toEqual([
      true,
      false,
    ]);
    expect(Mega.lastAssertionError.message).toMatch(
      /set Cart.discount = 0.1 +test\/mega\/accesses/,
    );
    expect([it.unread, it.writes('discount')[0].value]).toEqual([['discount'], 0.1]);
  });

  test('forbid throws at the offending line, before the write', () => {
    const cart = make();
    Mega(cart).forbid('discount', 'pay');
    const [error, line] = [thrown(() => (cart.discount = 1)), here()];
    expect(error).toBeInstanceOf(ForbiddenAccessError);
    expect(error.message).toContain(`accesses.test.ts:${line}:`);
    expect(Mega(cart.pay).notCalled()).toBe(true);
    expect(() => cart.pay(7)).toThrow('call Cart.pay(7)');
    expect(cart).not.toEqual(expect.objectContaining({ items: 1 }));
    Mega(cart).clear();
  });

  test('onAccess hears each event once, as it happens, until stopped', () => {
    const cart = make();
    const heard = [];
    const stop = Mega(cart).onAccess((event) => {
      cart.items;
      heard.push([event.kind, event.key, new Error().stack.includes('culprit')]);
    });
    (function culprit() {
      cart.discount = 1;
      cart.onClick('buy');
    })();
    cart.pay;
    stop();
    cart.discount;
    expect(heard).toEqual([
      ['set', 'discount', true],
      ['call', 'onClick', true],
      ['get', 'pay', false],
    ]);
  });
});

test('probes of missing keys are recorded, but are no touch', async () => {
  const cart = spy(new Cart());
  await cart;
  Object.prototype.toString.call(cart);
  expect(Mega(cart).events.map((event) => event.key)).toEqual(['then', Symbol.toStringTag]);
  expect(Mega(cart).untouched()).toBe(true);
  (cart as any).misspelt;
  expect(Mega(cart).untouched()).toBe(false);
});

test('an array index may be given as a number', () => {
  const list = spy(['a']);
  list[0];
  expect([Mega(list).read(0), Mega(list).events[0].path]).toEqual([true, 'Array[0]']);
});

test('clear on a method leaves the rest, and reset forgets stubs too', () => {
  const cart = spy(new Cart());
  Mega(cart.addAll).returns(9);
  cart.add('a').addAll([]);
  Mega(cart.add).clear();
  expect([Mega(cart.add).callCount, Mega(cart.addAll).callCount, cart.addAll([])]).toEqual([
    0, 1, 9,
  ]);
  expect([Mega(cart).reset().untouched(), cart.addAll([])]).toEqual([true, 1]);
});

test('freezing is a touch, but no write', () => {
  const it = Object.freeze(spy({ a: 1 }));
  expect([Mega(it).touched('a'), Mega(it).written('a')]).toEqual([true, false]);
});
