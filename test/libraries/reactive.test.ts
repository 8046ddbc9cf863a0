// What holds for every library of reactive state, on the real ones.
import * as preact from '@preact/signals-core';
import { arg, Mega, mock, patch, spy } from 'megaspy';
import * as mobx from 'mobx';
import { createPinia, defineStore } from 'pinia';
import * as valtio from 'valtio/vanilla';
import { proxyMap, proxySet } from 'valtio/vanilla/utils';
import { describe, expect, test } from 'vitest';
import * as vue from 'vue';
import { matches } from '../../src/values/equality.js';
import { valueText } from '../../src/values/print.js';

const data = () => ({
  count: 1,
  user: { name: 'Ann' },
  list: [{ n: 1 }],
  prices: new Map([['tea', { n: 1 }]]),
  tags: new Set(['a']),
});

class Store {
  constructor() {
    Object.assign(this, data());
    mobx.makeAutoObservable(this);
  }
  get double() {
    return (this as any).count * 2;
  }
  add() {
    (this as any).count++;
  }
}

const withLogic = (state): any =>
  Object.defineProperties(state, {
    double: {
      get(this: any) {
        return this.count * 2;
      },
      configurable: true,
    },
    add: {
      value(this: any) {
        this.count++;
      },
      configurable: true,
      writable: true,
    },
  });

function setUp() {
  const { count, user, ...rest } = data();
  const state = { count: vue.ref(count), user: vue.ref(user) };
  const others = Object.entries(rest).map(([key, value]) => [key, vue.reactive(value)]);
  return {
    ...state,
    ...Object.fromEntries(others),
    double: vue.computed(() => state.count.value * 2),
    add: () => state.count.value++,
  };
}

const options = {
  state: data,
  getters: { double: (state) => state.count * 2 },
  actions: {
    add(this: any) {
      this.count++;
    },
  },
};

const inVue = (_, run) => vue.watchSyncEffect(run);
const inMobx = (_, run) => mobx.autorun(run);
const inValtio = (state, run) => {
  run();
  return valtio.subscribe(state, run, true);
};

/** Each with the way to run a function now, and whenever what it read changes. */
const STORES: [string, () => any, (store, run: () => void) => () => void][] = [
  ['a MobX class', () => new Store(), inMobx],
  ['a MobX object', () => mobx.observable(withLogic(data())), inMobx],
  ['a Vue object', () => vue.reactive(withLogic(data())), inVue],
  ['a Vue object of refs', () => vue.reactive(setUp()), inVue],
  ['a pinia store of options', () => defineStore('it', options)(createPinia()), inVue],
  ['a pinia store that is set up', () => defineStore('it', setUp)(createPinia()), inVue],
  [
    'valtio',
    () =>
      valtio.proxy(
        withLogic({ ...data(), prices: proxyMap([['tea', { n: 1 }]]), tags: proxySet(['a']) }),
      ),
    inValtio,
  ],
];

const SPIES: [string, (value) => any][] = [
  ['spy', (value) => spy(value, { name: 'it' })],
  ['a deep spy', (value) => spy(value, { name: 'it', deep: true })],
  ['a spy in place', (value) => spy.inPlace(value, { name: 'it' })],
  ['a deep spy in place', (value) => spy.inPlace(value, { name: 'it', deep: true })],
];

const told = (it) =>
  Mega(it).changes.map(({ path, before, after }) => [path, valueText(before), valueText(after)]);
const files = (it) => Mega(it).changes.map(({ event }) => event?.site?.file.split('/').at(-1));
const HERE = 'reactive.test.ts';

const WRITES: [string, (it) => unknown, string[], boolean][] = [
  ['a field', (it) => (it.count = 2), ['it.count', '1', '2'], false],
  ['a method', (it) => it.add(), ['it.count', '1', '2'], false],
  ['a new object', (it) => (it.user = { name: 'Bo' }), ['it.user.name', `'Ann'`, `'Bo'`], false],
  ['a nested field', (it) => (it.user.name = 'Bo'), ['it.user.name', `'Ann'`, `'Bo'`], true],
  ['an item', (it) => (it.list[0].n = 2), ['it.list[0].n', '1', '2'], true],
  ['a push', (it) => it.list.push({ n: 2 }), ['it.list[1]', 'undefined', '{ n: 2 }'], true],
  ['a slot', (it) => (it.list[0] = 2), ['it.list[0]', '{ n: 1 }', '2'], true],
  ['an entry', (it) => it.prices.set('ale', 2), [`it.prices.get('ale')`, 'undefined', '2'], true],
  ['a tag', (it) => it.tags.add('b'), [`it.tags.has('b')`, 'false', 'true'], true],
];

describe.each(STORES)('%s', (name, make, follow) => {
  describe.each(SPIES)('under %s', (how, spyOn) => {
    test.each(WRITES)('%s is told as the user wrote it', (_, write, change, isNested) => {
      const it = spyOn(make());
      write(it);
      expect(told(it)).toEqual([change]);
      // valtio seals its maps and sets.
      const isSealed = name === 'valtio' && how.includes('place') && /prices|tags/.test(change[0]);
      if (!isNested || (how.includes('deep') && !isSealed)) expect(files(it)).toEqual([HERE]);
    });

    test('reading and subscribing change nothing', () => {
      const real = make();
      const it = spyOn(real);
      const read = () => [it.double, it.user.name, [...it.list], it.prices.has('x'), [...it.tags]];
      read();
      const stop = follow(real, read);
      expect(told(it)).toEqual([]);
      stop();
      expect(told(it)).toEqual([]);
    });

    test('what derives from it still follows', () => {
      const [real, seen] = [make(), []];
      const it = spyOn(real);
      follow(real, () => seen.push(it.double));
      it.add();
      expect(seen).toEqual([2, 4]);
    });
  });

  test('its data compares and prints as plain data', () => {
    const store = make();
    for (const [key, plain] of Object.entries(data())) {
      expect([key, matches(plain, store[key]), matches(store[key], plain)]).toEqual([
        key,
        true,
        true,
      ]);
      expect(valueText(store[key])).toBe(valueText(plain));
    }
    expect(matches(new Map([['tea', { n: 2 }]]), store.prices)).toBe(false);
  });

  test('an argument is kept as it was', () => {
    const [store, send] = [make(), mock.fn()];
    send(store.list, store.prices);
    store.list[0].n = store.prices.get('tea').n = 2;
    expect(Mega(send).calledWith(data().list, data().prices)).toBe(true);
    expect(Mega(send).calledWith([{ n: 2 }], data().prices)).toBe(false);
    expect(Mega(send).lastCall.args[0]).toBe(store.list);
  });

  test('a patch of a field is followed, on starting and on stopping', () => {
    const [store, seen, warn] = [make(), [], patch.object(console, 'warn')];
    follow(store, () => seen.push(store.double));
    patch.object(store, 'count', 5).stop();
    expect([seen, warn.callCount]).toEqual([[2, 10, 2], 0]);
  });

  test.each([spy, spy.inPlace])(
    `an entry's field has its line with deep: 'all' (%#)`,
    (spyOn: any) => {
      const it = spyOn(make(), { name: 'it', deep: 'all' });
      it.prices.get('tea').n = 2;
      for (const [, price] of it.prices) price.n++;
      expect([told(it), files(it)]).toEqual([[[`it.prices.get('tea').n`, '1', '3']], [HERE]]);
    },
  );

  test.skipIf(name === 'a MobX class')(
    'a key that is removed is missed, and comes back whole',
    () => {
      const [store, seen] = [make(), []];
      const keys = Object.keys(store);
      follow(store, () => seen.push([store.count, store.user.name].join()));
      patch.remove(store, 'count').stop();
      store.add();
      expect([seen, Object.keys(store)]).toEqual([['1,Ann', ',Ann', '1,Ann', '2,Ann'], keys]);
    },
  );

  test('a patch of an entry is followed', () => {
    const [store, seen] = [make(), []];
    follow(store, () => seen.push(store.prices.get('tea').n));
    const patched = patch.assign(store.prices, [['tea', { n: 5 }]]);
    expect(seen.at(-1)).toBe(5);
    patched.stop();
    expect(seen.at(-1)).toBe(1);
  });

  test('an effect that a patch sets off meets the other patches', () => {
    const [store, sent] = [make(), []];
    const mailer = { send: (n) => sent.push(n) };
    const send = patch.object(mailer, 'send');
    follow(store, () => mailer.send(store.count));
    patch.object(store, 'count', 5).stop();
    expect([sent, send.calls.map(({ args }) => args[0])]).toEqual([[], [1, 5, 1]]);
  });
});

describe.each(STORES)('a computed value of %s', (name, make, follow) => {
  test('follows a patch of its getter, and is whole afterwards', () => {
    const [store, seen] = [make(), []];
    follow(store, () => seen.push(store.double));
    const patched = patch.getter(store, 'double');
    patched.returns(7);
    expect([store.double, seen.at(-1)]).toEqual([7, 7]);
    patched.stop();
    expect(seen.at(-1)).toBe(2);
    store.add();
    expect([store.double, seen.at(-1)]).toEqual([4, 4]);
  });

  test('follows a patch of its value', () => {
    const [store, seen] = [make(), []];
    follow(store, () => seen.push(store.double));
    patch.object(store, 'double', 7).stop();
    expect(seen).toEqual([2, 7, 2]);
  });

  test.skipIf(/^(valtio|a Vue object)$/.test(name))(
    `follows a patch of a field's getter, under a spy that stops last`,
    () => {
      const store = make();
      follow(store, () => store.double);
      const patched = patch.getter(store, 'count');
      spy.inPlace(store);
      patched.returns(4);
      expect([store.double, store.count, Mega(store).read('count')]).toEqual([8, 4, true]);
      patched.stop();
      store.add();
      expect([store.double, Mega(store).written('count', 2)]).toEqual([4, true]);
    },
  );

  test.skipIf(name === 'valtio')('does not come to depend on what it hands to a mock', () => {
    const [store, send] = [make(), mock.fn()];
    follow(store, () => send(store));
    store.add();
    store.user.name = 'Bo';
    store.list.push({ n: 2 });
    store.tags.add('b');
    expect(Mega(send).callCount).toBe(1);
  });
});

describe.each<[string, any, any, any]>([
  ['a signal', preact.signal, preact.computed, preact.effect],
  ['a ref', vue.ref, vue.computed, vue.watchSyncEffect],
])('%s', (_, cell, computed, effect) => {
  test.each(SPIES)('under %s changes by a write alone', (_, spyOn) => {
    const it = spyOn(cell(1));
    const double = computed(() => it.value * 2);
    effect(() => void double.value);
    expect(told(it)).toEqual([]);
    it.value = 2;
    expect([told(it), files(it), double.value]).toEqual([[['it.value', '1', '2']], [HERE], 4]);
  });

  test.each([SPIES[1], SPIES[3]])('in an object has its line under %s', (_, spyOn) => {
    const count = cell(1);
    const it = spyOn({ count, double: computed(() => count.value * 2) });
    it.count.value = it.double.value;
    expect([told(it), files(it)]).toEqual([[['it.count.value', '1', '2']], [HERE]]);
  });

  test.each([0, 1])('is followed through a patch (%i)', (index) => {
    const [count, seen] = [cell(1), []];
    const same = computed(() => count.value);
    const [idle, double] = [computed(() => same.value), computed(() => same.value * 2)];
    effect(() => void seen.push(double.value));
    expect(idle.value).toBe(1);
    const patched = patch.object([count, same][index], 'value', 2);
    expect(idle.value).toBe(2);
    patched.stop();
    expect(idle.value).toBe(1);
    count.value = 3;
    expect(seen).toEqual([2, 4, 2, 6]);
  });

  test('that is computed compares by its value', () => {
    const of = (n) => computed(() => n);
    expect([matches(of(1), of(1)), matches(of(1), of(2))]).toEqual([true, false]);
  });
});

test(`a ref keeps its .value where the user writes one`, () => {
  const it = spy(
    vue.reactive({ list: [vue.ref(1)], flat: vue.shallowReactive({ n: vue.ref(1) }) }),
    {
      name: 'it',
    },
  );
  it.list[0].value = (it.flat.n as any).value = 2;
  expect(told(it).map(([path]) => path)).toEqual(['it.list[0].value', 'it.flat.n.value']);
});

test.each(SPIES)('a MobX box changes by set() alone, under %s', (_, spyOn) => {
  const it = spyOn(mobx.observable.box(1));
  mobx.autorun(() => it.get())();
  expect(told(it)).toEqual([]);
  it.set(2);
  expect([told(it), files(it)]).toEqual([[['it.value', '1', '2']], [HERE]]);
});

test(`telling whose a proxy is runs none of a stranger's traps`, () => {
  const asked = [];
  const traps = new Proxy({}, { get: (_, trap) => void asked.push(trap) });
  mock.fn()(new Proxy({}, traps));
  expect(asked).toEqual([]);
});

test('a MobX computed value is not removed', () => {
  const store = mobx.observable(withLogic(data()));
  expect(() => patch.remove(store, 'double')).toThrow('it is a computed value');
  expect(store.double).toBe(2);
});

test('a matcher sees the computed value that a MobX store had at the call', () => {
  const [store, send] = [new Store(), mock.fn()];
  send(store);
  store.add();
  expect([2, 4].map((double) => Mega(send).calledWith(arg.containing({ double })))).toEqual([
    true,
    false,
  ]);
});

test('observing a MobX atom changes nothing', () => {
  const it = spy({ atom: mobx.createAtom('clock'), double: mobx.computed(() => 2) });
  mobx.autorun(() => [it.atom.reportObserved(), it.double.get()]);
  expect(told(it)).toEqual([]);
});
