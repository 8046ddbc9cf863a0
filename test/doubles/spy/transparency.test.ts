import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { LRUCache } from 'lru-cache';
import { Mega, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Cart } from '../../support/cart.js';

class GiftCart extends Cart {
  #note = 'for you';
  override add(item, cents) {
    return super.add(`${item} ${this.#note}`, cents);
  }
}

class Counter {
  static #made = 0;
  static get made() {
    return this.#made;
  }
  static reset() {
    this.#made = 0;
  }
  constructor(public start = 0) {
    Counter.#made++;
  }
}

const attempt = (body) => {
  try {
    return body();
  } catch (error) {
    return error.name;
  }
};

const CASES: Record<string, [() => any, (it: any) => unknown]> = {
  'a plain object': [
    () => ({
      a: 1,
      nested: { b: 2 },
      twice() {
        return this.a * 2;
      },
    }),
    (it) => [it.twice(), (it.c = 3), delete it.a, 'a' in it, it.twice === it.twice, it.twice.name],
  ],
  'a frozen object': [
    () =>
      Object.freeze({
        a: 1,
        inner: Object.freeze({}),
        get() {
          return this.a;
        },
      }),
    (it) => [
      it.get(),
      Object.isFrozen(it),
      it.get(),
      attempt(() => (it.a = 2)),
      it.inner,
      { ...it }.a,
    ],
  ],
  'an object frozen later': [
    () => ({
      a: 1,
      get() {
        return this.a;
      },
    }),
    (it) => [Object.freeze(it) === it, it.get(), attempt(() => delete it.a), Object.isFrozen(it)],
  ],
  'an array': [
    () => [3, 1, 2],
    (it) => [it.push(4), [...it.sort()], [0].concat(it), (it.length = 2), it.map(String), it[5]],
  ],
  'a frozen array': [
    () => Object.freeze([1, 2]),
    (it) => [Object.isFrozen(it), [...it], attempt(() => it.pop())],
  ],
  'a Map': [
    () => new Map([['a', 1]]),
    (it) => [it.set('b', 2) === it, it.size, [...it], new Map(it)],
  ],
  'a Set': [() => new Set([1]), (it) => [it.add(2).add(3).size, it.has(2), [...it.values()]]],
  'a WeakMap': [
    () => new WeakMap(),
    (it) => [it.set(Cart, 1).get(Cart), it.delete(Cart), it.has(Cart)],
  ],
  'a Date': [() => new Date(0), (it) => [it.setUTCFullYear(1999), +it, `${it}`, it > new Date(0)]],
  'a RegExp': [
    () => /a(b)/g,
    (it) => [it.exec('abab')[1], it.lastIndex, 'cab'.replace(it, '$1'), it.flags],
  ],
  'a typed array': [
    () => Uint8Array.of(1, 2),
    (it) => [(it[0] = 300), it[0], it.subarray(1), it.byteLength],
  ],
  'a URL': [
    () => new URL('https://a.example/?q=1'),
    (it) => [(it.pathname = '/x'), it.href, it.searchParams.get('q')],
  ],
  Headers: [() => new Headers({ a: '1' }), (it) => [it.append('a', '2'), it.get('a'), [...it]]],
  'a Response': [() => new Response('hi'), async (it) => [await it.text(), it.status, it.bodyUsed]],
  'an Error': [
    () => Object.assign(new TypeError('no'), { stack: 'none' }),
    (it) => [it.message, `${it}`],
  ],
  'a promise': [() => Promise.resolve(7), async (it) => [await it, await it.then((n) => n + 1)]],
  'an EventEmitter': [
    () => new EventEmitter(),
    (it) => {
      const seen = [];
      it.once('x', (n) => seen.push(n)).emit('x', 1);
      return [it.emit('x', 2), seen, it.listenerCount('x')];
    },
  ],
  'a stream': [
    () => Readable.from(['a', 'b']),
    async (it) => {
      const chunks = [];
      for await (const chunk of it) chunks.push(chunk);
      return [chunks, it.readableEnded];
    },
  ],
  'a generator': [
    () =>
      (function* () {
        yield yield 1;
        yield 3;
      })(),
    (it) => [it.next(), it.next(2), [...it]],
  ],
  'an async generator': [
    () =>
      (async function* () {
        yield 1;
      })(),
    async (it) => [await it.next(), await it.next()],
  ],
  'private fields and accessors': [
    () => new Cart(),
    (it) => [
      it.add('tea', 4) === it,
      it.total,
      attempt(() => (it.total = -1)),
      it.costsAsMuchAs(it),
    ],
  ],
  'a subclass': [
    () => new GiftCart(),
    (it) => [it.add('tea', 4).items, it instanceof Cart, it.total],
  ],
  'a function': [
    () =>
      Object.assign(
        function add(a, b) {
          return a + b + (this?.c ?? 0);
        },
        { unit: 'cm' },
      ),
    (it) => [
      it(1, 2),
      it.call({ c: 4 }, 1, 2),
      it.bind(null, 1)(2),
      it.name,
      it.length,
      it.unit,
      `${it}`,
    ],
  ],
  'a class': [
    () => Counter,
    (It) => {
      It.reset();
      class Sub extends It {}
      return [
        new It(2),
        new It() instanceof It,
        new Sub(3) instanceof Sub,
        It.made,
        attempt(() => It()),
      ];
    },
  ],
  'an lru-cache': [
    () => new LRUCache({ max: 2 }),
    (it) => [it.set('a', 1).set('b', 2).set('c', 3).size, it.get('a'), [...it.keys()], it.max],
  ],
  'a zod schema': [
    () => z.object({ name: z.string() }),
    (it) => [
      it.parse({ name: 'a', b: 1 }),
      it.safeParse({}).success,
      it.partial().parse({}),
      z.array(it).parse([{ name: 'b' }]),
    ],
  ],
};

const looks = (it) => ({
  keys: Reflect.ownKeys(it),
  json: attempt(() => JSON.stringify(it)),
  isArray: Array.isArray(it),
  type: typeof it,
  tag: Object.prototype.toString.call(it),
  prototype: Object.getPrototypeOf(it),
  constructor: it.constructor,
  printed: inspect(it),
});

describe.each(Object.entries(CASES))('%s', (_, [make, use]) => {
  test('gives the same results through a spy', async () => {
    const wanted = await use(make());
    const double = spy(make());
    expect(await use(double)).toEqual(wanted);
    expect(Mega(double).events.length).toBeGreaterThan(0);
  });

  test('looks the same as its spy', () => {
    const real = make();
    const [seen, wanted] = [looks(spy(real)), looks(real)];
    // Compared by identity: prototypes have getters that must not run on them.
    for (const key of ['prototype', 'constructor']) expect(seen[key] === wanted[key]).toBe(true);
    const rest = { prototype: 0, constructor: 0 };
    expect({ ...seen, ...rest }).toEqual({ ...wanted, ...rest });
    expect(spy(real)).toEqual(real);
  });
});

test('toStrictEqual stays strict through a spy', () => {
  expect(spy({ a: undefined })).not.toStrictEqual({});
  expect(spy({ a: 1, b: 2 })).toMatchObject({ a: 1 });
  expect(spy(new Date(0))).not.toEqual(new Date(1));
});
