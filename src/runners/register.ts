/** `node --import megaspy/register --test`: patching by reference, lifetimes and failure reports. */
import { shared } from '../runtime/state.js';
import { followsTypes } from '../config/switches.js';
import { contract } from './contract/contract.js';
import { watchTests } from './node-test/lifetimes.js';
import { hookModules } from './node/hooks.js';

const registered = shared.register;

if (!registered.done) {
  registered.done = true;
  // The transform shifts columns; this keeps them true in stacks.
  process.setSourceMapsEnabled(true);
  watchTests();
  if (contract.prepare()) {
    await import('../index.js');
    contract.startSwitches();
  }
  await hookModules();
  if (followsTypes(process.env))
    (await import('../checker/worker.js')).followTypes(process.argv[1]);
}
