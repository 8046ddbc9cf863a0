import {
  afterAll,
  aroundAll,
  expect,
  TestRunner,
  type RunnerTestCase,
  type RunnerTestSuite,
  type TestContext,
} from 'vitest';
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { shared } from '../../runtime/state.js';
import { throwAny } from '../../runtime/undo.js';
import { contract } from '../contract/contract.js';
import { installedVersion, vitestConfig } from '../contract/defaults.js';
import { watchFixtures, withFixturesEnded } from './fixtures.js';

type Run = () => Promise<void>;

const { vitest } = shared;

/** A file that failed to load, or was skipped whole, ran no hook that could end its lifetime. */
export function enterFile(): void {
  const { testPath } = expect.getState();
  if (vitest.file !== undefined && vitest.file !== testPath) contract.endFile([]);
  vitest.file = testPath;
}

export function runsAgain(file: string): boolean {
  return [vitest.file, ...(vitestConfig()?.setupFiles ?? [])].some(
    (each) => each && host.paths.fromLocation(each) === file,
  );
}

function parentLifetime(task: RunnerTestCase | RunnerTestSuite): Lifetime {
  return vitest.lifetimes.get(task.suite ?? task.file) ?? contract.file();
}

/** Vitest runs a concurrent suite beside its concurrent neighbours, and otherwise alone. */
function hasCompany(suite: RunnerTestSuite): boolean {
  const siblings = (suite.suite ?? suite.file).tasks;
  const index = siblings.indexOf(suite);
  return Boolean(
    suite.concurrent && (siblings[index - 1]?.concurrent || siblings[index + 1]?.concurrent),
  );
}

/** A fault of ours fails the file, since a retry, a skip or `test.fails` would hide it in a test. */
function guarded<R>(step: () => R): R | undefined {
  let result: R | undefined;
  const fault = contract.guard('Vitest', () => (result = step()));
  if (fault) vitest.faults.push(fault);
  return result;
}

/** Vitest fails the test or suite with what its hook throws, and goes on. */
function end(step: () => Error[]): void {
  throwAny(guarded(step) ?? []);
}

async function aroundSuite(run: Run, suite: RunnerTestSuite): Promise<void> {
  if (hasCompany(suite) && !host.hasAsyncContext) {
    vitest.lifetimes.set(suite, parentLifetime(suite));
    return run();
  }
  const lifetime = guarded(() => contract.open(parentLifetime(suite), hasCompany(suite)));
  vitest.lifetimes.set(suite, lifetime ?? parentLifetime(suite));
  if (!lifetime) return run();
  await contract.run(lifetime, run);
  end(() => contract.endSuite(lifetime, suite.result?.errors ?? []));
}

/** Wraps each try of a test whole: its fixtures, `afterEach` and `onTestFailed`. */
async function aroundTest(run: Run, { task }: TestContext): Promise<void> {
  if (task.concurrent && !host.hasAsyncContext) return withoutLifetime(run, task);
  vitest.wrapped.add(task);
  const lifetime = guarded(() => contract.open(parentLifetime(task), task.concurrent === true));
  if (!lifetime) return run();
  const earlierErrors = task.result?.errors?.length ?? 0;
  let ofFixtures: Error[] = [];
  try {
    if (hasUsersAroundEach(task.suite ?? task.file))
      ofFixtures = await contract.run(lifetime, () => withFixturesEnded(task, run));
    else await contract.run(lifetime, run);
  } finally {
    const own = [...(task.result?.errors?.slice(earlierErrors) ?? []), ...ofFixtures];
    const test = { title: task.fullName, errors: own, quiet: task.fails };
    end(() => {
      const { errors, report } = contract.endTest(lifetime, test);
      const last = errors.at(-1) ?? own.at(-1);
      if (report && last) appendReport(last, report);
      return [...ofFixtures, ...errors];
    });
  }
}

let concurrentTests = 0;

/** Nothing tells concurrent tests apart here, so none of them may start what would have to end with it. */
async function withoutLifetime(run: Run, task: RunnerTestCase): Promise<void> {
  vitest.wrapped.add(task);
  concurrentTests++;
  contract.lend({
    fault: `megaspy cannot keep concurrent tests apart in a browser, which has no async context. Run this test with { concurrent: false }.`,
  });
  try {
    await run();
  } finally {
    if (--concurrentTests === 0) contract.lend({ fault: undefined });
  }
}

function hasUsersAroundEach(suite: RunnerTestSuite): boolean {
  const own = suite === suite.file ? 1 : 0;
  if (TestRunner.getSuiteHooks(suite).aroundEach.length > own) return true;
  return suite !== suite.file && hasUsersAroundEach(suite.suite ?? suite.file);
}

/** Vitest prints the message, then the diff; its JSON reporter prints the stack alone. */
function appendReport(
  error: { message: string; stack?: string; diff?: string },
  report: string,
): void {
  if (error.stack) error.stack += `\n\n${report}`;
  if (error.diff) error.diff += `\n\n${report}`;
  else error.message += `\n\n${report}\n`;
}

/**
 * The hooks are put straight into each suite's lists: `aroundAll` reaches only the suite that calls
 * it, and `aroundEach` would set up automatic fixtures before its callback could open the lifetime.
 */
function addSuiteHooks(suite: RunnerTestSuite): void {
  for (const task of suite.tasks) {
    if (task.type !== 'suite') continue;
    TestRunner.getSuiteHooks(task).aroundAll.unshift(aroundSuite);
    addSuiteHooks(task);
  }
}

function fail(problem: string): Error | undefined {
  return contract.fail(`Vitest ${installedVersion('vitest')}`, problem);
}

function ranUnwrapped(task: RunnerTestCase | RunnerTestSuite): boolean {
  if (task.type === 'suite') return task.tasks.some(ranUnwrapped);
  return task.result?.state === 'pass' && !task.fails && !vitest.wrapped.has(task);
}

/* eslint-disable no-empty-pattern -- Vitest insists that a hook's context is destructured. */
export function watchFile(): void {
  if (!aroundAll || !TestRunner?.getSuiteHooks) {
    fail('it has no hooks around suites');
    return;
  }
  if (!watchFixtures()) fail('its fixtures are not where megaspy looks for them');

  aroundAll(async (run, {}, file) => {
    // The plugin adds this file, and the user may have too.
    if (vitest.lifetimes.has(file)) return run();
    vitest.lifetimes.set(file, contract.file());
    try {
      TestRunner.getSuiteHooks(file).aroundEach.unshift(aroundTest);
      addSuiteHooks(file);
    } catch {
      fail('its lists of hooks are not where megaspy looks for them');
    }
    await run();
    vitest.file = undefined;
    const errors = guarded(() => contract.endFile(file.result?.errors ?? [])) ?? [];
    throwAny([...errors, ...vitest.faults.splice(0)]);
  });

  afterAll(({}, file) => {
    const error = ranUnwrapped(file) && fail(`it ran tests without megaspy's hooks`);
    if (error) throw error;
  });
}
