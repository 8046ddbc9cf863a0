#!/usr/bin/env node
import { constants } from 'node:os';
import { printable } from '../../runtime/text.js';
import { UsageError } from '../runs/errors.js';
import { HELP, ownWords, replayOptions, whyOptions } from './options.js';
import { replay } from './replay.js';
import { why } from './why.js';

async function main([name, ...args]: string[], signal: AbortSignal): Promise<number> {
  if (
    name === 'help' ||
    [name, ...ownWords(args)].some((word) => word === '--help' || word === '-h')
  ) {
    process.stdout.write(HELP);
    return 0;
  }
  if (process.platform === 'win32')
    throw new UsageError(
      'The command needs Linux or macOS, to end the processes of a run. On Windows, run it under WSL.',
    );
  if (name === 'why') return why(whyOptions(args), signal);
  if (name === 'replay') return replay(replayOptions(args), signal);
  const what = name === undefined ? 'No command was given' : `Unknown command "${printable(name)}"`;
  throw new UsageError(`${what}. The commands are why and replay. See --help.`);
}

const stopper = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
  process.on(signal, () => stopper.abort(128 + constants.signals[signal]));

const words = process.argv.slice(2);
try {
  const status = await main(words, stopper.signal);
  process.exitCode = (stopper.signal.reason as number | undefined) ?? status;
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`megaspy: ${error.message}`);
  if (ownWords(words).includes('--json'))
    console.log(JSON.stringify({ error: error.message, findings: [] }));
  process.exitCode = 2;
}
