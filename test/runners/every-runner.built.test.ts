import { describe, test } from 'vitest';
import {
  expectLateSetUpRefused,
  expectLifetimes,
  expectReferences,
  expectRequires,
  expectSwitches,
  JEST_RUNNERS,
  MOCHA_RUNNERS,
  NODE_RUNNERS,
  VITEST_RUNNERS,
} from '../support/runners.js';

// The consumer tests run the other transformers and versions.
const RUNNERS = { ...VITEST_RUNNERS, ...NODE_RUNNERS, ...MOCHA_RUNNERS, Jest: JEST_RUNNERS.Jest };

describe.each(Object.entries(RUNNERS))('%s', (name, run) => {
  test('keeps lifetimes', () => expectLifetimes(run));
  test('keeps a timed-out test out of the later ones', () => expectLateSetUpRefused(run));
  test('patches by reference', () => expectReferences(run));
  test('follows what is required', () => expectRequires(run));
  test.runIf(!name.includes(' '))('follows the switches', () => expectSwitches(run));
});
