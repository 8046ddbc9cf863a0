/** `node --import megaspy/register --test`: patching by reference, lifetimes and failure reports. */
import * as nodeModule from 'node:module';
import { shared } from '../scope/state.js';
import { watchTests } from './node-test.js';

const registered = shared('register', () => ({ done: false }));

if (!registered.done) {
  registered.done = true;
  // The transform shifts columns; this keeps them true in stacks.
  process.setSourceMapsEnabled(true);
  watchTests();
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  // Before Node 24 the in-thread hooks are missing, or break on CommonJS that another loader handles.
  if (registerHooks && Number.parseInt(process.versions.node) >= 24) {
    registerHooks({ load: (await import('./node-loader.js')).loadSync });
  } else {
    nodeModule.register('./node-loader.js', import.meta.url);
  }
}
