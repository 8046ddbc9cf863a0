// Objects whose state lies in a closure or behind a getter.
import { Mega, patch, spy } from 'megaspy';
import { legacy_createStore } from 'redux';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { create } from 'zustand';
import { createStore } from 'zustand/vanilla';

const told = (double) =>
  Mega(double).changes.map(({ path, before, after, event }) => [path, before, after, event?.path]);
const redux = (start, next) =>
  legacy_createStore((state = start, { type }) => (type === 'next' ? next : state));
const zustand = {
  read: (it) => it.getState(),
  write: (it) => it.setState({ n: 2 }),
  change: ['it.n', 1, 2, 'it.setState'],
};
const ofRedux = { read: (it) => it.getState(), write: (it) => it.dispatch({ type: 'next' }) };

describe.each([
  { name: `zustand's store`, make: () => createStore(() => ({ n: 1 })), ...zustand },
  { name: `zustand's hook`, make: () => create(() => ({ n: 1 })), ...zustand },
  {
    name: 'Redux',
    make: () => redux({ cart: { n: 1 } }, { cart: { n: 2 } }),
    ...ofRedux,
    change: ['it.cart.n', 1, 2, 'it.dispatch'],
  },
  {
    name: 'Redux with a number as its state',
    make: () => redux(1, 2),
    ...ofRedux,
    change: ['it.state', 1, 2, 'it.dispatch'],
  },
  {
    name: 'a BehaviorSubject',
    make: () => new BehaviorSubject(1),
    read: (it) => it.subscribe().unsubscribe(),
    write: (it) => it.next(2),
    change: ['it.value', 1, 2, 'it.next'],
  },
])('$name', ({ make, read, write, change }) => {
  test.each([spy, spy.inPlace])('a read is no change, and a write is told (%#)', (spyOn) => {
    const it = spyOn<any>(make(), { name: 'it' });
    read(it);
    expect(told(it)).toEqual([]);
    write(it);
    expect(told(it)).toEqual([change]);
  });
});

test(`a store's state is still known while getState is patched`, () => {
  const store = spy(redux({ n: 1 }, { n: 2 }));
  patch.object(store, 'getState', () => ({ n: 3 }));
  expect(Mega(store).changed('n')).toBe(false);
});

test('the getState of a fake store is not called', () => {
  const getState = vi.fn();
  expect(Mega(spy({ ...redux(1, 2), getState })).unchanged()).toBe(true);
  expect(getState).not.toHaveBeenCalled();
});
