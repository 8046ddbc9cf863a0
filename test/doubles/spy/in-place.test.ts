import { Mega, patch, spy } from 'megaspy';
import { observable } from 'mobx';
import { describe, expect, test } from 'vitest';
import { computed, isRef, markRaw, reactive, ref } from 'vue';
import { innerTest } from '../../support/lifetimes.js';

const isWatched = (owner, key) => Object.getOwnPropertyDescriptor(owner, key)?.get !== undefined;
const kinds = (it) => Mega(it).events.map(({ kind, path }) => `${kind} ${path}`);

describe('a spy in place', () => {
  test.each([
    [process.env, 'process.env, which takes no accessors'],
    [Object.freeze({}), 'frozen, sealed or not extensible'],
    [observable([]), `one of MobX's arrays`],
    [Object.defineProperty({}, Symbol.toStringTag, { value: 'Module' }), 'a module namespace'],
  ])('refuses what takes no accessors (%#)', (target, why) =>
    expect(() => spy.inPlace(target)).toThrow(`it is ${why}`),
  );

  test('leaves brands as data', () => {
    const it = spy.inPlace(Object.assign(markRaw({ n: 1 }), { [Symbol.toStringTag]: 'Mine' }));
    expect(['n', '__v_skip', Symbol.toStringTag].map((key) => isWatched(it, key))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("watches a reactive object's refs, and leaves them as they were", () => {
    const [count, double] = [ref(1), computed(() => 2)];
    const state = reactive({ count, double });
    innerTest(() => {
      spy.inPlace(state, { name: 'it' });
      state.count += state.double;
      expect(Mega(state).events.map(({ kind, key, value }: any) => [kind, key, value])).toEqual([
        ['get', 'count', 1],
        ['get', 'double', 2],
        ['set', 'count', 3],
      ]);
    });
    expect([count.value, Object.hasOwn(count, 'value')]).toEqual([3, false]);
  });

  test('says so when the object was frozen meanwhile', () => {
    const { errors } = innerTest(() => Object.freeze(spy.inPlace({ n: 1 }, { name: 'it' })));
    expect(errors).toEqual([
      `Could not take the in-place spy off it: it was frozen or sealed meanwhile, so 'n' stay as accessors.`,
    ]);
  });

  test('stays for an outer test when an inner one that also watched has ended', () => {
    const it = spy.inPlace({ n: 1 }, { name: 'it' });
    innerTest(() => spy.inPlace(it));
    it.n;
    expect(kinds(it)).toEqual(['get it.n']);
  });

  test('goes on after a patch of its key has ended', () => {
    const it = spy.inPlace({ n: 1 }, { name: 'it' });
    patch.remove(it, 'n').stop();
    expect([it.n, kinds(it)]).toEqual([1, ['get it.n']]);
  });

  test('keeps what inheriting means', () => {
    const parent = spy.inPlace({ n: 1 });
    const child = Object.assign(Object.create(parent), { n: 2 });
    expect([parent.n, Object.keys(child), child.n]).toEqual([1, ['n'], 2]);
    const heir = spy.inPlace(Object.create({ n: 1 }));
    expect(Object.keys(heir)).toEqual([]);
    heir.n = 2;
    expect(Object.entries(heir)).toEqual([['n', 2]]);
  });

  test('keeps a read-only key read-only', () => {
    const it = spy.inPlace(Object.defineProperty<any>({}, 'n', { value: 1, configurable: true }));
    expect(() => (it.n = 2)).toThrow(TypeError);
  });

  test.each([
    [true, false],
    ['all', true],
  ])('with deep: %s, reaches data at once, and undoes that', (deep: any, reachesItems) => {
    const [nested, inMap, inSet, inInstance] = [{ n: 1 }, { n: 1 }, { n: 1 }, { n: 1 }];
    const instance = new (class {
      data = inInstance;
    })();
    const real = {
      list: [nested],
      map: new Map([['a', inMap]]),
      set: new Set([inSet]),
      instance,
      cell: ref(1),
      bytes: Buffer.of(1),
      long: Array(5001).fill(0),
    };
    const watched = () => [nested, inMap, inSet, inInstance].map((each) => isWatched(each, 'n'));
    innerTest(() => {
      const it = spy.inPlace(real, { name: 'it', deep });
      expect(watched()).toEqual([true, reachesItems, reachesItems, false]);
      inMap.n = inSet.n = 2;
      expect(kinds(it)).toEqual(
        reachesItems ? ['set it.set.values()[0].n', `set it.map.get('a').n`] : [],
      );
      expect([isRef(it.cell), isWatched(it.cell, '_value'), instance.data === inInstance]).toEqual([
        true,
        false,
        true,
      ]);
      expect(watched()[3]).toBe(true);
    });
    expect(watched()).toEqual([false, false, false, false]);
    expect(() => Mega(nested)).toThrow(TypeError);
  });
});

describe('a deep spy stores no wrapper', () => {
  class Holder {
    constructor(public held) {}
  }
  test.each<[string, (db) => unknown, (stored) => unknown]>([
    ['in plain data', (db) => ({ list: [db] }), (it) => it.list[0]],
    ['in an instance', (db) => new Holder(db), (it) => it.held],
    [
      "as a map's value",
      (db) => ({
        map: new Map([
          [1, { db }],
          [2, db],
        ] as any),
      }),
      (it) => it.map.get(2),
    ],
    ["inside a map's value", (db) => new Map([[1, { db }]]), (it) => it.get(1).db],
    [
      "as a map's key",
      (db) =>
        new Map([
          [1, 1],
          [db, 1],
        ]),
      (it) => [...it.keys()][1],
    ],
    ['in a set', (db) => new Set([db, 1]), (it) => [...it][0]],
    ['in a circle', (db) => ((it: any) => (it.self = it))({ db }), (it) => it.db],
  ])('%s', (_, make, find) => {
    const real = { db: {}, stored: undefined };
    const it = spy(real, { deep: true });
    it.stored = make(it.db);
    expect(find(real.stored) === real.db).toBe(true);
  });

  test("but keeps another spy's, and the order of a map", () => {
    const [real, other] = [{ db: {}, stored: undefined }, spy({})];
    const it = spy(real, { deep: true });
    it.stored = new Map([
      ['a', it.db],
      ['b', other],
    ]);
    expect([[...real.stored.keys()], real.stored.get('b') === other]).toEqual([['a', 'b'], true]);
  });
});

test("a deep spy's array methods run on something that is like the array", () => {
  const real = Object.assign([{ n: 1 }], { extra: 1 });
  spy({ real }, { deep: true }).real.forEach((_, __, view: any) => {
    expect([Object.keys(view), Object.getPrototypeOf(view)]).toEqual([
      ['0', 'extra'],
      Array.prototype,
    ]);
    expect(Object.getOwnPropertyDescriptor(view, 'length').value).toBe(1);
    Object.defineProperty(view, 'added', { value: 2, enumerable: true, configurable: true });
    delete view.extra;
  });
  expect(Object.keys(real)).toEqual(['0', 'added']);
});
