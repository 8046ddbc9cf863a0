/** `megaspy/vitest`: lifetimes and failure reports. Every test file loads this, so it imports little. */
import { contract } from './contract/contract.js';
import { enterFile, watchFile } from './vitest/lifetimes.js';
import { joinMatchers } from './vitest/services.js';

enterFile();
contract.lend({ enterFile });
joinMatchers();
watchFile();
await contract.prepare();
