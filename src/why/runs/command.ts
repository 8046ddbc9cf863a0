/** Runs the user's command once, with no shell, and leaves none of its processes behind. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printable } from '../../runtime/text.js';
import { FOLDER_VARIABLE, type Plan } from '../protocol/plan.js';
import { UsageError } from './errors.js';

export interface Ending {
  status: number | null;
  wasKilled: boolean;
}

const PRELOAD = fileURLToPath(new URL('preload.cjs', import.meta.url));
const LOOK_EVERY = 50;

/** For a script such as `NODE_OPTIONS=--experimental-vm-modules jest`, which would drop our preload. */
const NODE_SHIM = `#!/bin/sh
case "$NODE_OPTIONS" in
  *"$MEGASPY_WHY_OPTIONS"*) ;;
  *) export NODE_OPTIONS="$MEGASPY_WHY_OPTIONS $NODE_OPTIONS" ;;
esac
exec "$MEGASPY_WHY_NODE" "$@"
`;

export class Command {
  readonly added: Plan['added'];
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    private readonly words: readonly string[],
    root: string,
    folder: string,
  ) {
    // A task runner may pass on NODE_OPTIONS and drop the run's folder.
    const preload = join(folder, 'preload.cjs');
    writeFileSync(
      preload,
      `if (process.env.${FOLDER_VARIABLE}) require(${JSON.stringify(PRELOAD)});`,
    );
    this.added = {
      NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
      PATH: join(folder, 'bin'),
    };
    mkdirSync(this.added.PATH);
    writeFileSync(join(this.added.PATH, 'node'), NODE_SHIM, { mode: 0o755 });
    // Under `node --test`, that variable would make the command take itself for one of the files.
    const { NODE_OPTIONS = '', PATH = '', ...env } = process.env;
    delete env.NODE_TEST_CONTEXT;
    const node = PATH.split(delimiter)
      .map((each) => join(each, 'node'))
      .find(existsSync);
    this.env = {
      ...env,
      NODE_OPTIONS: `${this.added.NODE_OPTIONS} ${NODE_OPTIONS}`.trim(),
      PATH: [this.added.PATH, PATH, join(root, 'node_modules', '.bin')].join(delimiter),
      MEGASPY_WHY_OPTIONS: this.added.NODE_OPTIONS,
      MEGASPY_WHY_NODE: node ?? process.execPath,
    };
  }

  /** What it prints goes to the file `output`, or else where ours goes. */
  async run(folder: string, output: string | undefined, isOver: () => boolean): Promise<Ending> {
    const [program = '', ...args] = this.words;
    const out = output === undefined ? 'inherit' : openSync(output, 'w');
    const child = spawn(program, args, {
      env: { ...this.env, [FOLDER_VARIABLE]: folder },
      stdio: ['ignore', out, out],
      detached: true,
    });
    let wasKilled = false;
    const watch = setInterval(() => {
      if (!isOver()) return;
      wasKilled = true;
      endGroup(child.pid);
    }, LOOK_EVERY);
    try {
      const [status] = (await once(child, 'exit')) as [number | null];
      return { status, wasKilled };
    } catch (error) {
      throw new UsageError(
        `Cannot start ${printable(JSON.stringify(program))} (${(error as NodeJS.ErrnoException).code}). ` +
          'Give your test command after --, word by word and with no quotes around the whole: npx megaspy why -- npx vitest run',
      );
    } finally {
      clearInterval(watch);
      endGroup(child.pid);
      if (out !== 'inherit') closeSync(out);
    }
  }
}

function endGroup(leader: number | undefined): void {
  try {
    if (leader) process.kill(-leader, 'SIGKILL');
  } catch {
    // All its processes have ended.
  }
}
