import { test } from 'vitest';
import { expectLifetimes, NODE_RUNNERS, VITEST_RUNNERS } from '../support/runners.js';

test.each(Object.entries({ ...VITEST_RUNNERS, ...NODE_RUNNERS }))('%s keeps lifetimes', (_, run) =>
  expectLifetimes(run),
);
