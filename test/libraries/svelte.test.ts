import { get, type Readable } from 'svelte/store';
import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';

test('Svelte subscribes to a mock of a store', () => {
  const store = mock<Readable<number>>();
  get(store);
  expect(Mega(store.subscribe).callCount).toBe(1);
});
