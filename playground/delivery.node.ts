// The second test passes alone, and fails after the first.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deliveryFee } from './shop/delivery.js';

void test('members get free delivery', () => {
  assert.equal(deliveryFee({ fees: { standard: 0 } }), 0);
});

void test('guests pay for delivery', () => {
  assert.equal(deliveryFee(), 300);
});
