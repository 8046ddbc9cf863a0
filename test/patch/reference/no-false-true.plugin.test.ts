import { Mega, mock, spy } from 'megaspy';
import { createPinia, defineStore, storeToRefs } from 'pinia';
import { describe, expect, test, vi } from 'vitest';
import { computed, ref } from 'vue';

describe('verifyNoOtherCalls covers a member', () => {
  test.each([
    ['that is a double', () => mock.fn()],
    ["that is Vitest's", () => vi.fn()],
  ])('%s', (_, make) => {
    const m: any = mock({ send: make(), inner: { save: make() } });
    for (const fn of [m.send, m.inner.save]) {
      fn(1);
      expect(() => Mega(m).verifyNoOtherCalls()).toThrow('1 call that no check');
      Mega(fn).verify(1).once();
      Mega(m).verifyNoOtherCalls();
    }
    m.send(2);
    Mega(m).clear().verifyNoOtherCalls();
  });

  test('that was assigned a plain function', () => {
    const m = mock<any>();
    m.send = () => 1;
    Mega(m).verifyNoOtherCalls();
    m.send();
    expect(() => Mega(m).verifyNoOtherCalls()).toThrow(/plain function.*mock.fn/);
  });
});

test('verifyStubsUsed covers a member that is a double of its own', () => {
  const m = mock({ send: mock.fn(), save: vi.fn(() => 1) });
  Mega(m.send).returns(1);
  expect(() => Mega(m).verifyStubsUsed()).toThrow('2 stubs');
  m.send();
  m.save();
  Mega(m).verifyStubsUsed();
});

test.each([
  ['names', () => new File(['a'], 'a.txt'), new File(['a'], 'b.txt')],
  ['sizes', () => new Blob(['a']), new Blob(['ab'])],
  ['dates', () => new File([], 'a', { lastModified: 1 }), new File([], 'a', { lastModified: 2 })],
  ['URLs', () => new Request('https://a.example/'), new Request('https://b.example/')],
  [
    'headers',
    () => new Request('https://a.example/', { headers: { a: '1' } }),
    new Request('https://a.example/'),
  ],
  ['statuses', () => new Response('a'), new Response('a', { status: 404 })],
  ['details', () => new CustomEvent('a', { detail: 1 }), new CustomEvent('a', { detail: 2 })],
  ['states', () => AbortSignal.abort(1), new AbortController().signal],
])('web objects are told apart by their %s', async (_, make, other) => {
  const send = mock.fn();
  send(make());
  await new Promise((done) => setTimeout(done, 3));
  expect([Mega(send).calledWith(make()), Mega(send).calledWith(other)]).toEqual([true, false]);
});

test.each([
  ['a deleted key', spy.inPlace, (it) => delete it.a],
  ['a new key', spy.inPlace, (it) => (it.b = 1)],
  ['a redefined key', spy.inPlace, (it) => Object.defineProperty(it, 'a', { value: 2 })],
  ['a new prototype, in place', spy.inPlace, (it) => Object.setPrototypeOf(it, null)],
  ['a new prototype', spy, (it) => Object.setPrototypeOf(it, null)],
  ['a descriptor', spy, (it) => Object.getOwnPropertyDescriptor(it, 'a').value],
  ['being made final', spy, (it) => Object.preventExtensions(it)],
])('%s is a touch', (_, watch, act) => {
  const it = watch({ a: 1 });
  expect(Mega(it).untouched()).toBe(true);
  act(it);
  expect(Mega(it).untouched()).toBe(false);
});

test.each([
  ['options', { state: () => ({ total: 0 }) }],
  ['a function', () => ({ total: ref(0) })],
])('an in-place spy sees the writes to a pinia store made from %s', (_, definition: any) => {
  const store: any = defineStore('cart', definition)(createPinia());
  const double = computed(() => store.total * 2);
  expect(double.value).toBe(0);
  spy.inPlace(store);
  store.total = 1;
  expect([Mega(store).written('total', 1), Mega(store).read('total')]).toEqual([true, false]);
  expect([double.value, (storeToRefs(store) as any).total.value]).toEqual([2, 1]);
});

test('a deep spy follows the items of a frozen array', () => {
  const s = spy({ users: Object.freeze([{ n: 1 }]) }, { deep: true });
  for (const user of s.users) user.n = 2;
  expect(Mega(s.users[0]).written('n', 2)).toBe(true);
});

test("no method of Vitest's mocks passes for a member of a double", () => {
  const theirs = vi.fn();
  const methods = Object.keys(theirs).filter(
    (key) => typeof theirs[key] === 'function' && key !== 'getMockName',
  );
  expect(methods.length).toBeGreaterThan(15);
  for (const double of [mock.fn(), mock<any>().send, spy(() => {})]) {
    for (const key of methods) expect(() => double[key](), key).toThrow('Use Mega(double).');
  }
});
