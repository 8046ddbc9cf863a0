import {
  isAction,
  isComputed,
  isObservable,
  isObservableArray,
  isObservableMap,
  isObservableSet,
  isBoxedObservable,
  makeObservable,
  observable,
} from 'mobx';
import { Mega, mock, spy } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock of a function is no action', () => {
  const save = mock.fn();
  expect([isAction(save), Mega(save).untouched()]).toEqual([false, true]);
});

test.each([
  isComputed,
  isObservable,
  isObservableArray,
  isObservableMap,
  isObservableSet,
  isBoxedObservable,
])('a mock is none of its observables (%#)', (is) => {
  expect(is(mock())).toBe(false);
});

test('a call is blamed for its change to an instance that it has just made observable', () => {
  class Store {
    count = 0;
    start() {
      makeObservable(this, { count: observable });
      this.count = 1;
    }
    rest() {}
  }
  const store = spy(new Store());
  store.start();
  store.rest();
  expect(Mega(store).changes.map(({ path, event }) => [path, event?.path])).toEqual([
    ['Store.count', 'Store.start'],
  ]);
});
