/** The command line. */
import { randomInt } from 'node:crypto';
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { printable, suggestKey } from '../../runtime/text.js';
import { UsageError } from '../runs/errors.js';
import type { Wishes } from '../search/findings.js';

export const HELP = `megaspy why [flags] [-- <test command>]

  Finds out why tests fail, by running them in other ways: which earlier test
  breaks them, and at which line. The command is "npm test" unless you give one.
  It has to start Vitest, Jest, Mocha or node --test.

  --test <name>     Explain only the tests that have this text in their name.
  --shuffle         Also try other orders, to find what today's order hides.
  --seed <n>        Shuffle as an earlier run did.
  --repeat <n>      Run up to n times to catch a flaky test, or try n shuffles.
  --budget <time>   Stop after this long, as in 90s, 10m or 1h. The default is 10m.
  --omit            Also run the guilty test without its guilty line. If that line
                    is a stub, the real thing runs.
  --json            Print one object of JSON.
  -h, --help        Print this.

  Verdicts:
    polluted        Passes alone, and fails after another test.
    dependent       Fails alone, and passes after another test.
    flaky           Passes and fails with the same tests before it.
    broken          Fails alone every time.
    unexplained     Nothing was proved.

  It exits with 0 if nothing failed, 1 if something did, and 2 if it could not run the tests.

megaspy replay [--repeat <n>] <place>... [-- <test command>]

  Runs just these tests, in this order. "megaspy why" prints the places.
  With --repeat, it runs them up to n times, until they fail.
`;

const DEFAULT_COMMAND = ['npm', 'test'];
const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

type Flags = NonNullable<ParseArgsConfig['options']>;

const text = { type: 'string' } as const;
const on = { type: 'boolean' } as const;
const help = { ...on, short: 'h' } as const;

/** The user's test command. */
export interface TestCommand {
  words: string[];
  isGiven: boolean;
}

export interface WhyOptions extends Wishes {
  command: TestCommand;
  budget: number;
  json: boolean;
}

export interface ReplayOptions {
  command: TestCommand;
  places: string[];
  repeat: number;
}

/** Our own words, and those after `--`. */
export function ownWords(args: string[]): string[] {
  return args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
}

function commandIn(args: string[]): TestCommand {
  const words = args.slice(ownWords(args).length + 1);
  return words.length > 0 ? { words, isGiven: true } : { words: DEFAULT_COMMAND, isGiven: false };
}

function parse<Options extends Flags>(
  args: string[],
  options: Options,
): ReturnType<typeof parseArgs<{ options: Options; allowPositionals: true }>> {
  const config = { args: ownWords(args), options, allowPositionals: true } as const;
  for (const token of parseArgs({ ...config, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option' || Object.hasOwn(options, token.name)) continue;
    const hint = suggestKey(
      token.rawName,
      Object.keys(options).map((name) => `--${name}`),
    );
    throw new UsageError(
      `Unknown flag ${printable(token.rawName)}.${hint.includes('?') ? hint : ''} Flags for your runner go after --, with its command. See --help.`,
    );
  }
  try {
    return parseArgs(config);
  } catch (error) {
    throw new UsageError(
      `${printable((error as Error).message.replaceAll('\n', ' '))} See --help.`,
    );
  }
}

function wholeNumber(flag: string, given: string | undefined, least: number): number | undefined {
  if (given === undefined) return undefined;
  if (/^\d{1,15}$/.test(given) && Number(given) >= least) return Number(given);
  throw new UsageError(`${flag} takes a whole number from ${least} up, not "${printable(given)}".`);
}

function duration(given: string): number {
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?)(ms|s|m|h)?$/.exec(given) ?? [];
  const milliseconds = Number(amount) * (UNITS[unit] ?? 0);
  if (milliseconds > 0) return milliseconds;
  throw new UsageError(`--budget takes a time such as 90s, 10m or 1h, not "${printable(given)}".`);
}

export function whyOptions(args: string[]): WhyOptions {
  const flags = {
    test: text,
    shuffle: on,
    seed: text,
    repeat: text,
    budget: text,
    omit: on,
    json: on,
    help,
  };
  const { values, positionals } = parse(args, flags);
  if (positionals[0] !== undefined) {
    throw new UsageError(
      `What is "${printable(positionals[0])}"? A test command goes after --, and a test's name after --test. See --help.`,
    );
  }
  return {
    command: commandIn(args),
    test: values.test,
    seed:
      wholeNumber('--seed', values.seed, 0) ?? (values.shuffle ? randomInt(1_000_000) : undefined),
    repeat: wholeNumber('--repeat', values.repeat, 1),
    budget: duration(values.budget ?? '10m'),
    omit: values.omit ?? false,
    json: values.json ?? false,
  };
}

export function replayOptions(args: string[]): ReplayOptions {
  const { values, positionals } = parse(args, { repeat: text, help });
  if (positionals.length === 0 || !positionals.every((place) => /.#\d+(\.\d+)*$/s.test(place)))
    throw new UsageError(
      'replay takes places such as test/cart.test.ts#2.1, as "megaspy why" prints them.',
    );
  return {
    command: commandIn(args),
    places: positionals.map((place) => place.replace(/^\.\//, '')),
    repeat: wholeNumber('--repeat', values.repeat, 1) ?? 1,
  };
}
