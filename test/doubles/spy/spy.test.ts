import { Mega, patch, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';

const log = (double) => Mega(double).events.map((event) => `${event.kind} ${event.path}`);

describe('spy', () => {
  test('never modifies its target', () => {
    const real = new Cart();
    const before = Object.getOwnPropertyDescriptors(real);
    Mega(spy(real).add).returns(real);
    expect(Object.getOwnPropertyDescriptors(real)).toEqual(before);
  });

  test('of a spy is that spy', () => {
    const cart = spy(new Cart());
    expect(spy(cart)).toBe(cart);
  });

  test('keeps a chain recorded, and does not see calls on itself', () => {
    const cart = spy(new Cart());
    cart.add('a').add('b').addAll(['c']);
    expect(log(cart)).toEqual(['call Cart.add', 'call Cart.add', 'call Cart.addAll']);
  });

  test('lets a method read the private fields of another spy', () => {
    const [a, b] = [spy(new Cart()), spy(new Cart())];
    a.add('tea', 4);
    expect([a.costsAsMuchAs(b), a.costsAsMuchAs(a)]).toEqual([false, true]);
  });

  test('goes on recording a spy that is handed to another', () => {
    const cart = spy(new Cart());
    spy({ fill: (other) => other.add('tea') }).fill(cart);
    expect(Mega(cart.add).calledOnce()).toBe(true);
  });

  test('records a Response', async () => {
    const response = spy(new Response('hi'));
    expect([await response.text(), response.status]).toEqual(['hi', 200]);
    expect(log(response)).toEqual(['call Response.text', 'get Response.status']);
  });

  test('records an arrow-function field as a method', () => {
    const cart = spy(new Cart());
    expect(cart.onClick('buy')).toBe('clicked buy');
    expect(log(cart)).toEqual(['call Cart.onClick']);
  });

  test('keeps together the calls of a getter that makes a new function each time', () => {
    const owner = spy({
      get run() {
        return () => 1;
      },
    });
    owner.run();
    expect(Mega(owner.run).calledOnce()).toBe(true);
  });

  test('leaves classes and the functions in an array as they are', () => {
    const handler = () => {};
    expect(spy({ Cart }).Cart).toBe(Cart);
    expect(spy([handler])[0]).toBe(handler);
  });

  test('does not record writes to an object that inherits from it', () => {
    const base = spy({ a: 1 });
    const child = Object.create(base);
    child.a = 2;
    expect([base.a, child.a, Mega(base).written('a')]).toEqual([1, 2, false]);
  });

  test.each([42, null, undefined, 'text'])('refuses %s', (value: any) => {
    expect(() => spy(value)).toThrow(/needs an object or a function.*Spy on the object/);
  });

  test.each([
    [{ stackDepth: -1 }, RangeError, /stackDepth must be a whole number of 0 or more/],
    [{ maxEvents: 0 }, RangeError, /maxEvents/],
    [{ deep: 'yes' }, TypeError, /deep must be true or false/],
    [{ depp: true }, TypeError, /Did you mean 'deep'/],
  ])('refuses the options %o', (options: any, type, message) => {
    expect(() => spy({}, options)).toThrow(type);
    expect(() => spy({}, options)).toThrow(message);
  });
});

describe('a deep spy', () => {
  const make = () => ({ db: { host: 'a', pool: { size: 1 } }, list: [{ id: 1 }], spare: null });

  test('wraps what it holds, once each, with paths', () => {
    const config = spy(make(), { deep: true, name: 'Config' });
    expect(config.db).toBe(config.db);
    Mega(config).clear();
    config.db.host = 'b';
    expect(log(config)).toEqual(['get Config.db', 'set Config.db.host']);
    expect(Mega(config.db).written('host', 'b')).toBe(true);
    expect(Mega(config).events).toHaveLength(2);
  });

  test('never stores a wrapper into the real object', () => {
    const real = make();
    const { pool } = real.db;
    const config = spy(real, { deep: true });
    config.spare = config.db;
    config.list.push({ of: new Map([['k', config.db.pool]]) } as any);
    config.db = { ...config.db };
    expect(real.db.pool).toBe(pool);
    expect(() => structuredClone(real)).not.toThrow();
    expect(config.list.includes(config.list[0])).toBe(true);
  });

  test('wraps the items that array methods hand out', () => {
    const real = make();
    const config = spy(real, { deep: true });
    for (const item of config.list) item.id = 2;
    expect(Mega(config.list[0]).written('id', 2)).toBe(true);
    expect(config.list.find(() => true)).toBe(config.list[0]);
    expect(config.list.reverse()).toBe(config.list);
    config.list = config.list.filter(() => true);
    expect(structuredClone(real.list)).toEqual([{ id: 2 }]);
  });

  test('works on frozen and cyclic data', () => {
    const real: any = { inner: Object.freeze({ leaf: Object.freeze({ n: 1 }) }) };
    real.self = real;
    const double = spy(Object.freeze(real), { deep: true });
    expect([Object.isFrozen(double.inner), double.self === double]).toEqual([true, true]);
    expect(double.inner.leaf.n).toBe(1);
    expect(Mega(double.inner.leaf).read('n')).toBe(true);
  });
});

describe('an in-place spy', () => {
  test('sees calls on itself and references that were held before', () => {
    const cart = new Cart();
    expect(spy.inPlace(cart)).toBe(cart);
    cart.addAll(['tea']);
    expect(log(cart)).toEqual([
      'call Cart.addAll',
      'call Cart.add',
      'get Cart.items',
      'get Cart.items',
    ]);
    const [outer, inner] = Mega(cart).events;
    expect(inner.parent).toBe(outer.seq);
  });

  test('ends with its lifetime, and keeps what was written', () => {
    const [cart, prototype] = [new Cart(), Object.getOwnPropertyDescriptors(Cart.prototype)];
    patch.scope(() => {
      spy.inPlace(cart);
      cart.discount = 0.5;
      cart.total = 9;
      expect(Object.keys(cart)).toEqual(['items', 'discount', 'onClick']);
      expect(Object.getOwnPropertyDescriptors(Cart.prototype)).toEqual(prototype);
    });
    expect(Reflect.ownKeys(cart)).toEqual(['items', 'discount', 'onClick']);
    expect(Object.getOwnPropertyDescriptor(cart, 'discount')).toMatchObject({
      value: 0.5,
      writable: true,
    });
    expect([cart.total, Mega(cart).written('total', 9)]).toEqual([9, true]);
  });

  test('passes native brand checks', () => {
    const map = spy.inPlace(new Map([['a', 1]]));
    expect(structuredClone(map).get('a')).toBe(map.get('a'));
    expect(Mega(map.get).calledOnce()).toBe(true);
  });

  test('and a patch of the same key stop in either order', () => {
    for (const order of [
      [0, 1],
      [1, 0],
    ]) {
      const owner = spy.inPlace({ n: 1 });
      const handles = [patch.active.at(-1), patch.object(owner, 'n', 2)];
      expect(owner.n).toBe(2);
      for (const index of order) handles[index].stop();
      expect(Object.getOwnPropertyDescriptor(owner, 'n')).toMatchObject({ value: 1 });
    }
  });

  test('goes on watching a key that a patch removed for a while', () => {
    const owner = spy.inPlace({ n: 1 });
    patch.remove(owner, 'n').stop();
    owner.n = 2;
    expect(Mega(owner).written('n', 2)).toBe(true);
    delete owner.n;
    expect(() => Mega(owner).written('n')).toThrow(/does not see 'n'/);
  });

  test('is copied like any plain object when it is an argument', () => {
    const [owner, fn] = [spy.inPlace({ n: 1 }), spy((it) => it.n)];
    fn(owner);
    owner.n = 2;
    expect([Mega(fn).calledWith({ n: 1 }), Mega(fn).calledWith({ n: 2 })]).toEqual([true, false]);
  });

  test('refuses to answer for a key that it cannot see', () => {
    const owner = spy.inPlace<any>({});
    owner.late = 1;
    expect(() => Mega(owner).written('late')).toThrow(/does not see 'late'.*Use spy/);
  });

  test.each([Object.freeze, Object.seal])('refuses what %o has locked', (lock) => {
    expect(() => spy.inPlace(lock({ a: 1 }))).toThrow(/frozen, sealed.*Use spy\(object\)/);
    expect(patch.active).toEqual([]);
  });
});

test('a built-in that has no class goes by its own name', () => {
  const json = spy(JSON);
  json.parse('1');
  const random = patch.object(Math, 'random');
  Math.random();
  expect([Mega(json).events[0].path, random.calls[0].path]).toEqual(['JSON.parse', 'Math.random']);
});
