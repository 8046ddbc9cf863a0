import { describe, test } from 'vitest';
import {
  expectLifetimes,
  expectSwitches,
  NODE_RUNNERS,
  VITEST_RUNNERS,
} from '../support/runners.js';

describe.each(Object.entries({ ...VITEST_RUNNERS, ...NODE_RUNNERS }))('%s', (_, run) => {
  test('keeps lifetimes', () => expectLifetimes(run));
  test('follows the switches', () => expectSwitches(run));
});
