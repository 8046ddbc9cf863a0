/** `megaspy/vitest`: lifetimes and failure reports. Every test file loads this, so it imports little. */
import { expect } from 'vitest';
import { contract } from './contract/contract.js';
import { enterFile, runsAgain, watchFile } from './vitest/lifetimes.js';
import { joinMatchers } from './vitest/services.js';

enterFile();
contract.lend({ enterFile, runsAgain });
joinMatchers();
watchFile();
await contract.prepare();

if (!/^(0|false)?$/.test(process.env.MEGASPY_TYPES ?? ''))
  (await import('../checker/worker.js')).followTypes(expect.getState().testPath);
