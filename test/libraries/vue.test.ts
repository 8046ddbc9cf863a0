import { callWithAsyncErrorHandling, initCustomFormatter, isReactive, isRef, unref } from 'vue';
import { Mega, mock, patch } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock is neither a ref nor reactive', () => {
  const user = mock();
  expect([isRef(user), isReactive(user), unref(user) === user, Mega(user).untouched()]).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

test("a handler's result that was given only a then is no promise", () => {
  const result = mock<any>({ then() {} });
  callWithAsyncErrorHandling(() => result, null, 5);
  expect(Mega(result).touched('catch')).toBe(false);
});

test("a mock of a ref is no computed value in a browser's console", () => {
  const devtoolsFormatters = [];
  patch.object(globalThis as any, 'window', { devtoolsFormatters }, { create: true });
  initCustomFormatter();
  expect(devtoolsFormatters[0].header(mock({ __v_isRef: true, value: 1 }))[2].at(-1)).toBe('Ref');
});
