/** `node --import megaspy/register --test`: patching by reference, lifetimes and failure reports. */
import * as nodeModule from 'node:module';
import { shared } from '../runtime/state.js';
import { contract } from './contract/contract.js';
import { watchTests } from './node-test/lifetimes.js';

const registered = shared('register', () => ({ done: false }));

if (!registered.done) {
  registered.done = true;
  // The transform shifts columns; this keeps them true in stacks.
  process.setSourceMapsEnabled(true);
  watchTests();
  await contract.prepare();
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  // Before Node 24 the in-thread hooks are missing, or break on CommonJS that another loader handles.
  if (registerHooks && Number.parseInt(process.versions.node) >= 24) {
    registerHooks({ load: (await import('./node-test/loader.js')).loadSync });
  } else {
    nodeModule.register('./node-test/loader.js', import.meta.url);
  }
}
