/** The adapter under the Vitest that runs this file. */
import { patch } from 'megaspy';
import { aroundEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import { vitestConfig } from '../../../src/runners/contract/defaults.js';
import { watchFixtures } from '../../../src/runners/vitest/fixtures.js';
import { runner } from '../../../src/runtime/runner.js';

const settings = { file: 0, test: 0 };
const steps = [];

/* eslint-disable no-empty-pattern -- Vitest insists that a fixture's context is destructured. */
const withFixtures = test.extend<any>({
  ofWorker: [({}, use) => use(contract.current()), { scope: 'worker' }],
  ofFile: [
    async ({}, use) => {
      patch.object(settings, 'file', 1);
      await use(contract.current());
    },
    { scope: 'file' },
  ],
  outer: async ({}, use) => {
    patch.object(settings, 'test', 1);
    await use('outer');
    steps.push(`outer ${settings.test}`);
  },
  inner: async ({ outer }, use) => {
    await use(outer);
    steps.push(`inner ${settings.test}`);
  },
  broken: async ({}, use) => {
    await use(1);
    throw new Error('of teardown');
  },
});

describe('a wider fixture', () => {
  withFixtures('is set up in its own lifetime, and the test is not', ({ ofWorker, ofFile }) => {
    expect([ofWorker === contract.process(), ofFile === contract.file()]).toEqual([true, true]);
    patch.object(settings, 'test', 2);
  });

  test('keeps its patches after the test that set it up', () => {
    expect(settings).toEqual({ file: 1, test: 0 });
  });
});

describe('a fixture that aroundEach sets up', () => {
  aroundEach(async (run, { inner }: any) => {
    await run();
    steps.push(`around ${inner}`);
  });

  withFixtures('is in force in the test', () => expect(settings.test).toBe(1));
});

test('is torn down once, the last first, while its patches hold', () => {
  expect([steps, settings.test]).toEqual([['around outer', 'inner 1', 'outer 1'], 0]);
});

describe("a teardown's error", () => {
  let messages;
  withFixtures.fails('still fails its test', ({ broken, onTestFailed }) => {
    onTestFailed(({ task }) => void (messages = task.result.errors.map((each) => each.message)));
    expect(broken).toBe(1);
  });

  test('is the only one', () => expect(messages).toEqual(['of teardown']));
});

test('fixtures that are watched already are found', () => {
  expect(watchFixtures()).toBe(true);
});

test.each([
  ['restoreMocks', 'restoreAllMocks'],
  ['unstubEnvs', 'unstubAllEnvs'],
  ['unstubGlobals', 'unstubAllGlobals'],
] as const)('the option %s calls %s, and no other', (option, method) => {
  const methods = ['restoreAllMocks', 'unstubAllEnvs', 'unstubAllGlobals'] as const;
  const called = [];
  const real = { ...vi };
  onTestFinished(() => void Object.assign(vi, real));
  for (const each of methods) vi[each] = (() => called.push(each)) as never;
  vitestConfig()[option] = true;
  runner.restoreFakes();
  vitestConfig()[option] = false;
  expect(called).toEqual([method]);
});
