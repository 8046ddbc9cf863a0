/** What the core brings to the contract when it loads. */
import { failureReport } from '../../trace/report.js';
import { lend } from './defaults.js';
import { reports } from './ending.js';

lend({});
reports.write ??= failureReport;

export { startSwitches } from '../../switches/start.js';
