/** `megaspy replay`, and the words that call it. Runners choose tests by name, and cannot be given an order. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { printable } from '../../runtime/text.js';
import { fileOf, isFile, Selection, type Place } from '../protocol/places.js';
import { UsageError } from '../runs/errors.js';
import { Lab } from '../runs/lab.js';
import type { Finding } from '../search/findings.js';
import type { ReplayOptions, WhyOptions } from './options.js';

/** More would fill the screen, so the command that showed the failure stands for them. */
const MOST_PLACES = 30;

function quoted(word: string): string {
  return /^[\w@%+=:,./-][\w@%+=:,./#-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A file need not be named where its tests say as much. */
function withoutPlainLoads(only: Place[]): Place[] {
  const withTests = new Set(only.filter((place) => !isFile(place)).map(fileOf));
  const fewer = only.filter((place) => !withTests.has(place));
  const filesOf = (places: Place[]): string => new Selection(places).files.join();
  return filesOf(fewer) === filesOf(only) ? fewer : only;
}

export function replayCommand(
  { only, repeat }: Finding['reproduce'],
  { command, seed }: WhyOptions,
  root: string,
): string {
  const places = withoutPlainLoads(only).map((place) =>
    place.startsWith('-') ? `./${place}` : place,
  );
  const isLong = places.length > MOST_PLACES;
  if (isLong && seed === undefined && !repeat) return command.words.map(quoted).join(' ');
  const isInstalled = existsSync(join(root, 'node_modules', '.bin', 'megaspy'));
  return [
    ...(isInstalled ? ['npx', 'megaspy'] : ['node', relative(root, process.argv[1] ?? '')]),
    isLong ? 'why' : 'replay',
    ...(repeat ? ['--repeat', String(repeat)] : []),
    ...(isLong && seed !== undefined ? ['--seed', String(seed)] : []),
    ...(isLong ? [] : places),
    ...(command.isGiven ? ['--', ...command.words] : []),
  ]
    .map(quoted)
    .join(' ');
}

export async function replay(
  { command, places, repeat }: ReplayOptions,
  signal: AbortSignal,
): Promise<number> {
  const lab = new Lab({ command: command.words, budget: Infinity, signal, isShown: true });
  try {
    while (lab.runs < repeat && !lab.stop) {
      const run = await lab.attempt({ only: places });
      if (run.failed.length > 0 || run.ending.status !== 0) return 1;
      const missing = places.find((place) => !run.units.has(place));
      if (missing)
        throw new UsageError(
          `No test ran at ${printable(missing)}. If the file has changed, run "megaspy why" again.`,
        );
    }
    return 0;
  } finally {
    lab.close();
  }
}
