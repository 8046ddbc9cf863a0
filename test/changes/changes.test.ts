import _ from 'lodash';
import { configure, ForbiddenAccessError, Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { computed, ref } from 'vue';
import { innerTest } from '../support/lifetimes.js';

const line = () => Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2])[1]);
const brief = (it) =>
  Mega(it).changes.map(({ path, before, after, event }) => [
    path,
    before,
    after,
    event?.site?.line,
  ]);
const reason = (it) => (expect(Mega(it).unchanged()).toBe(false), Mega.lastAssertionError.message);

class Cart {
  items = [];
  #secret = 0;
  add(item) {
    this.items.push(item);
  }
  async addLater(item) {
    await 0;
    this.items.push(item);
  }
  count() {
    return this.items.length;
  }
  set first(item) {
    this.items[0] = item;
  }
  get secret() {
    return this.#secret;
  }
}

describe('a change has its path, both values and its line', () => {
  test('through a built-in method', () => {
    const [list, map, set, url] = [
      spy([2, 1]),
      spy(new Map()),
      spy(new Set()),
      spy(new URL('https://a.example/')),
    ];
    const at = (list.sort(), map.set('a', 1), set.add('a'), (url.href += 'b'), line());
    list.at(0);
    expect([list, map, set, url].flatMap(brief)).toEqual([
      ['Array[0]', 2, 1, at],
      ['Array[1]', 1, 2, at],
      [`Map.get('a')`, undefined, 1, at],
      [`Set.has('a')`, false, true, at],
      ['URL.pathname', '/', '/b', at],
    ]);
    expect(reason(list)).toMatch(
      /Array\[0\]: 2 → 1 +by sort\(\) +test.changes.changes.test.ts:\d+/,
    );
  });

  test.each([
    [new Date(0), (it) => it.setTime(5), new Date(0), new Date(5)],
    [Buffer.from('a'), (it) => it.fill('b'), Buffer.from('a'), Buffer.from('b')],
    [new Float64Array(1), (it) => (it[0] = 2), new Float64Array(1), new Float64Array([2])],
    [new Headers(), (it) => it.set('a', '1'), undefined, '1'],
    [
      new URLSearchParams(),
      (it) => it.set('a', '1'),
      new URLSearchParams(),
      new URLSearchParams('a=1'),
    ],
  ])('in %o', (value, change, before, after) => {
    const it = spy({ value }, { deep: true });
    change(it.value);
    expect(brief(it)).toEqual([
      [expect.stringMatching(/^Object.value/), before, after, expect.any(Number)],
    ]);
  });

  test("through the object's own method or setter, and not the one called last", async () => {
    const cart = spy(new Cart());
    const first = ((cart.first = 'tea'), line());
    const second = (cart.add('milk'), line());
    const third = (await cart.addLater('jam'), line());
    cart.count();
    expect(brief(cart).map((each) => each[3])).toEqual([first, second, third]);
  });

  test('through a package', () => {
    const config = spy({ db: { host: 'a' } }, { deep: true });
    const at = (_.merge(config, { db: { host: 'b' } }), line());
    expect(brief(config)).toEqual([['Object.db.host', 'a', 'b', at]]);
    expect(Mega(config).changes[0].event.via).toBe('lodash');
    expect(reason(config)).toContain('via lodash');
  });

  test('inside an object that was put there', () => {
    const config = spy({ db: { host: 'a', port: 1 } });
    const at = ((config.db = { host: 'b', port: 1 }), line());
    expect(brief(config)).toEqual([['Object.db.host', 'a', 'b', at]]);
  });

  test("in a map's or a set's item under deep: 'all'", () => {
    const real = { map: new Map([['a', { n: 1, m: 1 }]]), set: new Set([{ n: 1 }]) };
    const it = spy(real, { deep: 'all' });
    const first = ((it.map.get('a').n = 2), line());
    const second = (it.map.forEach((item) => item.m++), line());
    const third = ([...it.set].map((item) => it.set.has(item) && item.n++), line());
    expect(brief(it)).toEqual([
      [`Object.map.get('a').n`, 1, 2, first],
      [`Object.map.get('a').m`, 1, 2, second],
      ['Object.set.values()[0].n', 1, 2, third],
    ]);
    expect(structuredClone(real)).toEqual(it);
  });

  test('through a reference taken before a deep spy in place', () => {
    const config = { db: { host: 'a', ports: [1] } };
    const { db } = config;
    spy.inPlace(config, { deep: true });
    const at = ((db.host = 'b'), db.ports.push(2), line());
    expect(brief(config)).toEqual([
      ['Object.db.host', 'a', 'b', at],
      ['Object.db.ports[1]', undefined, 2, at],
    ]);
    expect(structuredClone(config)).toEqual({ db: { host: 'b', ports: [1, 2] } });
    expect([config.db === db, Mega(db).written('host'), Mega(db).changed('ports')]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('after more calls than are looked around', () => {
    const list = spy([]);
    for (let i = 0; i < 3000; i++) list.push(i);
    expect(Mega(list).changes.at(-1).event.path).toBe('Array.push');
  });
});

test.each([
  [{}, (it) => it.list.push(1), '{ deep: true }'],
  [{ deep: true }, (it) => it.map.get('a').n++, `{ deep: 'all' }`],
  [{ deep: 'all' }, (it) => (it.size(), Mega(it).target.list.push(1), it.size()), 'spy.inPlace('],
])(
  'a change that goes round a spy with %o says what would have seen it',
  (options: any, change, advice) => {
    const it = spy({ list: [], map: new Map([['a', { n: 1 }]]), size: () => 0 }, options);
    change(it);
    expect(Mega(it).changes.map(({ event }) => event)).toEqual([undefined]);
    expect(reason(it)).toContain(advice);
  },
);

test('a change that is taken back is none, nor is an equal copy', () => {
  const it = spy({ n: 1, db: { list: [new Date(0)] } });
  it.n++;
  it.n--;
  it.db = structuredClone(it.db);
  expect([Mega(it).unchanged(), Mega(it).changed()]).toEqual([true, false]);
});

test.each([
  [{ f: Object.assign(() => {}, { n: 0 }) }, (it) => it.f.n++],
  [Object.create({ list: [] }), (it) => it.list.push(1)],
  [new FormData(), (it) => it.append('a', 'b')],
  [new Request('https://a.example/'), (it) => it.headers.set('a', 'b')],
  [new URL('https://a.example/'), (it) => it.searchParams.set('a', 'b')],
  [{ count: ref(1) }, (it) => it.count.value++],
])('state outside plain fields counts, and reading it does not (%#)', (real, change) => {
  const it = spy.inPlace(real, { deep: true });
  computed(() => JSON.stringify(it)).value;
  expect(Mega(it).unchanged()).toBe(true);
  change(it);
  expect(Mega(it).changes).toHaveLength(1);
});

test('neither a repeated write, a copy nor a call that has settled takes the blame', async () => {
  const it = spy({ n: 0, round: 0, db: { a: 1 }, async load() {} }, { deep: true });
  const at = ((it.n = 1), (it.db.a = 2), line());
  it.n = 1;
  it.db = { ...it.db };
  await it.load();
  Mega(it).target.round++;
  expect(brief(it).map((each) => each[3])).toEqual([at, at, undefined]);
});

test('changed(key) covers all that the key leads to, and refuses a getter', () => {
  const shared = { n: 1 };
  const [it, list, map] = [spy({ a: shared, b: shared, c: 0 }), spy([]), spy(new Map())];
  shared.n++;
  list.push(1);
  map.set(1, 1);
  expect(['a', 'b', 'c'].map((key: any) => Mega(it).changed(key))).toEqual([true, true, false]);
  expect([
    Mega(list).changed('length'),
    Mega(list).changed(0),
    Mega(map).changed(1),
    Mega(map).changed(2),
  ]).toEqual([true, true, true, false]);
  expect(() => Mega(spy(new Cart())).changed('secret')).toThrow('it is a getter');
});

describe('a spy from an outer scope', () => {
  const it = spy({ n: 0 });
  test.each([0, 1])('starts test %i from what is there', (n) => {
    expect(Mega(it).unchanged()).toBe(true);
    it.n++;
    expect(Mega(it).changes).toMatchObject([{ before: n, after: n + 1 }]);
  });

  let kept;
  test('is not one that a test has kept', () =>
    expect(Mega((kept = spy({}))).unchanged()).toBe(true));
  test('which is refused', () => expect(() => Mega(kept).unchanged()).toThrow('has ended'));
});

describe('forbidChanges', () => {
  test.each([(it) => (it.items = []), (it) => delete it.items, (it) => it.items.push(1)])(
    'stops %s',
    (change) => {
      const cart = spy(new Cart(), { deep: true });
      Mega(cart).forbidChanges();
      expect(cart.count() + cart.items.slice().length).toBe(0);
      expect(() => change(cart)).toThrow(ForbiddenAccessError);
      expect(Mega(cart).clear().unchanged()).toBe(true);
    },
  );

  test("throws from the object's own method", () => {
    const cart = spy(new Cart());
    Mega(cart).forbidChanges();
    expect(() => cart.add('tea')).toThrow(
      /made one with Cart.add\('tea'\).*items\[0\]: \(absent\) → 'tea'/s,
    );
    Mega(cart).clear();
  });

  test('fails a test at its end for a change that went round the spy, but only that test', () => {
    const real = { n: 0 };
    Mega(spy(real)).forbidChanges();
    expect(innerTest(() => real.n++).errors).toEqual([
      expect.stringContaining('are forbidden, but it was changed:\n  Object.n: 0 → 1'),
    ]);
    expect(innerTest(() => expect(real.n).toBe(1)).errors).toEqual([]);
  });
});

describe('hard input', () => {
  test('cycles, long chains, throwing getters and revoked proxies', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    const end = { n: 0 };
    const real: any = {
      proxy,
      get fails() {
        throw new Error('ran');
      },
      chain: _.range(30_000).reduce((next) => ({ next }), end),
    };
    real.self = real;
    const it = spy(real);
    expect(Mega(it).unchanged()).toBe(true);
    revoke();
    end.n++;
    expect(Mega(it).changes).toHaveLength(2);
    expect(Mega(spy(real)).unchanged()).toBe(true);
  });

  test('a million rows are refused by the name of the limit', () => {
    const rows = Array.from({ length: 1e6 }, (_, id) => id);
    expect(() => Mega(spy({ rows })).unchanged()).toThrow(/more than 100,000 values.*maxValues/);
    const small = spy({ rows: [] });
    Mega(small).target.rows = rows;
    expect(Mega(small).unchanged()).toBe(false);
  });

  test('what cannot be told throws', () => {
    expect(() => Mega(spy({}, { snapshot: false })).changes).toThrow('snapshot: false');
    expect(() => Mega(mock({})).unchanged()).toThrow('is a mock');
    configure({ maxValues: 1 });
    expect(() => Mega(spy({ a: 1, b: 2 })).forbidChanges()).toThrow(RangeError);
  });
});

test('a new prototype is one change, and what the old one holds is none', () => {
  const settings = spy(Object.create({ rate: 1 }));
  Object.setPrototypeOf(settings, { rate: 2 });
  expect(brief(settings).map((change) => change.slice(0, 3))).toEqual([
    ['Object.__proto__', { rate: 1 }, { rate: 2 }],
  ]);
});
