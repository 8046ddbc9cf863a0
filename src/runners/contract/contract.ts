/** All that passes between megaspy and a test runner. An adapter needs nothing else of the core. */
import { host } from '../../host/index.js';
import {
  currentLifetime,
  fileLifetime,
  openLifetime,
  runInLifetime,
  type Lifetime,
} from '../../lifetime/lifetime.js';
import type { RunnerServices } from '../../runtime/runner.js';
import { lend } from './defaults.js';
import {
  endFile,
  endSuite,
  endTest,
  type Reported,
  type TestEnding,
  type TestResult,
} from './ending.js';

export interface RunnerContract {
  /** What the runner lends. What it leaves out keeps its default. */
  lend(services: Partial<RunnerServices>): void;
  /** To be awaited before a file's tests run. */
  prepare(): Promise<void>;
  /** The lifetime of the file that is loading or running. */
  file(): Lifetime;
  current(): Lifetime;
  /** For a suite, or for one try of a test. `concurrent` where it runs beside others. */
  open(parent: Lifetime, concurrent: boolean): Lifetime;
  /** All of a lifetime's code must run through this, which is how concurrent ones are told apart. */
  run<R>(lifetime: Lifetime, body: () => R): R;
  /** After the test's last hook. */
  endTest(lifetime: Lifetime, test: TestResult): TestEnding;
  /** Each gives the errors to fail with, besides those that it is given. */
  endSuite(lifetime: Lifetime, errors: Reported): Error[];
  endFile(errors: Reported): Error[];
}

export const contract: RunnerContract = {
  lend,
  async prepare() {
    // This switch acts also in a file that never imports megaspy.
    if (host.env.MEGASPY_TRACE_DIR) await import('./core.js');
  },
  file: fileLifetime,
  current: currentLifetime,
  open: openLifetime,
  run: runInLifetime,
  endTest,
  endSuite,
  endFile,
};
