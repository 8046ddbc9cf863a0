/** Makes Vitest's own matchers agree with megaspy about equality, printing and the order of calls. */
import { chai, expect, vi } from 'vitest';
import { host } from '../../host/index.js';
import type { Callable } from '../../runtime/builtins.js';
import { unrecorded } from '../../runtime/quiet.js';
import { runner } from '../../runtime/runner.js';
import { shared } from '../../runtime/state.js';
import { contract } from '../contract/contract.js';
import { vitestConfig } from '../contract/defaults.js';
import { callCounter, doublesTester, spySerializer } from '../contract/matchers.js';
import { withoutOwnFrames } from '../contract/own-frames.js';

/** These print their arguments before they know whether they need to, which would touch a spy. */
const PRINT_WHEN_PASSING = [
  'toHaveBeenCalledWith',
  'toBeCalledWith',
  'toHaveBeenCalledExactlyOnceWith',
];

export function joinMatchers(): void {
  // Under `isolate: false` the setup file runs again for each test file.
  if (shared.vitest.hasMatchers) return;
  shared.vitest.hasMatchers = true;
  const theirs = runner.equalityTesters;
  contract.lend({
    nextCallOrder: callCounter(() => vi.fn<() => void>()),
    restoreFakes() {
      const config = vitestConfig();
      if (config?.restoreMocks) vi.restoreAllMocks();
      if (config?.unstubEnvs) vi.unstubAllEnvs();
      if (config?.unstubGlobals) vi.unstubAllGlobals();
    },
    equalityTesters: () => theirs().filter((tester) => tester !== doublesTester),
  });
  contract.watchFakes(vi, 'restoreAllMocks', () => ({}));
  contract.watchFakes(vi, 'stubEnv', (key) => ({ owner: host.env, key }));
  contract.watchFakes(vi, 'unstubAllEnvs', () => ({ owner: host.env }));
  contract.watchFakes(vi, 'stubGlobal', (key) => ({ owner: globalThis, key }));
  contract.watchFakes(vi, 'unstubAllGlobals', () => ({ owner: globalThis }));
  expect.addEqualityTesters([doublesTester as never]);
  expect.addSnapshotSerializer(spySerializer);
  for (const name of PRINT_WHEN_PASSING) {
    chai.Assertion.overwriteMethod(name, (matcher: Callable) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        try {
          return unrecorded(() => matcher.apply(this, args));
        } catch (error) {
          throw withoutOwnFrames(error);
        }
      };
    });
  }
}
