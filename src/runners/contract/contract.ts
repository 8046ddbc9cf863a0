/** All that passes between megaspy and a test runner. An adapter needs nothing else of the core. */
import { readSwitches, traceFolder, type Switches } from '../../config/switches.js';
import type { startSwitches } from '../../leaks/start.js';
import { noteOpened, refusals, withOrigin } from '../../lifetime/abandoned.js';
import {
  currentLifetime,
  encloses,
  enterLifetime,
  fileLifetime,
  openLifetime,
  processLifetime,
  runInLifetime,
  takeFailures,
  visitLifetime,
  type Lifetime,
} from '../../lifetime/lifetime.js';
import { observers } from '../../lifetime/observers.js';
import { watchMethod, type FakeAction } from '../../patch/places/other-fakes.js';
import { pausePatches, resumePatches } from '../../patch/pausing.js';
import { quietly } from '../../runtime/quiet.js';
import type { RunnerServices } from '../../runtime/runner.js';
import { shared } from '../../runtime/state.js';
import type { failureReport } from '../../trace/report.js';
import { warnOnce } from '../../runtime/warn.js';
import { faultText, lend } from './defaults.js';
import {
  endFile,
  endSuite,
  endTest,
  type Reported,
  type TestEnding,
  type TestResult,
} from './ending.js';

/** What the core gives the adapters, once it is loaded. */
export interface Core {
  failureReport: typeof failureReport;
  startSwitches: typeof startSwitches;
}

export interface RunnerContract {
  /** What the runner lends. What it leaves out keeps its default. */
  lend(services: Partial<RunnerServices>): void;
  /**
   * To be called before a file loads. Some switches act also in a file that never imports megaspy: with
   * `needCore`, the adapter must load it, and call `startSwitches`.
   */
  prepare(): Switches & { needCore: boolean };
  startSwitches(switches: Switches): void;
  /** The lifetime of the file that is loading or running. */
  file(): Lifetime;
  /** The lifetime around all the files of a worker. */
  process(): Lifetime;
  current(): Lifetime;
  /** For a suite, or for one try of a test. `concurrent` where it runs beside others. */
  open(parent: Lifetime, concurrent: boolean): Lifetime;
  /** All of a lifetime's code must run through this, which is how concurrent ones are told apart. */
  run<R>(lifetime: Lifetime, body: () => R): R;
  /** Says that each hook of the lifetime goes through `run` anew, and not just the first. */
  startsEachPiece(lifetime: Lifetime): void;
  /** For one of several files that share a process and take turns. */
  openFile(): Lifetime;
  /** Makes that file the current one, with its patches in force and those of the others paused. */
  showFile(file: Lifetime | undefined, all: Lifetime[]): void;
  /** Whether the tests have imported megaspy. */
  isInUse(): boolean;
  /** Whether an uncaught error is only how a timed-out test was kept from patching. If so, it warns. */
  stoppedLateCode(error: unknown): boolean;
  /** Runs an outer lifetime's set-up while an inner one waits for it, until `leave` is called. */
  visit<R>(outer: Lifetime, body: (leave: () => void) => R): R;
  /** Makes a method that fakes or restores respect patches. `describe` gets its arguments. */
  watchFakes(object: object, method: string, describe: (...args: unknown[]) => FakeAction): void;
  /**
   * Says that the adapter's hooks are not in force. From then on, making a double or a patch throws.
   * Returns the error to fail with, unless megaspy has not been used.
   */
  fail(runner: string, problem: string): Error | undefined;
  /**
   * Runs an adapter's own step. If that throws, it gives the error to fail the run with, since a throw
   * from inside a runner's machinery can end the run early, or hang it.
   */
  guard(runner: string, step: () => void): Error | undefined;
  /** Takes what the test must fail with so far, for a runner that judges a test before its last hook. */
  takeFailures(lifetime: Lifetime): Error[];
  /** After the test's last hook. */
  endTest(lifetime: Lifetime, test: TestResult): TestEnding;
  /** Each gives the errors to fail with, besides those that it is given. */
  endSuite(lifetime: Lifetime, errors: Reported): Error[];
  endFile(errors: Reported): Error[];
  /** For a runner that has no end of a file, but only of its process. Undoes nothing. */
  endRun(): void;
}

export const contract: RunnerContract = {
  lend,
  prepare() {
    observers.inForce = true;
    const switches = readSwitches();
    return {
      ...switches,
      needCore: Boolean(traceFolder() || switches.leaks || switches.spied.length),
    };
  },
  startSwitches: (switches) => shared.core?.startSwitches(switches),
  file: fileLifetime,
  process: processLifetime,
  current: currentLifetime,
  open(parent, concurrent) {
    const lifetime = openLifetime(parent, concurrent);
    noteOpened(lifetime, false);
    if (observers.list.length > 0)
      runInLifetime(lifetime, () =>
        quietly(() => observers.list.forEach((each) => each.began(lifetime))),
      );
    return lifetime;
  },
  run: (lifetime, body) => withOrigin(lifetime, () => runInLifetime(lifetime, body)),
  startsEachPiece: (lifetime) => noteOpened(lifetime, true),
  openFile: () => openLifetime(fileLifetime(), false),
  showFile(file, all) {
    for (const other of all) if (other !== file) pausePatches(other);
    if (!file || !encloses(file, currentLifetime())) enterLifetime(file ?? fileLifetime());
    if (file) resumePatches(file);
  },
  isInUse: () => shared.core !== undefined,
  stoppedLateCode(error) {
    if (!refusals.has(error as object)) return false;
    warnOnce((error as Error).message);
    return true;
  },
  visit: visitLifetime,
  watchFakes: watchMethod,
  fail(runner, problem) {
    const fault = faultText(runner, problem);
    lend({ fault });
    return shared.core && new Error(fault);
  },
  guard(runner, step) {
    try {
      step();
      return undefined;
    } catch (cause) {
      return new Error(
        `megaspy failed inside its adapter for ${runner}: ${String(cause)}\n` +
          `This is a fault of megaspy, not of the test. Update megaspy, or report it.`,
        { cause },
      );
    }
  },
  takeFailures,
  endTest,
  endSuite,
  endFile,
  endRun: () =>
    quietly(() => observers.list.forEach((each) => each.ended(fileLifetime(), undefined))),
};
