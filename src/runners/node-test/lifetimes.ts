/**
 * Lifetimes and failure reports for `node:test`.
 *
 * Its hooks cannot do this: none marks the start of a suite, and a root `afterEach` runs before the
 * user's. But each test is an `AsyncResource`, so an async hook meets it as it is made, and wraps
 * the `INTERNALS`: `run` starts it, `runInAsyncScope` calls its body, `runHook` runs its hooks, and
 * `postRun` reports it and starts the next.
 */
import { createHook } from 'node:async_hooks';
import { mock } from 'node:test';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { capture, framesOf } from '../../stack/capture.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';

interface NodeTest {
  name: string;
  parent: NodeTest | null;
  concurrency: number;
  error: (Error & { cause?: unknown; failureType?: string }) | null;
  run: (...args: unknown[]) => unknown;
  postRun: (...args: unknown[]) => unknown;
  runInAsyncScope: (body: (...args: unknown[]) => unknown, ...rest: unknown[]) => unknown;
  runHook: (name: string, ...rest: unknown[]) => Promise<unknown>;
  fail(error: Error): void;
}

const lifetimes = new WeakMap<NodeTest, Lifetime>();

const INTERNALS = ['run', 'runInAsyncScope', 'runHook', 'postRun', 'fail'];
/** The latest child that each test has started. */
const latest = new WeakMap<NodeTest, Lifetime>();

function fail(problem: string): void {
  contract.fail(`node:test of Node ${process.versions.node}`, problem);
}

export function watchTests(): void {
  let seenAny = false;
  createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test' || !/^(Test|TestHook|Suite)$/.test(resource.constructor.name)) return;
      seenAny = true;
      const missing = INTERNALS.find((name) => typeof Reflect.get(resource, name) !== 'function');
      if (missing) fail(`its tests have no ${missing}()`);
      else adopt(resource as NodeTest);
    },
  }).enable();
  contract.watchFakes(Object.getPrototypeOf(mock) as object, 'restoreAll', () => ({}));
  process.on('exit', () => void contract.endRun());
  contract.lend({
    runsBesideTests: process.argv[1],
    enterFile() {
      if (!seenAny && isInsideTest()) fail('its tests are made out of sight of async hooks');
    },
  });
}

function isInsideTest(): boolean {
  return framesOf(capture(50, isInsideTest)).some(
    ({ file }) => file === 'node:internal/test_runner/test',
  );
}

function adopt(test: NodeTest): void {
  const { run, postRun, runHook, runInAsyncScope } = test;
  // A resource restores the async context that it was made in, which is not its test's.
  test.runInAsyncScope = (body, ...rest) => {
    if (test.constructor.name === 'Test' && test.parent && !lifetimes.has(test))
      fail('it started a test without run()');
    const lifetime = lifetimes.get(test) ?? contract.current();
    return runInAsyncScope.call(
      test,
      function (this: unknown, ...args) {
        return contract.run(lifetime, () => body.apply(this, args));
      },
      ...rest,
    );
  };
  if (test.constructor.name === 'TestHook') return;

  // A child awaits its parent's `before` hooks after its own start.
  test.runHook = (name, ...rest) => {
    const run = (): Promise<unknown> => runHook.call(test, name, ...rest);
    if (name !== 'before') return run();
    return contract.visit(lifetimes.get(test) ?? contract.file(), (leave) => run().finally(leave));
  };
  test.run = (...args) => {
    const { parent } = test;
    if (!parent) return run.apply(test, args);
    const lifetime = contract.open(
      lifetimes.get(parent) ?? contract.file(),
      parent.concurrency > 1,
    );
    if (!lifetime.concurrent && latest.get(parent)?.ended === false)
      fail('it ended a test without postRun()');
    lifetime.isTest = test.constructor.name === 'Test';
    latest.set(parent, lifetime);
    lifetimes.set(test, lifetime);
    return contract.run(lifetime, () => run.apply(test, args));
  };
  test.postRun = (...args) => {
    const lifetime = lifetimes.get(test);
    if (lifetime && !lifetime.ended) finish(test, lifetime);
    return postRun.apply(test, args);
  };
}

function finish(test: NodeTest, lifetime: Lifetime): void {
  const { errors, report } = contract.endTest(lifetime, {
    title: test.constructor.name === 'Suite' ? undefined : fullName(test),
    errors: test.error ? [causeOf(test.error)] : [],
    quiet: test.error?.failureType === 'subtestsFailed',
  });
  // A test keeps only its first error, so the rest are told in words.
  if (!test.error && errors.length > 0) test.fail(asTestFailure(errors.shift()!));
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
