/** `mocha --require megaspy/mocha`: patching by reference, lifetimes and failure reports. */
import { FOLDER_VARIABLE } from '../checker/protocol.js';
import { startChecker } from '../checker/start.js';
import { followTypes } from '../checker/worker.js';
import { followsTypes } from '../config/switches.js';
import { contract } from './contract/contract.js';
import { beforeAll, watchMocha } from './mocha/lifetimes.js';
import { notePatch } from './mocha/loading.js';
import { hookModules } from './node/hooks.js';

process.setSourceMapsEnabled(true);
contract.lend({
  ownerOfPatch: notePatch,
  words: {
    mock: 'mock function',
    addLifetimes: 'Pass --require megaspy/mocha.',
    addTransform: 'Pass --require megaspy/mocha.',
  },
});
watchMocha();
if (contract.prepare()) {
  await import('../index.js');
  contract.startSwitches();
}
await hookModules();
if (followsTypes(process.env)) {
  // The workers of --parallel inherit this, and so share the checker.
  process.env[FOLDER_VARIABLE] ??= startChecker(process.cwd());
  followTypes(undefined);
}

export const mochaHooks: object = { beforeAll };
