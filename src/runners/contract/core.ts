/** What the core brings to the contract when it loads. */
import { startSwitches } from '../../leaks/start.js';
import { failureReport } from '../../trace/report.js';
import { lend } from './defaults.js';
import { reports, switches } from './ending.js';

lend({});
reports.write ??= (...args) => failureReport(...args);

switches.start ??= () => startSwitches();
