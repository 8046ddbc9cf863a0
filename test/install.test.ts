import { expect, onTestFinished, test } from 'vitest';
import { install } from '../src/install.js';
import { discarding, polling, returning } from '../src/mega/discarded.js';
import { moduleRegistry } from '../src/patch/modules/module-registry.js';
import { runner } from '../src/runtime/runner.js';

test('with no adapter, the core has a default for all that a runner lends', () => {
  const lent = { ...runner };
  onTestFinished(() => void Object.assign(runner, lent));
  for (const key of Object.keys(lent)) delete runner[key];
  install();
  expect(Object.keys(runner).sort()).toEqual(Object.keys(lent).sort());
  expect([runner.runsAgain('a.js'), runner.words.mock]).toEqual([false, 'vi.fn()']);
  expect(['callFunctionMock', 'requireMock', 'other'].map(runner.callsModuleFactory)).toEqual([
    true,
    true,
    false,
  ]);
});

test('transformed code finds what it calls', () => {
  expect(moduleRegistry).toMatchObject({
    discarded: discarding,
    returned: returning,
    polled: polling,
  });
});
