import { contract } from '../contract/contract.js';
import { enterFile, runsAgain, watchFile } from './lifetimes.js';
import { joinMatchers } from './services.js';

/** What every test file needs under Vitest, on Node and in a browser. */
export async function setUpFile(): Promise<void> {
  enterFile();
  contract.lend({ enterFile, runsAgain });
  joinMatchers();
  watchFile();
  if (contract.prepare()) {
    await import('../../index.js');
    contract.startSwitches();
  }
}
