/**
 * Lifetimes and failure reports from the events of Mocha's runner. Hooks of our own could not do this:
 * Mocha leaves hooks out after one has failed, in a skipped suite and in a file that a filter empties.
 */
import { typesFor } from '../../typed-mocks/checker/client.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { isObject } from '../../runtime/objects.js';
import { combine } from '../../runtime/undo.js';
import { runner } from '../../runtime/runner.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';
import { faultText, installedVersion } from '../contract/defaults.js';
import { withoutOwnFrames } from '../contract/own-frames.js';
import { findMochas, type MochaClass, type Runnable, type Runner, type Suite } from './classes.js';
import { finishLoading, startLoading } from './loading.js';

/** A suite, or one try of a test. */
interface Open {
  lifetime: Lifetime;
  errors: Error[];
}

/** By the root suite of each run that is watched: why it must not start. */
const watched = new WeakMap<Suite, Error | undefined>();

export function watchMocha(): void {
  for (const mocha of findMochas()) {
    const { run } = mocha.Runner.prototype;
    mocha.Runner.prototype.run = function (...args) {
      new WatchedRun(this, mocha).start();
      return run.apply(this, args);
    };
    // A worker goes on to its next file after one that could not load.
    const { loadFilesAsync } = mocha.prototype;
    mocha.prototype.loadFilesAsync = function (...args) {
      const loading = loadFilesAsync.apply(this, args);
      loading.catch(() => contract.endFile([]));
      return loading;
    };
  }
}

/** The one root hook. Only a failed hook keeps Mocha from running the tests. */
export function beforeAll(this: { test: Runnable }): void {
  const root = this.test.parent;
  if (!watched.has(root)) {
    const runner = `Mocha ${installedVersion('mocha')}`;
    throw new Error(faultText(runner, 'its runner is not where megaspy looks for it'));
  }
  const refusal = watched.get(root);
  if (refusal) throw refusal;
}

function filesOf({ suites, tests }: Suite): string[] {
  return [...new Set([...suites, ...tests].flatMap(({ file }) => file ?? []))];
}

class WatchedRun {
  private readonly file: Open = { lifetime: contract.file(), errors: [] };
  private readonly suites: Open[] = [];
  private current: (Open & { test: Runnable }) | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly mocha: MochaClass,
  ) {}

  start(): void {
    this.on('start', () => this.startFiles());
    this.on('suite', (suite: Suite) => this.startSuite(suite));
    this.on('test', (test: Runnable) => this.startTest(test));
    this.on('fail', (_: Runnable, error: unknown) => this.noteError(error));
    this.on('retry', (_: Runnable, error: unknown) => this.noteError(error));
    this.on('suite end', (suite: Suite) => this.endSuite(suite));
    this.on('end', () => this.endFiles());
    this.watchHooks();
    this.watchUncaught();
  }

  /** Before the reporters, which end a suite's output at its event. */
  private on<Args extends never[] | unknown[]>(event: string, step: (...args: Args) => void): void {
    this.runner.prependListener(event, (...args) => this.guard(() => step(...(args as Args))));
  }

  private guard(step: () => void): void {
    const fault = contract.guard('Mocha', step);
    if (fault) this.failSuite(this.runner.suite, [fault]);
  }

  private watchHooks(): void {
    const { runner } = this;
    const { hook, hookUp } = runner;
    // Each hook and test starts from here, and with no frame of ours on its stack.
    runner.hook = (kind, done) => {
      if (kind === 'afterAll') this.guard(() => this.endTest());
      contract.run(this.innermost().lifetime, () => hook.call(runner, kind, done));
    };
    runner.hookUp = (kind, done) =>
      hookUp.call(runner, kind, (error, ...rest) => {
        // After an error the outer suites' hooks are still to run.
        if (!error) this.guard(() => this.endTest());
        done(error, ...rest);
      });
  }

  /** The error that stops a timed-out test's callback is no failure of the test that runs by then. */
  private watchUncaught(): void {
    const { uncaught } = this.runner;
    this.runner.uncaught = (error) => {
      if (!contract.stoppedLateCode(error)) uncaught(error);
    };
  }

  private innermost(): Open {
    return this.current ?? this.suites.at(-1) ?? this.file;
  }

  private startFiles(): void {
    const root = this.runner.suite;
    watched.set(root, finishLoading(filesOf(root)));
    contract.startsEachPiece(this.file.lifetime);
    if (runner.types) for (const file of filesOf(root)) contract.lend({ types: typesFor(file) });
  }

  private startSuite(suite: Suite): void {
    this.endTest();
    if (suite.root) return;
    const lifetime = contract.open(this.innermost().lifetime, false);
    contract.startsEachPiece(lifetime);
    this.suites.push({ lifetime, errors: [] });
  }

  private startTest(test: Runnable): void {
    this.endTest();
    const lifetime = contract.open(this.innermost().lifetime, false);
    this.current = { test, lifetime, errors: [] };
    if (contract.isInUse()) this.failBeforeVerdict();
  }

  /** Mocha judges a test, and retries it, before its `afterEach` hooks. */
  private failBeforeVerdict(): void {
    const { runner } = this;
    if (Object.hasOwn(runner, 'runTest')) return;
    const { runTest } = runner;
    runner.runTest = (done) =>
      runTest.call(runner, (error) => {
        const open = error ? undefined : this.current;
        const failures = open ? contract.takeFailures(open.lifetime) : [];
        done(error ? withoutOwnFrames(error) : failures[0]);
      });
  }

  private noteError(error: unknown): void {
    if (isObject(error)) this.innermost().errors.push(error as Error);
  }

  /** Mocha has judged the test by now, but most reporters print its error later. */
  private endTest(): void {
    if (!this.current) return;
    const { test, lifetime, errors: own } = this.current;
    this.current = undefined;
    const title = test.titlePath().join(' > ');
    const isCutShort = own.some((error) => 'uncaught' in error);
    const { errors, report } = contract.endTest(lifetime, { title, errors: own, isCutShort });
    const last = errors.at(-1) ?? own.at(-1);
    if (report && last) appendToError(last, report);
    if (errors.length > 0) this.runner.fail(test, combine(errors), false);
  }

  private endSuite(suite: Suite): void {
    const open = suite.root ? undefined : this.suites.pop();
    if (open) this.failSuite(suite, contract.endSuite(open.lifetime, open.errors));
  }

  private endFiles(): void {
    startLoading();
    this.failSuite(this.runner.suite, contract.endFile(this.file.errors));
  }

  private failSuite(suite: Suite, errors: Error[]): void {
    if (errors.length === 0) return;
    const hook = new this.mocha.Hook('"after all" hook: megaspy');
    Object.assign(hook, { parent: suite, ctx: suite.ctx, file: suite.file });
    this.runner.fail(hook, combine(errors), true);
  }
}
