/** How a test, a suite and a file end, under every runner. */
import { abandon } from '../../lifetime/abandoned.js';
import {
  closeLifetime,
  fileLifetime,
  runInLifetime,
  undoLifetime,
  type Lifetime,
} from '../../lifetime/lifetime.js';
import { observers } from '../../lifetime/observers.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';

/** Errors as a runner keeps them, which may be serialised copies. */
export type Reported = readonly { message?: string }[];

export interface TestResult {
  /** With the names of its suites. A suite or a file has none. */
  title: string | undefined;
  /** What it has failed with so far. */
  errors: Reported;
  /** The runner has stopped waiting for it, for another reason than a timeout. */
  isCutShort?: boolean | undefined;
  /** Its failure needs no report: it is meant to fail, or only its subtests did. */
  quiet?: boolean | undefined;
}

export interface TestEnding {
  /** What else the test must fail with. */
  errors: Error[];
  /** To be shown after its last error. Empty where it passed, or there is nothing to say. */
  report: string;
}

const MOST_ERRORS = 5;

/** How the runners say that they have stopped waiting for a test or a hook. */
const GAVE_UP =
  /^(Error: |thrown: ")?((test|hook) timed out|Timeout of \d+ms|Exceeded timeout|test did not finish|Th(e|is) \w+ was aborted)/i;

/** Those of our errors that are not reported already, each once. */
function unreported(errors: Error[], reported: Reported): Error[] {
  const seen = new Set(reported.map((error) => error.message));
  return errors
    .filter(({ message }) => !seen.has(message) && seen.add(message))
    .slice(0, MOST_ERRORS);
}

export function endTest(lifetime: Lifetime, test: TestResult): TestEnding {
  // Where the tests never import megaspy, nothing of theirs must notice it.
  const { core } = shared;
  if (!core) {
    closeLifetime(lifetime);
    return { errors: [], report: '' };
  }
  if (test.isCutShort || test.errors.some(({ message }) => GAVE_UP.test(`${message}`)))
    abandon(lifetime, test.title ?? 'a hook');
  try {
    return runInLifetime(lifetime, () => {
      const undone = undoLifetime(lifetime);
      const observed = quietly(() =>
        observers.list.map((each) => each.ended(lifetime, test.title)),
      );
      const errors = unreported(
        [...undone, ...observed.flatMap((each) => each.errors ?? [])],
        test.errors,
      );
      const all = [...test.errors, ...errors];
      if (all.length === 0 || test.quiet) return { errors, report: '' };
      const failure = all.map((error) => error.message).join('\n\n');
      return {
        errors,
        report: core.failureReport(lifetime, test.title ?? '', failure, observed),
      };
    });
  } finally {
    closeLifetime(lifetime);
  }
}

export function endSuite(lifetime: Lifetime, errors: Reported): Error[] {
  return endTest(lifetime, { title: undefined, errors, quiet: true }).errors;
}

export function endFile(errors: Reported): Error[] {
  return endSuite(fileLifetime(), errors);
}
