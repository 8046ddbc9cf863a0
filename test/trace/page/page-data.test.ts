import { expect, test } from 'vitest';
import { pageData } from '../../../src/trace/page-data.js';
import { entry, subject } from '../../support/entries.js';

test.each([
  ['a number', 1, false],
  ['a string of 50 characters', 'a'.repeat(50), false],
  ['a longer string', 'a'.repeat(51), true],
  ['an object', {}, true],
])('whether %s is also given in full', (_, value, isInFull) => {
  const entries = [entry(subject('cart'), 'call', 'add', { value: [1, value], result: value })];
  const { events, texts } = pageData({ entries, dropped: 0 }, [], 'A test', '');
  expect(events[0].slice(-2).map((index) => texts[index] !== '')).toEqual([isInFull, isInFull]);
});
