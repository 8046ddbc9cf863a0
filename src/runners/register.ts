/** `node --import megaspy/register --test`: patching by reference, lifetimes and failure reports. */
import { shared } from '../runtime/state.js';
import { contract } from './contract/contract.js';
import { watchTests } from './node-test/lifetimes.js';
import { hookModules } from './node/hooks.js';
import { loadSync, rewrite, scriptOf } from './node/rewriter.js';

if (!shared.isRegistered) {
  shared.isRegistered = true;
  // The transform shifts columns; this keeps them true in stacks.
  process.setSourceMapsEnabled(true);
  watchTests();
  const switches = contract.prepare();
  if (switches.needCore) {
    await import('../index.js');
    contract.startSwitches(switches);
  }
  await hookModules({ scriptOf, rewrite, loadSync });
  if (switches.types) {
    const { typesFor } = await import('../typed-mocks/checker/client.js');
    contract.lend({ types: typesFor(process.argv[1]) });
  }
}
