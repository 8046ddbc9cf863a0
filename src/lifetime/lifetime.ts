import { host } from '../host/index.js';
import { append, RealWeakRef, removeLast, where } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';

export type Unstubbed = 'mock' | 'undefined' | 'this';

export interface Settings {
  stackDepth: number;
  /** Ten frames of a write are often all a package's. */
  writeDepth: number;
  snapshot: boolean;
  maxEvents: number;
  maxValues: number;
  autoRestore: boolean;
  waitTimeout?: number;
  unstubbed: Unstubbed | undefined;
  traceDir: string | undefined;
}

/** An error that fails the test even where the code under test catches it. */
interface Failure {
  /** False once it has been forgotten or explained. */
  stands(): boolean;
  error(): Error;
}

/** Data that a lifetime drops when it ends. */
export interface Held {
  release(): void;
}

/**
 * One try of a test, a suite, a file (which is also all of a plain script), or the process, which
 * is around every file and never ends.
 */
export interface Lifetime {
  readonly parent: Lifetime | undefined;
  /** Runs beside other lifetimes, so async context tells them apart. */
  readonly concurrent: boolean;
  /** What `configure` has set in it. */
  settings: Settings | undefined;
  ended: boolean;
  /** Set by a runner whose tests can have subtests, or run beside concurrent ones. */
  isTest?: boolean;
  /** Undone newest first when the lifetime ends. */
  undo: (() => void)[];
  failures: Failure[];
  held: (Held | WeakRef<Held>)[];
  /** The length at which `held` is next rid of collected entries. */
  sweepAt: number;
  /** How many checks it has answered, and the latest answer. */
  checkCount: number;
  lastAnswer: boolean;
  /** How many of its doubles have kept the place where they were made. */
  locatedDoubles: number;
  /** The latest false check: its reason and its line, each built when asked for. */
  falseCheck: { error(): Error; text(): string; site(): string } | undefined;
}

const DEFAULTS: Settings = {
  stackDepth: 10,
  writeDepth: 100,
  snapshot: true,
  maxEvents: 250_000,
  maxValues: 100_000,
  autoRestore: true,
  unstubbed: undefined,
  traceDir: undefined,
};

function createLifetime(parent?: Lifetime, concurrent = false): Lifetime {
  return {
    parent,
    concurrent: concurrent || parent?.concurrent === true,
    settings: undefined,
    ended: false,
    undo: [],
    failures: [],
    held: [],
    sweepAt: 1024,
    checkCount: 0,
    lastAnswer: true,
    locatedDoubles: 0,
    falseCheck: undefined,
  };
}

export interface Lifetimes {
  process: Lifetime;
  file: Lifetime;
  /** The innermost lifetime that is not concurrent. */
  sequential: Lifetime;
  /** Outer lifetimes whose set-up is running late, while the sequential one waits for it. */
  visited: Lifetime[];
  concurrentCount: number;
  context: ReturnType<typeof host.createAsyncContext<Lifetime>>;
}

function firstLifetimes(): Lifetimes {
  const process = createLifetime();
  const file = createLifetime(process);
  const context = host.createAsyncContext<Lifetime>();
  return { process, file, sequential: file, visited: [], concurrentCount: 0, context };
}

const lifetimes = (shared.lifetimes ??= firstLifetimes());

/** A sequential test owns all that happens while it runs, whatever the async context. */
export function currentLifetime(): Lifetime {
  const { visited } = lifetimes;
  const sequential = (visited.length > 0 && visited[visited.length - 1]) || lifetimes.sequential;
  return lifetimes.concurrentCount === 0
    ? sequential
    : (lifetimes.context.getStore() ?? sequential);
}

export function fileLifetime(): Lifetime {
  return lifetimes.file;
}

export function processLifetime(): Lifetime {
  return lifetimes.process;
}

export function settingsOf(inner: Lifetime): Settings {
  for (let lifetime: Lifetime | undefined = inner; lifetime; lifetime = lifetime.parent) {
    if (lifetime.settings) return lifetime.settings;
  }
  return DEFAULTS;
}

/** Whether what was done in `outer` is seen from `inner`. */
export function encloses(outer: Lifetime | undefined, inner: Lifetime): boolean {
  for (let lifetime: Lifetime | undefined = inner; lifetime; lifetime = lifetime.parent) {
    if (lifetime === outer) return true;
  }
  return false;
}

export function openLifetime(parent: Lifetime, concurrent: boolean): Lifetime {
  const lifetime = createLifetime(parent, concurrent);
  if (lifetime.concurrent) lifetimes.concurrentCount++;
  else lifetimes.sequential = lifetime;
  return lifetime;
}

/** For lifetimes that are open together and take turns. */
export function enterLifetime(lifetime: Lifetime): void {
  lifetimes.sequential = lifetime;
}

export function runInLifetime<R>(lifetime: Lifetime, body: () => R): R {
  return lifetime.concurrent ? lifetimes.context.run(lifetime, body) : body();
}

/**
 * Runs an outer lifetime's set-up from inside an inner one, as runners do with a lazy fixture. The
 * outer one is current until the body calls `leave`, or the inner one ends.
 */
export function visitLifetime<R>(outer: Lifetime, body: (leave: () => void) => R): R {
  if (currentLifetime().concurrent) return lifetimes.context.run(outer, () => body(() => {}));
  const { visited } = lifetimes;
  append(visited, outer);
  let left = false;
  return body(() => {
    if (!left) removeLast(visited, outer);
    left = true;
  });
}

export function takeFailures(lifetime: Lifetime): Error[] {
  const standing = (each: Failure): Error[] => (each.stands() ? [each.error()] : []);
  return quietly(() => lifetime.failures.splice(0).flatMap(standing));
}

/** Undoes the lifetime's patches, and returns the errors that must fail it. Its record stays. */
export function undoLifetime(lifetime: Lifetime): Error[] {
  return quietly(() => {
    const errors = takeFailures(lifetime);
    for (let undo; (undo = lifetime.undo.pop());) {
      try {
        undo();
      } catch (error) {
        errors.push(error as Error);
      }
    }
    return errors;
  });
}

/** Drops the lifetime's record. The file lifetime is replaced by a fresh one. */
export function closeLifetime(lifetime: Lifetime): void {
  if (lifetime.ended) return;
  lifetime.ended = true;
  if (lifetime.held.length > 0) quietly(() => heldBy(lifetime).forEach((held) => held.release()));
  lifetime.held = [];
  lifetime.falseCheck = undefined;
  if (lifetime.concurrent) {
    // On Node 20 an enabled store slows every promise of the process.
    if (--lifetimes.concurrentCount === 0) lifetimes.context.disable();
  } else if (encloses(lifetime, lifetimes.sequential)) {
    // Set-up that timed out never leaves.
    lifetimes.visited = [];
    if (lifetime === lifetimes.file)
      lifetimes.sequential = lifetimes.file = createLifetime(lifetimes.process);
    else lifetimes.sequential = lifetime.parent ?? lifetimes.file;
  }
}

export function hold(lifetime: Lifetime, held: Held): void {
  if (lifetime.ended) return;
  if (lifetime.parent?.parent) return append(lifetime.held, held);
  // With no runner the file lifetime never ends, so it must not keep doubles alive.
  append(lifetime.held, new RealWeakRef(held));
  if (lifetime.held.length < lifetime.sweepAt) return;
  lifetime.held = where(lifetime.held, (each) => (each as WeakRef<Held>).deref() !== undefined);
  lifetime.sweepAt = lifetime.held.length * 2 + 1024;
}

export function heldBy(lifetime: Lifetime): Held[] {
  return lifetime.held.flatMap((each) => ('deref' in each ? (each.deref() ?? []) : each));
}
