import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cleanEnv, ROOT } from '../scripts/scratch.js';

const VITEST = join(ROOT, 'node_modules/vitest/vitest.mjs');

/** The last line of the shell's `times` has the user and system time of all its descendants. */
async function cpuSeconds(cwd, [mode, ...filters]) {
  const command = [process.execPath, VITEST, 'run', '-c', `${mode}.config.js`, ...filters];
  const { stdout } = await promisify(execFile)('sh', ['-c', '"$@" >&2 && times', '-', ...command], {
    cwd,
    env: cleanEnv({ LC_ALL: 'C' }),
  });
  return [...stdout.matchAll(/(\d+)m([\d.]+)s/g)]
    .slice(-2)
    .reduce((sum, [, minutes, seconds]) => sum + minutes * 60 + Number(seconds), 0);
}

/**
 * The CPU seconds of each run of Vitest in each round. A run is `on` or `off`, and then its filters.
 * Those of a round start together, so that a drift in the machine's speed meets them all alike.
 */
export async function sideBySide(project, runs, rounds, beforeRound) {
  const times = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    beforeRound?.();
    await Promise.all(
      Object.entries(runs).map(async ([name, run]) =>
        times[name].push(await cpuSeconds(project.folder, run)),
      ),
    );
  }
  return times;
}
