import { arg, Mega, mock, SequenceSpentError, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';
import { thrown } from '../../support/here.js';
import { innerTest, steady } from '../../support/lifetimes.js';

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

describe('once and times', () => {
  const shared = mock.fn();
  Mega(shared).once().returns('first').returns('later');

  test('queue in order, ahead of standing stubs', () => {
    const f = mock.fn();
    Mega(f)
      .when(1)
      .returns('one')
      .once()
      .returns('a')
      .when(2)
      .times(2)
      .returns('two')
      .returns('rest');
    expect([1, 1, 2, 2, 2].map((n) => f(n))).toEqual(['a', 'one', 'two', 'two', 'rest']);
  });

  test.concurrent.for([1, 2])('start afresh for concurrent test %i', async (_, { expect }) => {
    expect([shared(), await Promise.resolve(), shared()]).toEqual(['first', undefined, 'later']);
  });

  test('leave a spy real afterwards, and count in verifyStubsUsed', () => {
    const f = spy(() => 'real');
    Mega(f).times(2).returns('fake');
    f();
    expect(() => Mega(f).verifyStubsUsed()).toThrow(
      /times\(2\).returns\('fake'\).*answered only 1/,
    );
    expect([f(), f()]).toEqual(['fake', 'real']);
    Mega(f).verifyStubsUsed();
  });
});

test('a rejected promise may wait in a sequence', async () => {
  const f = mock.fn();
  Mega(f).returnsSequence([Promise.reject(new Error('a')), Promise.reject(new Error('b'))]);
  await expect(f()).rejects.toThrow('a');
  await new Promise((resolve) => setTimeout(resolve, 5));
  await expect(f()).rejects.toThrow('b');
});

test('times(0) names its remedy', () => {
  expect(() => Mega(mock.fn()).times(0)).toThrow(/1 or more.*verify\(\).never\(\)/);
});

test('a spent sequence says which call it is, and fails the test though it was caught', () => {
  const message = [
    "fn('b') is call 2 of a sequence that has only 1 value:",
    '  fn(…) returnsSequence([1])   <site>',
    'Add a value to the sequence, or use returns() or runs() for an answer that never runs out.',
  ].join('\n');
  const { errors } = innerTest(() => {
    const next = mock.fn();
    Mega(next).returnsSequence([1]);
    next('a');
    expect(steady(thrown(() => next('b')).message)).toBe(message);
  });
  expect(errors).toEqual([message]);
});

test('stubs are listed as they were written, oldest first', () => {
  const cart = mock<any>({}, { name: 'cart' });
  Mega(cart.add).when('tea').once().returnsThis();
  innerTest(() => {
    Mega(cart.pay).times(2).resolves(1);
    expect(steady(thrown(() => Mega(cart).verifyStubsUsed()).message)).toContain(
      '  cart.pay(…) times(2).resolves(1)   <site>',
    );
  });
  expect(steady(thrown(() => Mega(cart).verifyStubsUsed()).message)).toContain(
    "  cart.add('tea') once().returnsThis()   <site>",
  );
});

test("a member's stub does not answer for the function that it belongs to", () => {
  const get = mock.fn<any>('plain');
  Mega(get.cached).returns('cached');
  Mega(get).when(1).returns('one');
  expect([get(), get.cached(), get(1)]).toEqual(['plain', 'cached', 'one']);
});

test("a test's stub wins over an outer one, and ends with the test", () => {
  const next = mock.fn();
  Mega(next).returns('outer');
  innerTest(() => {
    Mega(next).returns('inner');
    expect(next()).toBe('inner');
  });
  expect(next()).toBe('outer');
});

test('a test goes on from where the outer scope left a sequence', () => {
  const next = mock.fn();
  Mega(next).returnsSequence([1, 2, 3]);
  next();
  innerTest(() => expect([next(), next()]).toEqual([2, 3]));
  expect(next()).toBe(2);
});

test('reset takes stubs away, and clear keeps them', () => {
  const next = mock.fn('given');
  Mega(next).returns('stubbed').clear();
  expect(next()).toBe('stubbed');
  Mega(next).reset();
  expect(next()).toBe('given');
});

test('a mock whose once() is spent gives a child mock, as if it had no stub', () => {
  const next = mock.fn();
  Mega(next).once().returns(1);
  expect([next(), String(next())]).toEqual([1, '[mock fn()]']);
});

test('an async function hands on the very promise that its stub gives', () => {
  const [load, promise] = [mock.fn(async () => 0), Promise.resolve(1)];
  Mega(load).returns(promise);
  expect(load()).toBe(promise);
});

describe('under new', () => {
  test('a stub that gives an object gives the instance', () => {
    const [Mocked, made] = [mock.class(Cart), new Cart()];
    Mega(Mocked).runs(() => made);
    expect(new Mocked()).toBe(made);
  });

  test("a stub that gives no object leaves a mock's own instance", () => {
    const Mocked = mock.class(Cart);
    Mega(Mocked).runs((() => 1) as any);
    expect(new Mocked()).toBe(Mega(Mocked).instance);
  });

  test('a stub that gives no object leaves a spy an empty one', () => {
    const Spied = spy(Cart);
    Mega(Spied).returns(1 as any);
    expect(new Spied()).toStrictEqual({});
  });
});
