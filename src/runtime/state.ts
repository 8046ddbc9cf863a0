import { host } from '../host/index.js';
import type { StackHook } from '../host/interface.js';

const HOME = Symbol.for('megaspy.state.v2');
const home = ((globalThis as { [HOME]?: Record<string, unknown> })[HOME] ??= {});

/**
 * A piece of state that all loaded copies of the package share: Vitest inlines some files and
 * leaves others to Node. So internal objects are never told apart with `instanceof`.
 */
export function shared<T>(name: string, create: () => T): T {
  return (home[name] ??= create()) as T;
}

/** Whose code is running. Doubles record only the program's. */
export const enum Running {
  Program,
  /** A user's predicate or listener, called by megaspy: unrecorded, but it sees patches. */
  Callback,
  /** megaspy itself: unrecorded, and a patched function runs its original. */
  Megaspy,
}

export const running = shared<{ code: Running }>('running', () => ({ code: Running.Program }));

function runAs<R>(code: Running, body: () => R): R {
  const outer = running.code;
  running.code = code;
  try {
    return body();
  } finally {
    running.code = outer;
  }
}

/** Runs megaspy's own work, out of sight of spies and out of reach of patches. */
export function quietly<R>(body: () => R): R {
  return runAs(Running.Megaspy, body);
}

/** Runs a user's callback without recording what it touches. */
export function unrecorded<R>(body: () => R): R {
  return runAs(Running.Callback, body);
}

/** What a test runner lends to the core, which imports none. */
export const runner = shared<{
  /** The next number in the runner's own order of mock calls. */
  nextCallOrder?: () => number | undefined;
  /** The runner's `Error.prepareStackTrace`, which knows its in-memory source maps. */
  mapStack?: StackHook | undefined;
  /** Ends what an earlier test file left open, before this one adds to it. */
  enterFile?: () => void;
}>('runner', () => ({
  mapStack: host.stackHook,
}));
