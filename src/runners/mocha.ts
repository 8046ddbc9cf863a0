/** `mocha --require megaspy/mocha`: patching by reference, lifetimes and failure reports. */
import { FOLDER_VARIABLE } from '../typed-mocks/checker/protocol.js';
import { startChecker } from '../typed-mocks/checker/start.js';
import { typesFor } from '../typed-mocks/checker/client.js';
import { contract } from './contract/contract.js';
import { beforeAll, watchMocha } from './mocha/lifetimes.js';
import { notePatch } from './mocha/loading.js';
import { hookModules } from './node/hooks.js';
import { loadSync, rewrite, scriptOf } from './node/rewriter.js';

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
const switches = contract.prepare();
if (switches.needCore) {
  await import('../index.js');
  contract.startSwitches(switches);
}
await hookModules({ scriptOf, rewrite, loadSync });
if (switches.types) {
  // The workers of --parallel inherit this, and so share the checker.
  process.env[FOLDER_VARIABLE] ??= startChecker(process.cwd());
  contract.lend({ types: typesFor(undefined) });
}

export const mochaHooks: object = { beforeAll };
