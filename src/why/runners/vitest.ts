/** Vitest's own process: it is given a reporter of ours, through which its config can be reached. */
import { fileURLToPath } from 'node:url';
import { leaveEnvironment, send } from '../probe/channel.js';

/** Watching would never end, and the reports of a few tests would replace the project's own. */
const SWITCHES = /^(-w|--(no-)?(watch|ui|run|coverage(\.enabled)?))(=|$)/;
const REPORTERS = /^--reporters?(=|$)/;

function isDropped(word: string, before = ''): boolean {
  if (SWITCHES.test(word) || REPORTERS.test(word)) return true;
  if (before.includes('=')) return false;
  return REPORTERS.test(before) || (SWITCHES.test(before) && /^(true|false)$/.test(word));
}

export function controlVitest(): void {
  send({ type: 'runner', name: 'Vitest' });
  leaveEnvironment();
  const given = process.argv.slice(2).filter((word, i, all) => !isDropped(word, all[i - 1]));
  if (given[0] === 'watch' || given[0] === 'dev') given[0] = 'run';
  const reporter = fileURLToPath(new URL('vitest-reporter.js', import.meta.url));
  const added = [
    '--run',
    '--coverage.enabled=false',
    `--reporter=${reporter}`,
    '--reporter=default',
  ];
  const end = given.includes('--') ? given.indexOf('--') : given.length;
  process.argv.splice(2, Infinity, ...given.toSpliced(end, 0, ...added));
}
