// Runs one test file, or a part of one, in the copy, with one mutant switched on or none.
import { fork } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ACTIVE, LOG } from '../probed-copy.js';

export const NO_MUTANT = -1;
const START_LIMIT = 300_000;

export function createRunner(folder) {
  let server;

  function stop() {
    try {
      // With the runners that its tests started.
      if (server) process.kill(-server.pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
    server = undefined;
  }
  process.on('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

  /** Gives nothing where the server dies or takes too long. */
  async function answer(limit) {
    let timer;
    const message = await new Promise((resolve) => {
      server.once('message', resolve).once('exit', () => resolve(undefined));
      timer = setTimeout(resolve, limit);
    });
    clearTimeout(timer);
    server.removeAllListeners();
    if (!message) stop();
    return message;
  }

  /** Gives the test files. */
  function start() {
    stop();
    const stdio = ['ignore', 'ignore', 'ignore', 'ipc'];
    server = fork('scripts/mutation/server.js', { cwd: folder, detached: true, stdio });
    return answer(START_LIMIT);
  }

  return {
    start,
    stop,
    activate: (id) => writeFileSync(join(folder, ACTIVE), String(id)),

    async passes({ file, pattern }, { limit, bail }) {
      if (!server && !(await start())) return false;
      server.send({ file, pattern, bail });
      return (await answer(limit))?.passed ?? false;
    },

    /** The lines that the probes wrote since this was last called. */
    takeLog() {
      const text = readFileSync(join(folder, LOG), 'utf8');
      writeFileSync(join(folder, LOG), '');
      return text.split('\n').filter(Boolean);
    },
  };
}
