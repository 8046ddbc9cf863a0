import {
  aroundAll,
  expect,
  TestRunner,
  type RunnerTestCase,
  type RunnerTestSuite,
  type TestContext,
} from 'vitest';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { shared } from '../../runtime/state.js';
import { contract } from '../contract/contract.js';

type Run = () => Promise<void>;

const vitest = shared('vitest', () => ({
  /** The test file that the file lifetime belongs to. */
  file: undefined as string | undefined,
  lifetimes: new WeakMap<RunnerTestSuite, Lifetime>(),
}));

/** A file that failed to load, or was skipped whole, ran no hook that could end its lifetime. */
export function enterFile(): void {
  const { testPath } = expect.getState();
  if (vitest.file !== undefined && vitest.file !== testPath) contract.endFile([]);
  vitest.file = testPath;
}

function throwAll(errors: Error[]): void {
  // Vitest reports each error of an AggregateError by itself.
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors);
}

function parentLifetime(task: RunnerTestCase | RunnerTestSuite): Lifetime {
  return vitest.lifetimes.get(task.suite ?? task.file)!;
}

/** Vitest runs a concurrent suite beside its concurrent neighbours, and otherwise alone. */
function hasCompany(suite: RunnerTestSuite): boolean {
  const siblings = (suite.suite ?? suite.file).tasks;
  const index = siblings.indexOf(suite);
  return Boolean(
    suite.concurrent && (siblings[index - 1]?.concurrent || siblings[index + 1]?.concurrent),
  );
}

async function aroundSuite(run: Run, suite: RunnerTestSuite): Promise<void> {
  const lifetime = contract.open(parentLifetime(suite), hasCompany(suite));
  vitest.lifetimes.set(suite, lifetime);
  await contract.run(lifetime, run);
  throwAll(contract.endSuite(lifetime, suite.result?.errors ?? []));
}

/** Wraps each try of a test whole: its fixtures, `afterEach` and `onTestFailed`. */
async function aroundTest(run: Run, { task }: TestContext): Promise<void> {
  const lifetime = contract.open(parentLifetime(task), task.concurrent === true);
  const earlierErrors = task.result?.errors?.length ?? 0;
  try {
    await contract.run(lifetime, run);
  } finally {
    const own = task.result?.errors?.slice(earlierErrors) ?? [];
    const test = { title: task.fullName, errors: own, quiet: task.fails };
    const { errors, report } = contract.endTest(lifetime, test);
    if (report) appendReport(errors.at(-1) ?? own.at(-1)!, report);
    throwAll(errors);
  }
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

export function watchFile(): void {
  // eslint-disable-next-line no-empty-pattern -- Vitest insists that this parameter is destructured.
  aroundAll(async (run, {}, file) => {
    // The plugin adds this file, and the user may have too.
    if (vitest.lifetimes.has(file)) return run();
    vitest.lifetimes.set(file, contract.file());
    TestRunner.getSuiteHooks(file).aroundEach.unshift(aroundTest);
    addSuiteHooks(file);
    await run();
    vitest.file = undefined;
    throwAll(contract.endFile(file.result?.errors ?? []));
  });
}
