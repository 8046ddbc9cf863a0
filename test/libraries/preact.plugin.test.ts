import { computed, signal } from '@preact/signals-core';
import { patch } from 'megaspy';
import { expect, test } from 'vitest';

test('what is computed from a signal follows a patch by reference', () => {
  const count = signal(1);
  const double = computed(() => count.value * 2);
  expect(double.value).toBe(2);
  const patched = patch(count.value, 2);
  expect(double.value).toBe(4);
  patched.stop();
  expect(double.value).toBe(2);
});
