import {
  isAction,
  isComputed,
  isObservable,
  isObservableArray,
  isObservableMap,
  isObservableSet,
  isBoxedObservable,
} from 'mobx';
import { Mega, mock } from 'megaspy';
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
