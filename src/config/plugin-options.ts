/** The options that a runner's set-up takes. */
import { host } from '../host/index.js';
import { isRegExp } from '../runtime/builtins.js';
import { checkOptions, FLAG, type Rule } from './options.js';

export interface SwitchOptions {
  /** Compare the shared state around each test, as `MEGASPY_LEAKS` does. The variable wins. */
  leaks?: 'report' | 'fail' | 'off';
  /** Names that `leaks` leaves out, such as caches: `'cache'`, `'src/db.ts:pool'`. */
  ignoreLeaks?: readonly string[];
  /** Module-level names to spy on, as `MEGASPY_SPY` does. The variable wins. */
  spy?: string | readonly string[];
  /** Unstubbed members of mocks get values of their TypeScript types, as with `MEGASPY_TYPES=1`. Default false. */
  types?: boolean;
}

const NAMES: Rule = {
  wanted: 'a name or an array of names',
  type: 'any',
  allows: (given: unknown) => [given].flat().every((each) => typeof each === 'string'),
};

const SWITCH_RULES: Record<keyof SwitchOptions, Rule> = {
  leaks: {
    wanted: `'report', 'fail' or 'off'`,
    type: 'string',
    allows: (mode: string) => /^(report|fail|off)$/.test(mode),
  },
  ignoreLeaks: NAMES,
  spy: NAMES,
  types: FLAG,
};

/** What a runner's workers are to have in their environment. A variable that is set wins, or is added to. */
export function switchesAsEnv({
  leaks,
  ignoreLeaks,
  spy,
  types,
}: SwitchOptions): Record<string, string> {
  const { env } = host;
  const all = {
    MEGASPY_LEAKS: env.MEGASPY_LEAKS || leaks,
    MEGASPY_LEAKS_IGNORE: [env.MEGASPY_LEAKS_IGNORE || [], ignoreLeaks ?? []].flat().join(),
    MEGASPY_TYPES: env.MEGASPY_TYPES || (types ? '1' : ''),
    MEGASPY_SPY: env.MEGASPY_SPY || [spy ?? []].flat().join(),
  };
  return Object.fromEntries(
    Object.entries(all).filter((entry): entry is [string, string] => Boolean(entry[1])),
  );
}

/** A glob relative to the project's root, or a pattern for the absolute path. */
export type FilePattern = string | RegExp | readonly (string | RegExp)[];

export interface PluginOptions extends SwitchOptions {
  /** The files whose names can be patched. Default: all scripts and components outside `node_modules`. */
  include?: FilePattern;
  /** Files to leave exactly as they are. */
  exclude?: FilePattern;
}

const PATTERNS: Rule = {
  wanted: 'a glob, a RegExp or an array of those',
  type: 'any',
  allows: (given: unknown) =>
    [given].flat().every((each) => (typeof each === 'string' && each) || each instanceof RegExp),
};

export function checkedOptions(caller: string, options: PluginOptions | undefined): PluginOptions {
  return checkOptions(caller, options, { include: PATTERNS, exclude: PATTERNS, ...SWITCH_RULES });
}

/** For another process, since JSON has no RegExp. */
export function packPatterns({ include, exclude }: PluginOptions): string {
  return JSON.stringify({ include, exclude }, (_, value: unknown) =>
    isRegExp(value) ? { source: value.source, flags: value.flags } : value,
  );
}

export function unpackPatterns(text: string): PluginOptions {
  return JSON.parse(text, (_, value: { source?: string; flags?: string }) =>
    value.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as PluginOptions;
}
