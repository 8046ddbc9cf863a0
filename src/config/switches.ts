/** The switches. They reach each process through its environment, and are parsed here alone. */
import { host } from '../host/index.js';
import { keyText, slashed } from '../runtime/text.js';

export type LeakMode = 'report' | 'fail';

/** A module-level name, and the end of its file's path where one was given. */
export interface QualifiedName {
  file: string | undefined;
  name: string;
}

export interface Switches {
  leaks: LeakMode | undefined;
  ignored: QualifiedName[];
  spied: QualifiedName[];
  /** Those without their files, for the transform. */
  spiedNames: string[];
  types: boolean;
}

/** Throws for a value that cannot be followed. */
export function readSwitches(env = host.env): Switches {
  const spied = namesOf('MEGASPY_SPY', env.MEGASPY_SPY);
  return {
    leaks: leakMode(env.MEGASPY_LEAKS),
    ignored: namesOf('MEGASPY_LEAKS_IGNORE', env.MEGASPY_LEAKS_IGNORE),
    spied,
    spiedNames: spied.map(({ name }) => name),
    types: followsTypes(env.MEGASPY_TYPES),
  };
}

/** Read as a test fails, so that a set-up file may set it. */
export function traceFolder(): string | undefined {
  return host.env.MEGASPY_TRACE_DIR;
}

export function isSpiedOn(name: string): boolean {
  return host.env.MEGASPY_SPY?.includes(name) === true;
}

function leakMode(given: string | undefined): LeakMode | undefined {
  if (given === 'report' || given === 'fail') return given;
  if (!given || given === 'off') return undefined;
  throw new TypeError(`MEGASPY_LEAKS must be report, fail or off, but is ${keyText(given)}.`);
}

function followsTypes(given: string | undefined): boolean {
  if (!given || /^(0|1|true|false)$/.test(given)) return given === '1' || given === 'true';
  throw new TypeError(`MEGASPY_TYPES must be 1 or 0, but is ${keyText(given)}.`);
}

function namesOf(variable: string, given: string | undefined): QualifiedName[] {
  return (given ?? '').split(',').flatMap((part) => {
    if (!part.trim()) return [];
    const [, file, name] =
      /^(?:(.+):)?([\p{ID_Continue}$]+|process\.env)$/u.exec(part.trim()) ?? [];
    if (name) return { file: file?.replaceAll('\\', '/').replace(/^\.\//, ''), name };
    throw new TypeError(
      `${variable} takes module-level names, parted by commas, such as rules, src/config.ts:rules ` +
        `or process.env; but it has ${keyText(part)}.`,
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
