import { spy } from 'megaspy';
import { expect, test } from 'vitest';

test('a collection with no wrapper in it is stored untouched', () => {
  const state = spy({ inner: {}, queue: undefined }, { deep: true });
  const queue = new Set([1, 2]);
  const rest = queue.values();
  rest.next();
  state.queue = { inner: state.inner, queue };
  expect([...rest]).toEqual([2]);
});
