import type { Switches } from '../../config/switches.js';
import { contract } from '../contract/contract.js';
import { enterFile, runsAgain, watchFile } from './lifetimes.js';
import { joinMatchers } from './services.js';

/** What every test file needs under Vitest, on Node and in a browser. */
export async function setUpFile(): Promise<Switches> {
  enterFile();
  contract.lend({ enterFile, runsAgain });
  joinMatchers();
  watchFile();
  const switches = contract.prepare();
  if (switches.needCore) {
    await import('../../index.js');
    contract.startSwitches(switches);
  }
  return switches;
}
