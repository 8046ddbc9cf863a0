import { shared } from './state.js';

/** Whose code is running. Doubles record only the program's. */
export const enum Running {
  Program,
  /** A user's predicate or listener, called by megaspy: unrecorded, but it sees patches. */
  Callback,
  /** megaspy itself: unrecorded, and a patched function runs its original. */
  Megaspy,
}

export const { running } = shared;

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

/** Runs the program's own code, which megaspy has set off. */
export function asProgram<R>(body: () => R): R {
  return runAs(Running.Program, body);
}
