import { configure, EventLimitError, Mega, patch, spy, trace } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Cart } from '../support/cart.js';
import { here } from '../support/here.js';

const kinds = (double) => Mega(double).events.map((event) => `${event.kind} ${String(event.key)}`);

describe('each operation is one event', () => {
  test('of eight kinds', () => {
    const cart = spy(new Cart());
    cart.discount;
    cart.discount = 1;
    cart.add('tea');
    'items' in cart;
    delete cart.discount;
    Object.keys(cart);
    Object.defineProperty(cart, 'note', { value: 'hi' });
    expect(kinds(cart)).toEqual([
      'get discount',
      'set discount',
      'call add',
      'has items',
      'delete discount',
      'keys undefined',
      'define note',
    ]);
    const Spied = spy(Cart);
    new Spied();
    expect(Mega(Spied).events).toMatchObject([{ kind: 'new', path: 'Cart', args: [] }]);
  });

  test('a call comes after its arguments, however they nest', async () => {
    const cart = spy(new Cart());
    cart.add(cart.add('a').discount);
    cart.add(await cart.pay(1));
    expect(kinds(cart)).toEqual(['call add', 'get discount', 'call add', 'call pay', 'call add']);
  });

  test('a method that is only taken is a read, and its later call has its own line', () => {
    const cart = spy(new Cart());
    const [add, taken] = [cart.add, here()];
    const [, called] = [add.call(cart, 'tea'), here()];
    expect(Mega(cart).events.map((event) => [event.kind, event.site.line])).toEqual([
      ['get', taken],
      ['call', called],
    ]);
  });

  test("the test's own reads and megaspy's are no events", () => {
    const cart = spy(new Cart());
    const other = spy({ take: (it) => it });
    other.take(cart);
    Mega(cart.add).called();
    expect(cart.add).not.toHaveBeenCalled();
    expect(Mega(other.take).calledWith(new Cart())).toBe(false);
    Mega.lastAssertionError.message;
    trace().format();
    expect(Mega(cart).events).toEqual([]);
  });

  test("the program's read is not mistaken for the test's", () => {
    const cart = spy(new Cart());
    const take = () => cart.add;
    const add = take();
    expect(Mega(add).notCalled()).toBe(true);
    expect(kinds(cart)).toEqual(['get add']);
  });

  test('polling a method leaves nothing behind', () => {
    const cart = spy(new Cart(), { maxEvents: 1 });
    for (let i = 0; i < 500; i++) expect(Mega(cart.add).callCount).toBe(0);
    expect(Mega(cart).events).toEqual([]);
  });
});

describe('outcomes', () => {
  test('tell returning, throwing and settling apart', async () => {
    const cart = spy(new Cart());
    const paying = cart.pay(5);
    const { lastCall } = Mega(cart.pay);
    expect(lastCall).toMatchObject({
      outcome: { kind: 'running' },
      duration: undefined,
      thisArg: cart,
    });
    await paying;
    expect(lastCall.outcome).toEqual({ kind: 'resolved', value: { paid: 5 } });
    await expect(cart.pay(-1)).rejects.toThrow('declined');
    expect(Mega(cart.pay).lastCall.outcome).toEqual({
      kind: 'rejected',
      error: new Error('declined'),
    });
    expect(() => cart.addAll(null)).toThrow(TypeError);
    expect(Mega(cart.addAll).lastCall.outcome.kind).toBe('threw');
    expect(() => (cart.total = -1)).toThrow('negative');
    expect(Mega(cart).writes('total')[0].error).toEqual(new RangeError('negative'));
  });

  test('the caller gets the very promise', () => {
    const promise = Promise.resolve();
    expect(spy(() => promise)()).toBe(promise);
  });

  test('a lazy thenable is not started', async () => {
    const started = [];
    class Lazy extends Promise<number> {
      then(...args): any {
        started.push('subclass');
        return super.then(...args);
      }
    }
    const db = spy({
      query: () => ({ then: (done) => done(started.push('builder')) }),
      lazy: () => Lazy.resolve(1),
    });
    const query = db.query();
    db.lazy();
    await Promise.resolve();
    expect(started).toEqual([]);
    await query;
    expect(started).toEqual(['builder']);
  });
});

describe('values', () => {
  const recorded = (value, options = {}): any => {
    const fn = spy((it) => it, options);
    fn(value);
    return Mega(fn).lastCall.args[0];
  };

  test('are copied, so a later mutation does not rewrite history', () => {
    const cart = spy(new Cart());
    const items = ['a', 'b'];
    cart.addAll(items);
    items.length = 0;
    expect(Mega(cart.addAll).calledWith(['a', 'b'])).toBe(true);
    expect(Mega(cart.addAll).calledWith(items)).toBe(true);
    expect(Mega(cart.addAll).calledWith([])).toBe(false);
    expect(Mega(cart.addAll).calls[0].args).toEqual([['a', 'b']]);
  });

  test('a result is copied as it is when returned', () => {
    const grow = spy((list) => (list.push(2), list));
    grow([1]);
    expect(Mega(grow).lastCall).toMatchObject({ args: [[1]], outcome: { value: [1, 2] } });
  });

  test('keep their cycles, and run no getter', () => {
    const getter = vi.fn();
    const value: any = Object.defineProperty({ at: new Date(0) }, 'lazy', {
      get: getter,
      enumerable: true,
    });
    value.set = new Set([value]);
    const copy = recorded(value);
    expect([copy === value, copy.set.has(copy), copy.at === value.at]).toEqual([
      false,
      true,
      false,
    ]);
    expect(getter).not.toHaveBeenCalled();
  });

  test('are kept by reference where they are no plain data, or too large', () => {
    const large = Array.from({ length: 1001 }, (_, i) => i);
    for (const value of [new Cart(), new Proxy({}, {}), new (class extends Map {})(), large]) {
      expect(recorded({ value }).value).toBe(value);
    }
    const plain = {};
    expect(recorded(plain, { snapshot: false })).toBe(plain);
  });

  test('may be nested 100,000 deep', () => {
    const chain = (leaf) => Array.from({ length: 100_000 }).reduce((inner) => ({ inner }), leaf);
    const fn = spy((it) => it);
    fn(chain(1));
    expect([Mega(fn).calledWith(chain(1)), Mega(fn).calledWith(chain(2))]).toEqual([true, false]);
    expect(Mega.lastAssertionError.message.length).toBeLessThan(2000);
    expect(trace(fn).format()).toContain('{ inner: { inner:');
  });
});

describe('recording leans on nothing that a test can patch', () => {
  test('built-ins', () => {
    const cart = spy({ put: (value) => value, n: 0 });
    const patches = [
      patch.object(Set.prototype, 'add'),
      patch.object(Map.prototype, 'get'),
      patch.object(WeakMap.prototype, 'get'),
      patch.object(Array.prototype, 'push'),
      patch.object(Date, 'now', 0),
      patch.object(Reflect, 'apply'),
    ];
    cart.put({ list: [new Set(), new Map()], at: new Date() });
    cart.n++;
    const found = Mega(cart.put).calledWith({ list: [new Set(), new Map()], at: expect.any(Date) });
    patch.stopAll();
    expect(found).toBe(true);
    expect(kinds(cart)).toEqual(['call put', 'get n', 'set n']);
    expect(patches.map((each) => each.callCount)).toEqual([0, 0, 0, 0, 0, 0]);
  });

  test('the clock', () => {
    const today = Date.now();
    vi.useFakeTimers({ now: new Date('1999-01-01') });
    onTestFinished(() => void vi.useRealTimers());
    const wait = spy((date) => (vi.advanceTimersByTime(3_600_000), date.setFullYear(2005)));
    wait(new Date());
    const { time, duration, args } = Mega(wait).lastCall;
    expect(Math.abs(time - today)).toBeLessThan(600_000);
    expect(duration).toBeLessThan(600_000);
    expect(args[0].getUTCFullYear()).toBe(1999);
  });
});

describe('maxEvents', () => {
  test('stops the record, not the double, and checks refuse to guess', () => {
    const cart = spy(new Cart(), { maxEvents: 2 });
    cart.add('a').add('b');
    expect(Mega(cart.add).calledTimes(2)).toBe(true);
    expect(cart.add('c').items).toEqual(['a', 'b', 'c']);
    expect(() => Mega(cart.add).calledTimes(2)).toThrow(EventLimitError);
    expect(() => Mega(cart).untouched()).toThrow(/limit of 2 events.*maxEvents/);
    expect(() => expect(cart.add).toHaveBeenCalledTimes(2)).toThrow(/maxEvents/);
    expect(trace(cart).format()).toMatch(/'b'.*\n.*2 more events came after maxEvents/);
    expect(Mega(cart).clear().untouched()).toBe(true);
  });

  test('configure sets the default, and bad options change nothing', () => {
    configure({ maxEvents: 1 });
    expect(() => configure({ maxEvents: 5, stackDepth: 0.5 })).toThrow(RangeError);
    const cart = spy(new Cart());
    cart.add('a').add('b');
    expect(() => Mega(cart).events).toThrow(/limit of 1 event/);
  });
});
