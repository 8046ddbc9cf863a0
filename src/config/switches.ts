/** Reads the switches, which come from the environment or from the plugin's options. */
import { host } from '../host/index.js';
import { FLAG, type Rule } from './options.js';
import { valueText } from '../values/print.js';
import { slashed } from '../runtime/text.js';

export type LeakMode = 'report' | 'fail';

/** A module-level name, and the end of its file's path where one was given. */
export interface QualifiedName {
  file: string | undefined;
  name: string;
}

export function leakMode(given: string | undefined): LeakMode | undefined {
  if (given === 'report' || given === 'fail') return given;
  if (!given || given === 'off') return undefined;
  throw new TypeError(`MEGASPY_LEAKS must be report, fail or off, but is ${valueText(given)}.`);
}

export function followsTypes({
  MEGASPY_TYPES: given,
}: Record<string, string | undefined>): boolean {
  if (!given || /^(0|1|true|false)$/.test(given)) return given === '1' || given === 'true';
  throw new TypeError(`MEGASPY_TYPES must be 1 or 0, but is ${valueText(given)}.`);
}

export function namesOf(variable: string, given: string | undefined): QualifiedName[] {
  return (given ?? '').split(',').flatMap((part) => {
    if (!part.trim()) return [];
    const [, file, name] =
      /^(?:(.+):)?([\p{ID_Continue}$]+|process\.env)$/u.exec(part.trim()) ?? [];
    if (name) return { file: file?.replaceAll('\\', '/').replace(/^\.\//, ''), name };
    throw new TypeError(
      `${variable} takes module-level names, parted by commas, such as rules, src/config.ts:rules ` +
        `or process.env; but it has ${valueText(part)}.`,
    );
  });
}

export function isInFile({ file }: QualifiedName, path: string): boolean {
  return (
    file === undefined || `/${slashed(path)}`.endsWith(file.startsWith('/') ? file : `/${file}`)
  );
}

export function qualifiedText({ file, name }: QualifiedName): string {
  return file ? `${file}:${name}` : name;
}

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

export const SWITCH_RULES: Record<keyof SwitchOptions, Rule> = {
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

/** Throws for a value that cannot be followed. Gives the names to spy on. */
export function checkSwitches(env: Record<string, string | undefined>): string[] {
  leakMode(env.MEGASPY_LEAKS);
  followsTypes(env);
  namesOf('MEGASPY_LEAKS_IGNORE', env.MEGASPY_LEAKS_IGNORE);
  return namesOf('MEGASPY_SPY', env.MEGASPY_SPY).map(({ name }) => name);
}
