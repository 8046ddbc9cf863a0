import { AsyncLocalStorage } from 'node:async_hooks';
import { append, RealWeakRef, where } from '../runtime/builtins.js';
import { quietly, shared } from '../runtime/state.js';

export interface Settings {
  stackDepth: number;
  snapshot: boolean;
  maxEvents: number;
  autoRestore: boolean;
  traceDir: string | undefined;
}

/** An error that fails the test even where the code under test catches it. */
export interface Failure {
  /** False once it has been forgotten or explained. */
  stands(): boolean;
  error(): Error;
}

/** Data that a scope drops when it ends. */
export interface Held {
  release(): void;
}

/** A lifetime: one try of a test, a suite, or the file (which is also all of a plain script). */
export interface Scope {
  readonly parent: Scope | undefined;
  /** Runs beside other scopes, so async context tells them apart. */
  readonly concurrent: boolean;
  settings: Settings;
  ended: boolean;
  /** Undone newest first when the scope ends. */
  undo: (() => void)[];
  failures: Failure[];
  held: (Held | WeakRef<Held>)[];
  /** The length at which `held` is next rid of collected entries. */
  sweepAt: number;
  /** The latest false check: its reason and its line, each built when asked for. */
  falseCheck: { error(): Error; site(): string } | undefined;
}

const DEFAULTS: Settings = {
  stackDepth: 10,
  snapshot: true,
  maxEvents: 250_000,
  autoRestore: true,
  traceDir: undefined,
};

function createScope(parent?: Scope, concurrent = false): Scope {
  return {
    parent,
    concurrent: concurrent || parent?.concurrent === true,
    settings: parent?.settings ?? DEFAULTS,
    ended: false,
    undo: [],
    failures: [],
    held: [],
    sweepAt: 1024,
    falseCheck: undefined,
  };
}

const scopes = shared('scopes', () => ({
  /** The innermost scope that is not concurrent. */
  sequential: createScope(),
  concurrentCount: 0,
  context: new AsyncLocalStorage<Scope>(),
}));

/** A sequential test owns all that happens while it runs, whatever the async context. */
export function currentScope(): Scope {
  if (scopes.concurrentCount === 0) return scopes.sequential;
  return scopes.context.getStore() ?? scopes.sequential;
}

export function fileScope(): Scope {
  let scope = scopes.sequential;
  while (scope.parent) scope = scope.parent;
  return scope;
}

/** Whether what was done in `outer` is seen from `inner`. */
export function encloses(outer: Scope | undefined, inner: Scope): boolean {
  for (let scope: Scope | undefined = inner; scope; scope = scope.parent) {
    if (scope === outer) return true;
  }
  return false;
}

export function openScope(parent: Scope, concurrent: boolean): Scope {
  const scope = createScope(parent, concurrent);
  if (scope.concurrent) scopes.concurrentCount++;
  else scopes.sequential = scope;
  return scope;
}

export function runInScope<R>(scope: Scope, body: () => R): R {
  return scope.concurrent ? scopes.context.run(scope, body) : body();
}

/** Undoes the scope's patches, and returns the errors that must fail it. Its record stays. */
export function undoScope(scope: Scope): Error[] {
  return quietly(() => {
    const errors = scope.failures.filter((each) => each.stands()).map((each) => each.error());
    scope.failures = [];
    for (let undo; (undo = scope.undo.pop());) {
      try {
        undo();
      } catch (error) {
        errors.push(error as Error);
      }
    }
    return errors;
  });
}

/** Drops the scope's record. The file scope is replaced by a fresh one. */
export function closeScope(scope: Scope): void {
  if (scope.ended) return;
  scope.ended = true;
  quietly(() => heldBy(scope).forEach((held) => held.release()));
  scope.held = [];
  scope.falseCheck = undefined;
  if (scope.concurrent) {
    // On Node 20 an enabled store slows every promise of the process.
    if (--scopes.concurrentCount === 0) scopes.context.disable();
  } else if (encloses(scope, scopes.sequential)) {
    scopes.sequential = scope.parent ?? createScope();
  }
}

export function hold(scope: Scope, held: Held): void {
  if (scope.ended) return;
  if (scope.parent) return append(scope.held, held);
  // With no runner the file scope never ends, so it must not keep doubles alive.
  append(scope.held, new RealWeakRef(held));
  if (scope.held.length < scope.sweepAt) return;
  scope.held = where(scope.held, (each) => (each as WeakRef<Held>).deref() !== undefined);
  scope.sweepAt = scope.held.length * 2 + 1024;
}

export function heldBy(scope: Scope): Held[] {
  return scope.held.flatMap((each) => ('deref' in each ? (each.deref() ?? []) : each));
}
