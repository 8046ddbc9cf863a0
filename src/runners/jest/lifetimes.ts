/** Lifetimes and failure reports from jest-circus's events. This runs inside the test's sandbox. */
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { SafeMap } from '../../runtime/builtins.js';
import { isObject, nameOf } from '../../runtime/objects.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';
import { installedVersion } from '../contract/defaults.js';
import { dropOwnFrames, runningIn } from './bodies.js';
import type { Block, Hook, JestEvent, JestState, Suite, Test } from './circus.js';
import { joinJestMatchers } from './matchers.js';
import { forgetUncaught } from './uncaught.js';

/** The suites and the tries of tests that have not ended, oldest first. */
const lifetimes = new SafeMap<Block, Lifetime>();
/** What we failed each test's latest try with. Jest 29 retries a concurrent test without running it. */
const verdicts = new SafeMap<Test, Error[]>();
/** These share the error of a `beforeAll`, which would gather the report of each. */
const failedBeforeStart = new WeakSet<Test>();
/** The failures of a suite's own hooks, which tell whether one has timed out and is still running. */
const hookErrors = new SafeMap<Block, Error[]>();
let sequentialTest: Test | undefined;

/** Jest 29 and 30.0 start concurrent tests before their suites. */
function nearestLifetime(block: Block | null | undefined): Lifetime {
  if (!block) return contract.file();
  return lifetimes.get(block) ?? nearestLifetime(block.parent);
}

function openSuite(suite: Suite): void {
  const lifetime = contract.open(nearestLifetime(suite.parent), false);
  contract.startsEachPiece(lifetime);
  lifetimes.set(suite, lifetime);
}

/** A try begins with its first code, since before Jest 29.6 no event tells it from a skipped test. */
function openTest(test: Test): void {
  if (lifetimes.has(test)) return;
  const lifetime = contract.open(nearestLifetime(test.parent), test.concurrent);
  if (!test.concurrent) lifetime.isTest = true;
  lifetimes.set(test, lifetime);
  verdicts.delete(test);
}

function take(block: Block): Lifetime | undefined {
  const lifetime = lifetimes.get(block);
  lifetimes.delete(block);
  return lifetime;
}

/** A throw would end the file's run, where this fails the file and lets its tests go on. */
function guarded(state: JestState, step: () => void): void {
  const fault = contract.guard('Jest', step);
  if (fault) state.unhandledErrors.push(fault);
}

/** Jest runs no such hook for a concurrent test. */
function isForEachTest({ type }: Hook): boolean {
  return type === 'beforeEach' || type === 'afterEach';
}

function wrapBodies(suite: Suite, state: JestState): void {
  for (const hook of suite.hooks)
    hook.fn = runningIn(
      () => nearestLifetime(isForEachTest(hook) ? sequentialTest : suite),
      hook.fn,
    );
  for (const child of suite.children) {
    if ('children' in child) wrapBodies(child, state);
    else if (typeof child.fn === 'function')
      child.fn = runningIn(() => {
        // Jest 29 calls a concurrent test before any event of it.
        guarded(state, () => openTest(child));
        return nearestLifetime(child);
      }, child.fn);
  }
}

function announceTest(test: Test): void {
  if (!test.concurrent) sequentialTest = test;
  if (test.errors.length > 0) failedBeforeStart.add(test);
  else failedBeforeStart.delete(test);
}

function beginHook(hook: Hook): void {
  if (!isForEachTest(hook)) return;
  if (sequentialTest) openTest(sequentialTest);
  else contract.fail(`Jest ${installedVersion('jest')}`, 'it ran a hook with no test_start event');
}

function errorIn(entry: unknown): Error {
  const [thrown, declared] = Array.isArray(entry) ? (entry as unknown[]) : [entry];
  const error = thrown as Partial<Error> | undefined;
  if (error?.stack || error?.message) return error as Error;
  // Jest would put what was thrown into the other one's message, and lose ours.
  const text =
    typeof thrown === 'string' ? `"${thrown}"` : host.inspect(thrown, { customInspect: false });
  const shown = Object.assign(new Error(`thrown: ${text}`), { name: 'Error' });
  shown.stack = `Error: ${shown.message}${(declared as Error | undefined)?.stack?.replace(/^[^]*?(?=\n +at )/, '') ?? ''}`;
  return shown;
}

function tidy(error: unknown): void {
  dropOwnFrames(error);
  // Jest takes any `AssertionError` for one of `node:assert`'s, and would add a diff of nothing.
  if (isObject(error) && nameOf(error) === 'MegaAssertionError')
    Object.assign(error, { name: 'MegaAssertionError' });
}

function titleOf(block: Block): string {
  return block.parent?.parent ? `${titleOf(block.parent)} > ${block.name}` : block.name;
}

/** For `test.failing`, an error of ours is the failure that it expects, even one that was caught. */
function takeExpectedFailures(test: Test): boolean {
  const lifetime = lifetimes.get(test);
  return test.failing && lifetime !== undefined && contract.takeFailures(lifetime).length > 0;
}

function endTest(test: Test): void {
  // Some reach a test with no event, such as a snapshot's.
  test.errors.forEach(dropOwnFrames);
  const lifetime = take(test);
  if (lifetime) {
    const own = test.errors.map(errorIn);
    const quiet = test.failing || failedBeforeStart.has(test);
    const result = { title: titleOf(test), errors: own, quiet };
    const { errors, report } = contract.endTest(lifetime, result);
    if (report && errors.length === 0) test.errors[own.length - 1] = own.at(-1);
    const last = errors.at(-1) ?? own.at(-1);
    if (report && last) appendToError(last, report);
    verdicts.set(test, errors);
  }
  test.errors.push(...(verdicts.get(test) ?? []));
}

function endBlock(block: Block): Error[] {
  const lifetime = take(block);
  const errors = hookErrors.get(block) ?? [];
  hookErrors.delete(block);
  return lifetime ? contract.endSuite(lifetime, errors) : [];
}

/** Also ends the concurrent tests that Jest 29 started, and then skipped or gave up on. */
export function endFile(): Error[] {
  for (const block of [...lifetimes.keys()].reverse()) endBlock(block);
  return contract.endFile([]);
}

function follow(event: JestEvent, state: JestState): void {
  const { test, describeBlock: suite } = event;
  switch (event.name) {
    case 'setup':
      return joinJestMatchers(event.runtimeGlobals.expect);
    case 'run_start':
      contract.startsEachPiece(contract.file());
      return wrapBodies(state.rootDescribeBlock, state);
    case 'run_describe_start':
      if (suite.parent || state.describeRetryOptions?.has(suite)) openSuite(suite);
      break;
    case 'test_start':
      return announceTest(test);
    case 'hook_start':
      return beginHook(event.hook);
    case 'test_fn_success':
      takeExpectedFailures(test);
      break;
    case 'test_fn_failure':
      // What Jest has just added says that the test should have failed.
      if (takeExpectedFailures(test)) test.errors.pop();
      return tidy(event.error);
    case 'hook_failure':
      if (!isForEachTest(event.hook))
        hookErrors.set(suite, [...(hookErrors.get(suite) ?? []), errorIn(event.error)]);
      return tidy(event.error);
    case 'error':
      if (contract.stoppedLateCode(event.error)) return forgetUncaught(event, state);
      return tidy(event.error);
    case 'test_done':
      return endTest(test);
    case 'run_describe_finish':
      state.unhandledErrors.push(...endBlock(suite));
      break;
    case 'run_finish':
      state.unhandledErrors.push(...endFile());
  }
}

export function handleEvent(event: JestEvent, state: JestState): void {
  guarded(state, () => follow(event, state));
}
