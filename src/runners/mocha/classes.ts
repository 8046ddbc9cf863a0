/** The parts of Mocha that the adapter uses, and where to find the copy that is running. */
import { createRequire } from 'node:module';
import { host } from '../../host/index.js';

export type Done = (error?: unknown, ...rest: unknown[]) => void;

export interface Runnable {
  file?: string | undefined;
  parent: Suite;
  ctx: unknown;
  titlePath(): string[];
}

export interface Suite extends Runnable {
  root: boolean;
  suites: Suite[];
  tests: Runnable[];
}

export interface Runner {
  suite: Suite;
  run(...args: unknown[]): unknown;
  /** Runs one suite's hooks of a kind, in a later turn of the event loop. */
  hook(kind: string, done: Done): void;
  /** Runs all the `afterEach` hooks of a test. */
  hookUp(kind: string, done: Done): void;
  runTest(done: Done): void;
  uncaught(error: unknown): void;
  fail(runnable: Runnable, error: Error, evenIfSkipped: boolean): void;
  prependListener(event: string, listener: (...args: never[]) => void): void;
}

export interface MochaClass {
  prototype: { loadFilesAsync(...args: unknown[]): Promise<unknown> };
  Runner: { prototype: Runner };
  Hook: new (title: string) => Runnable;
}

const NEEDED = ['run', 'hook', 'hookUp', 'runTest', 'fail'] as const;

function isMocha(value: unknown): value is MochaClass {
  const { Runner, Hook } = (value ?? {}) as Partial<MochaClass>;
  return Boolean(Hook) && NEEDED.every((name) => typeof Runner?.prototype[name] === 'function');
}

/** The command has loaded its Mocha by now, wherever that is installed. A program may load one later. */
export function findMochas(): MochaClass[] {
  const require = createRequire(host.paths.inProject('package.json'));
  const loaded = Object.entries(require.cache)
    .filter(([file]) => /[/\\]lib[/\\]mocha\.c?js$/.test(file))
    .map(([, module]): unknown => module?.exports)
    .filter(isMocha);
  if (loaded.length > 0) return loaded;
  try {
    const installed = require('mocha') as { default?: unknown };
    return [installed.default ?? installed].filter(isMocha);
  } catch {
    return []; // The root hook says so, if tests run all the same.
  }
}
