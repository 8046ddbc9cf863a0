import { createPinia, defineStore, storeToRefs } from 'pinia';
import { ref } from 'vue';
import { mock } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock in a store is no computed value', () => {
  const store = defineStore('cart', () => ({ count: ref(0), client: mock() }))(createPinia());
  expect(Object.keys(storeToRefs(store))).toEqual(['count']);
});
