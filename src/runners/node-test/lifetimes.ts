/**
 * Lifetimes and failure reports for `node:test`.
 *
 * Its hooks cannot do this: none marks the start of a suite, and a root `afterEach` runs before the
 * user's. But each test is an `AsyncResource`, so an async hook meets it as it is made, and wraps
 * the `INTERNALS`: `run` starts it, `runInAsyncScope` calls its body, `runHook` runs its hooks, and
 * `postRun` reports it and starts the next.
 *
 * These run inside a test's own calls, such as `t.after()`, while it may be counting the calls of a
 * built-in. So they use those that were saved.
 */
import { createHook } from 'node:async_hooks';
import { mock } from 'node:test';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { apply, getProperty, SafeWeakMap, where } from '../../runtime/builtins.js';
import { capture, captureCaller, framesOf, loadingScript } from '../../stack/capture.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';
import { withoutOwnFrames } from '../contract/own-frames.js';
import {
  fileThatPatches,
  findRoot,
  loadingFile,
  sharesProcess,
  showFile,
  showFileAgain,
  watchLoading,
  type RootTest,
} from './files.js';

interface NodeTest extends RootTest {
  name: string;
  parent: NodeTest | null;
  /** Of a hook. */
  parentTest?: NodeTest;
  hookType?: string;
  concurrency: number;
  cancelled: boolean;
  error: (Error & { cause?: unknown; failureType?: string }) | null;
  run: (...args: unknown[]) => unknown;
  postRun: (...args: unknown[]) => unknown;
  runInAsyncScope: (body: (...args: unknown[]) => unknown, ...rest: unknown[]) => unknown;
  runHook: (name: string, ...rest: unknown[]) => Promise<unknown>;
  fail(error: Error): void;
}

const RUNNER = `node:test of Node ${process.versions.node}`;
const INTERNALS = ['run', 'runInAsyncScope', 'runHook', 'postRun', 'fail'];

const lifetimes = new SafeWeakMap<NodeTest, Lifetime>();
/** The latest child that each test has started. */
const latest = new SafeWeakMap<NodeTest, Lifetime>();

export function watchTests(): void {
  let newest: NodeTest | undefined;
  createHook({
    // A throw from here would end the process.
    init(_id, type, _trigger, resource) {
      const role = type === 'Test' && resource.constructor.name;
      if (role !== 'Test' && role !== 'TestHook' && role !== 'Suite') return;
      const test = resource as NodeTest;
      // A program may call `run()` itself, and then the root is made in our sight.
      if (!newest && !sharesProcess()) queueMicrotask(() => watchLoading(test));
      newest = test;
      const missing = where(INTERNALS, (name) => typeof getProperty(test, name) !== 'function')[0];
      if (missing) contract.fail(RUNNER, `its tests have no ${missing}()`);
      else if (role === 'TestHook') adoptHook(test);
      else adoptTest(test);
    },
  }).enable();
  const root = sharesProcess() ? findRoot(() => newest) : undefined;
  if (root) {
    watchLoading(root);
    adoptBeforeHooks(root);
  }
  contract.watchFakes(Object.getPrototypeOf(mock) as object, 'restoreAll', () => ({}));
  process.on('exit', () => contract.endRun());
  contract.lend({
    ownerOfPatch,
    enterFile() {
      if (!newest && isInsideTest())
        contract.fail(RUNNER, 'its tests are made out of sight of async hooks');
    },
  });
}

/** A test file's top level is the file's, even where a test has started meanwhile. */
function ownerOfPatch(here: Lifetime): Lifetime | undefined {
  const file = fileThatPatches(here);
  if (file || here === contract.file()) return file;
  const script = loadingScript(captureCaller());
  return script !== undefined && script === process.argv[1] ? contract.file() : undefined;
}

function isInsideTest(): boolean {
  return framesOf(capture(50, isInsideTest)).some(
    ({ file }) => file === 'node:internal/test_runner/test',
  );
}

/** A throw would leave the runner's queue of tests unfinished. */
function guard(test: NodeTest, step: () => void): void {
  const fault = contract.guard(RUNNER, step);
  if (!fault) return;
  process.exitCode ||= 1;
  tell(test, [fault], '');
}

/** A resource restores the async context that it was made in, which is not its test's. */
function runBodyIn(test: NodeTest, lifetimeNow: () => Lifetime): void {
  const { runInAsyncScope } = test;
  test.runInAsyncScope = (...given) => {
    const lifetime = lifetimeNow();
    const body = given[0];
    function inLifetime(this: unknown, ...args: unknown[]): unknown {
      return contract.run(lifetime, () => apply(body, this, args));
    }
    if (contract.isInUse()) given[0] = inLifetime;
    return apply(runInAsyncScope, test, given);
  };
}

function adoptHook(hook: NodeTest): void {
  const file = loadingFile();
  runBodyIn(hook, () => {
    const isFilesLast = file && hook.hookType === 'after' && !hook.parentTest?.parent;
    if (isFilesLast) guard(hook, () => showFile(file));
    return contract.current();
  });
}

/** A child awaits its parent's `before` hooks after its own start. */
function adoptBeforeHooks(test: NodeTest): void {
  const { runHook } = test;
  test.runHook = (...args) => {
    const run = (): Promise<unknown> => apply(runHook, test, args);
    if (args[0] !== 'before') return run();
    return contract.visit(lifetimes.get(test) ?? contract.file(), async (leave) => {
      try {
        return await run();
      } finally {
        leave();
        if (!test.parent) guard(test, showFileAgain);
      }
    });
  };
}

function adoptTest(test: NodeTest): void {
  const { run, postRun } = test;
  runBodyIn(test, () => {
    if (test.constructor.name === 'Test' && test.parent && !lifetimes.has(test))
      contract.fail(RUNNER, 'it started a test without run()');
    return lifetimes.get(test) ?? contract.current();
  });
  adoptBeforeHooks(test);
  test.run = (...args) => {
    const { parent } = test;
    if (parent) guard(test, () => start(test, parent));
    return contract.run(lifetimes.get(test) ?? contract.current(), () => apply(run, test, args));
  };
  test.postRun = (...args) => {
    guard(test, () => finish(test));
    return apply(postRun, test, args);
  };
}

function start(test: NodeTest, parent: NodeTest): void {
  const outer = lifetimes.get(parent) ?? showFile(test.entryFile);
  const lifetime = contract.open(outer, parent.concurrency > 1);
  if (!lifetime.concurrent && latest.get(parent)?.ended === false)
    contract.fail(RUNNER, 'it ended a test without postRun()');
  lifetime.isTest = test.constructor.name === 'Test';
  latest.set(parent, lifetime);
  lifetimes.set(test, lifetime);
}

function finish(test: NodeTest): void {
  const lifetime = lifetimes.get(test);
  const { error } = test;
  if (error) [error, causeOf(error)].forEach(withoutOwnFrames);
  if (!lifetime || lifetime.ended) return;
  const { errors, report } = contract.endTest(lifetime, {
    title: test.constructor.name === 'Suite' ? undefined : fullName(test),
    errors: error ? [causeOf(error)] : [],
    isCutShort: test.cancelled || error?.failureType === 'uncaughtException',
    quiet: error?.failureType === 'subtestsFailed',
  });
  if (errors.length > 0 || report) tell(test, errors, report);
}

/** A test keeps only its first error, so the rest are told in words. */
function tell(test: NodeTest, [...errors]: Error[], report: string): void {
  const first = test.error ? undefined : errors.shift();
  if (first) test.fail(asTestFailure(first));
  const text = [...errors.map((each) => each.message), report].filter(Boolean).join('\n\n');
  const { error } = test;
  if (error && text) for (const each of new Set([error, causeOf(error)])) appendToError(each, text);
}

function causeOf(error: Error): Error {
  return error.cause instanceof Error ? error.cause : error;
}

/** Shaped as Node's own wrapper is, which its reporters look through. */
function asTestFailure(cause: Error): Error {
  const details = { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause };
  return Object.assign(new Error(cause.message), details);
}

function fullName(test: NodeTest): string {
  return test.parent?.parent ? `${fullName(test.parent)} > ${test.name}` : test.name;
}
