/** Loaded into each test file's sandbox by our runtime, before the file itself. */

import { typesFor } from '../../typed-mocks/checker/client.js';
import { undoLifetime } from '../../lifetime/lifetime.js';
import { running, Running } from '../../runtime/quiet.js';
import type { RunnerMock } from '../../runtime/runner.js';
import { contract } from '../contract/contract.js';
import { callCounter } from '../contract/matchers.js';
import { endFile, handleEvent } from './lifetimes.js';

export interface Surroundings {
  testPath: string;
  loadCore(): void;
  config: { restoreMocks: boolean };
  mocker: { fn(): RunnerMock & (() => void); restoreAllMocks(): void };
}

export { handleEvent };

export function start({ testPath, config, mocker, loadCore }: Surroundings): void {
  contract.lend({
    nextCallOrder: callCounter(() => mocker.fn()),
    runsAgain: (file) => file === testPath,
    restoreFakes() {
      if (config.restoreMocks) mocker.restoreAllMocks();
    },
    words: {
      mock: 'jest.fn()',
      addLifetimes: `Wrap Jest's config in withMegaspy(), from 'megaspy/jest'.`,
      addTransform: `Wrap the config of each Jest project in withMegaspy(), from 'megaspy/jest'.`,
    },
  });
  contract.watchFakes(mocker, 'restoreAllMocks', () => ({}));
  const switches = contract.prepare();
  if (switches.needCore) {
    loadCore();
    contract.startSwitches(switches);
  }
  if (switches.types) contract.lend({ types: typesFor(testPath) });
}

/** Also where the file threw as it loaded, since a patch of a built-in would reach the next file. */
export function end(): Error | undefined {
  const fault = contract.guard('Jest', () => {
    endFile();
    undoLifetime(contract.process());
  });
  // Jest goes on to clear each value that a global has held, doubles among them.
  running.code = Running.Megaspy;
  return fault;
}
