/** Vitest's own process: it is given a reporter of ours, through which its config can be reached. */
import { fileURLToPath } from 'node:url';
import { leaveEnvironment, send } from '../probe/channel.js';

/** Watching would never end, and coverage of a few tests would replace the project's report. */
const DROPPED = /^(--watch|-w|--ui|--(no-)?coverage(\.enabled)?|--run)(=|$)/;

export function controlVitest(): void {
  send({ type: 'runner', name: 'Vitest' });
  leaveEnvironment();
  const given = process.argv.slice(2).filter((flag) => !DROPPED.test(flag));
  if (given[0] === 'watch' || given[0] === 'dev') given[0] = 'run';
  const reporter = fileURLToPath(new URL('vitest-reporter.js', import.meta.url));
  const added = ['--run', '--coverage.enabled=false', `--reporter=${reporter}`];
  if (!given.some((flag) => flag.startsWith('--reporter'))) added.push('--reporter=default');
  const end = given.includes('--') ? given.indexOf('--') : given.length;
  process.argv.splice(2, Infinity, ...given.toSpliced(end, 0, ...added));
}
