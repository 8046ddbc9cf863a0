import * as path from 'node:path';
import { configure, Mega, mock, patch, PatchError, spy } from 'megaspy';
import { describe, expect, test, vi } from 'vitest';
import * as cartModule from '../support/cart.js';

const { Cart } = cartModule;
const descriptors = (owner) => Object.entries(Object.getOwnPropertyDescriptors(owner));

describe('what goes in the place', () => {
  const make = () => ({
    add: (a, b) => a + b,
    load: async () => 'real',
    Cart,
    db: { port: 1, open() {} },
    limit: 3,
  });

  test('with no replacement, a mock of the shape, whose Mega is the handle', () => {
    const owner = make();
    const handle = patch.object(owner, 'add').when(1, 2).returns(9);
    patch.object(owner, 'db');
    const { instance } = patch.object(owner, 'Cart');
    owner.db.open();
    expect([owner.add(1, 2), owner.add.length, owner.db.port, new owner.Cart()]).toEqual([
      9,
      2,
      1,
      instance,
    ]);
    expect([handle.calledOnce(), handle.value, handle.original(1, 2)]).toEqual([
      true,
      owner.add,
      3,
    ]);
    expect([Mega(owner.add).calledOnce(), Mega(owner.db.open).calledOnce()]).toEqual([true, true]);
    expect(() => patch.object(owner, 'limit')).toThrow(
      /is 3, which has no shape to mock. Give the value/,
    );
  });

  test('a function is recorded and run; another value is returned', async () => {
    const owner = make();
    const handle = patch.object(owner, 'add', (a, b) => a * b);
    patch.object(owner, 'load', 'fake');
    expect([owner.add(2, 3), handle.calledWith(2, 3)]).toEqual([6, true]);
    await expect(owner.load()).resolves.toBe('fake');
    handle.useRealLogic();
    expect(owner.add(2, 3)).toBe(5);
  });

  test('a class makes its own instances; a double and anything else stay as given', () => {
    class Fake extends Cart {}
    const [owner, fn, db] = [make(), mock.fn(), { port: 2, open() {} }];
    const handle = patch.object(owner, 'Cart', Fake);
    patch.object(owner, 'add', fn);
    patch.object(owner, 'limit', undefined);
    expect(() => patch.object(owner, 'db', db).untouched()).toThrow(/plain value.*spy\(value\)/);
    expect([new owner.Cart() instanceof Fake, handle.calledOnce()]).toEqual([true, true]);
    expect([owner.add === fn, owner.db === db, owner.limit]).toEqual([true, true, undefined]);
  });

  test('through a spy, the real object is patched; a mock can be patched too', () => {
    const [real, mocked] = [new Cart(), mock(Cart)];
    const double = spy(real);
    patch.object(double, 'discount', 1);
    const handle = patch.object(mocked, 'addAll', 7);
    expect([real.discount, Mega(double).untouched(), mocked.addAll([])]).toEqual([1, true, 7]);
    handle.stop();
    expect(`${mocked.addAll([])}`).toBe('[mock Cart.addAll()]');
  });
});

describe('restoring is exact', () => {
  test('an inherited method is inherited again', () => {
    const cart = new Cart();
    const handle = patch.object(cart, 'addAll', 5);
    expect([cart.addAll([]), new Cart().addAll([]), Object.keys(cart).includes('addAll')]).toEqual([
      5,
      0,
      false,
    ]);
    handle.stop();
    expect(Object.hasOwn(cart, 'addAll')).toBe(false);
  });

  test('no getter or setter runs', () => {
    const accessor = vi.fn();
    const owner: any = Object.defineProperty({}, 'n', {
      get: accessor,
      set: accessor,
      configurable: true,
    });
    const before = descriptors(owner);
    patch.object(owner, 'n', 1);
    patch.object(owner, 'n', 2);
    expect(owner.n).toBe(2);
    patch.stopAll();
    expect(descriptors(owner)).toEqual(before);
    expect(accessor).not.toHaveBeenCalled();
  });

  test('the older of two patches may stop first, and twice', () => {
    const owner = { get: () => 'real' };
    const { get } = owner;
    const [older, newer] = [
      patch.object(owner, 'get', 'older'),
      patch.object(owner, 'get', 'newer'),
    ];
    older.stop();
    older.stop();
    expect([owner.get(), older.active, patch.active.length]).toEqual(['newer', false, 1]);
    newer.stop();
    expect(owner.get).toBe(get);
    older.start();
    expect([owner.get(), older.active]).toEqual(['older', true]);
  });

  test('an unset environment variable is unset again', () => {
    {
      using handle = patch.object(process.env, 'MEGASPY_UNSET', 'on');
      using gone = patch.assign(process.env, { PATH: undefined });
      expect([
        process.env.MEGASPY_UNSET,
        'PATH' in process.env,
        handle.original,
        gone.active,
      ]).toEqual(['on', false, undefined, true]);
    }
    expect(['MEGASPY_UNSET' in process.env, 'PATH' in process.env]).toEqual([false, true]);
  });

  test('keys and entries come back in their order', () => {
    const [owner, map, list] = [
      { a: 1, b: 2, c: 3 },
      new Map([
        ['a', 1],
        ['b', 2],
      ]),
      [1],
    ];
    patch.remove(owner, 'a');
    patch.assign<any>(owner, { b: 0, d: 4 });
    patch.remove(map, 'a');
    patch.assign(map, [['c', 3]]);
    patch.object(list, 3, 9, { create: true });
    expect([owner, [...map.keys()], list.length]).toEqual([{ b: 0, c: 3, d: 4 }, ['b', 'c'], 4]);
    patch.stopAll();
    expect([Object.entries(owner).join(), [...map].join(), list]).toEqual([
      'a,1,b,2,c,3',
      'a,1,b,2',
      [1],
    ]);
  });

  test('a restore that fails is reported, and stops no other', () => {
    const owners = [{ n: 1 }, { n: 1 }, { n: 1 }];
    owners.forEach((owner) => patch.object(owner, 'n', 2));
    Object.freeze(owners[1]);
    expect(() => patch.stopAll()).toThrow(/Could not restore Object.n: its owner was frozen/);
    expect([owners.map((owner) => owner.n), patch.active]).toEqual([[1, 2, 1], []]);
  });

  test('a spy that Vitest has taken off is not put back', () => {
    const owner = { get: () => 'real' };
    const theirs = vi.spyOn(owner, 'get').mockReturnValue('vi');
    const ours = patch.object(owner, 'get', 'ours');
    theirs.mockRestore();
    ours.stop();
    expect(vi.isMockFunction(owner.get)).toBe(false);
  });
});

describe('patch.scope', () => {
  test('ends its patches however the body ends, and keeps their events', async () => {
    const owner = { get: () => 'real' };
    const handle = patch.scope(() => [patch.object(owner, 'get', 'x'), owner.get()][0] as any);
    expect(() => patch.scope(() => (patch.object(owner, 'get'), JSON.parse('{')))).toThrow(
      SyntaxError,
    );
    await expect(
      patch.scope(async () => (await 0, patch.object(owner, 'get'), Promise.reject(7))),
    ).rejects.toBe(7);
    expect([owner.get(), handle.calledOnce()]).toEqual(['real', true]);
  });

  test('leaves alone what is patched beside an async body', async () => {
    const owner = { a: 0, b: 0 };
    const body = patch.scope(async () => (await 0, patch.object(owner, 'a', 1), owner.a));
    patch.object(owner, 'b', 1);
    expect([await body, owner]).toEqual([1, { a: 0, b: 1 }]);
  });
});

describe('across tests', () => {
  const owner = { kept: 0, get: () => 'real' };
  let captured;

  test('one patches', () => {
    patch.object(owner, 'get', 'fake');
    captured = owner.get;
    configure({ autoRestore: false });
    patch.object(owner, 'kept', 1);
    expect(captured()).toBe('fake');
  });

  test('the next sees only what autoRestore left, even through a copy of the double', () => {
    expect([owner.kept, owner.get(), captured()]).toEqual([1, 'real', 'real']);
    patch.stopAll();
    expect(owner.kept).toBe(0);
  });
});

test.each([
  [
    () => patch.object<any, any>(new Cart(), 'dicsount', 1),
    /no property 'dicsount'. Did you mean 'discount'.*create: true/,
  ],
  [
    () => patch.object(Object.freeze({ a: 1 }), 'a', 1 as never),
    /its owner is frozen.*patch\(owner, copy\)/,
  ],
  [() => patch.object(cartModule, 'Cart'), /module namespace.*patch\(namespace.name\)/],
  [() => patch.object(path, 'join'), /module namespace/],
  [() => patch.object(null, 'a' as never), /needs the object that has the property/],
  [() => patch.object([1], 'length', 0), /length of an array/],
  [() => patch.remove(new Cart(), 'add'), /inherited from Cart.prototype/],
  [() => patch.remove(Object.preventExtensions({ a: 1 }), 'a'), /not extensible/],
  [() => patch.assign(new Map(), 1 as any), /\[key, value\] pairs/],
  [() => patch(Cart), /needs megaspy's plugin.*megaspy\/plugin.*patch.object/],
  [() => patch(3, 0), /needs megaspy's plugin/],
])('bad input %# is explained, and patches nothing', (use, message) => {
  expect(use).toThrow(message);
  expect(patch.active).toEqual([]);
});

test('patch.assign sets all or nothing', () => {
  const owner = Object.defineProperty({ a: 1 }, 'b', { value: 1 });
  expect(() => patch.assign<any>(owner, { a: 2, b: 2 })).toThrow(PatchError);
  expect(owner.a).toBe(1);
});

test("a mock's field is replaced as given", () => {
  const cart = mock(Cart);
  patch.object(cart, 'discount', 5);
  expect(cart.discount).toBe(5);
});

test("an instance keeps no trace of a patch of its prototype's accessor", () => {
  const cart = new Cart();
  expect(() => patch.object(Cart.prototype, 'total')).toThrow(
    /getter of Cart.prototype.total threw.*Give the value/,
  );
  const handle = patch.object(Cart.prototype, 'total', 5);
  cart.total = 7;
  expect(cart.total).toBe(7);
  handle.stop();
  expect([cart.total, Object.hasOwn(cart, 'total')]).toEqual([0, false]);
});

test('fake timers and a patch of a timer may end in either order', () => {
  const real = setTimeout;
  const older = patch.object(globalThis, 'setTimeout');
  vi.useFakeTimers();
  older.stop();
  vi.useRealTimers();
  expect(setTimeout).toBe(real);
  vi.useFakeTimers();
  const newer = patch.object(globalThis, 'setTimeout', vi.fn() as any);
  vi.useRealTimers();
  newer.stop();
  expect(setTimeout).toBe(real);
});

test('a proxy that hides what is defined on it is restored too', () => {
  class Storage {
    getItem() {
      return 'real';
    }
  }
  const storage = new Proxy(new Storage(), {
    getOwnPropertyDescriptor: () => undefined,
    deleteProperty: () => true,
  });
  const handle = patch.object(storage, 'getItem', 'fake');
  expect(storage.getItem()).toBe('fake');
  handle.stop();
  expect(storage.getItem()).toBe('real');
});
