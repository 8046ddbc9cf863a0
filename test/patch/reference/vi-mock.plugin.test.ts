import { hostname } from 'node:os';
import { patch } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { greet } from './app/greeting.js';
import { builtInsViaBarrels, greeting } from './app/shop.js';
import { tax, total } from './app/tax.js';

const hoisted = vi.hoisted(() => ({ text: 'mocked' }));
vi.mock('./app/greeting.js', () => ({ greet: () => hoisted.text }));
vi.mock(import('node:os'), async (original) => ({
  ...(await original()),
  hostname: vi.fn(() => 'vi'),
}));

test('vi.mock still works, and what it gives can be patched', () => {
  expect([greeting(), builtInsViaBarrels()[1]]).toEqual(['mocked', 'vi']);
  patch(greet, 'patched');
  patch(hostname, 'host');
  patch(tax, 0);
  expect([greeting(), builtInsViaBarrels()[1], total(100)]).toEqual(['patched', 'host', 90]);
  patch.stopAll();
  expect([greeting(), builtInsViaBarrels()[1]]).toEqual(['mocked', 'vi']);
});
