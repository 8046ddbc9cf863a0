/** What is known about a test that failed. A search fills it in as it goes, so it can be stopped at any time. */
import type { Change, Failure, TestInfo } from '../protocol/events.js';
import type { Place } from '../protocol/places.js';
import type { ActivityKind, Draw } from '../protocol/steps.js';
import type { Run } from '../runs/run.js';

export type Verdict = 'polluted' | 'dependent' | 'flaky' | 'broken' | 'unexplained';

export interface Line {
  file: string;
  line: number;
}

export interface Cause {
  /** A test, or the loading of a file. */
  unit: TestInfo;
  /** The hook or body that holds the line. */
  within?: { kind: ActivityKind; owner: Place; begins: Line | undefined };
  site?: Line;
  /** Innermost first. */
  callers?: Line[];
  proved: boolean;
  /** The search for its line came to an end. */
  isSearched?: boolean;
  changes: Change[];
  /** The line runs in a callback, which the first caller or one further out scheduled. */
  isLate?: boolean;
  /** An exception at one line kept another from running. */
  skipped?: { thrownAt: Line; line: Line };
  /** What the line changes is taken back before the test ends. */
  isPassing?: boolean;
  /** Leaving the line out ends the effect, together with these others. */
  omittedWith?: Line[];
}

export interface Parting {
  site: Line;
  isRace: boolean;
  common: Line[];
  failing: Way;
  passing: Way;
}

export interface Way {
  lines: Line[];
  draws: (Draw & Line)[];
  /** It throws at the place where the runs part. */
  throws: boolean;
  /** What the condition was, where the runs part inside an expression. */
  chose: boolean | undefined;
}

export interface Finding {
  test: TestInfo;
  failure: Failure;
  verdict: Verdict;
  causes: Cause[];
  /** The tests that have not been cleared. */
  suspects: TestInfo[];
  parting?: Parting | undefined;
  tally?: { failed: number; runs: number };
  notes: string[];
  /** The tests that show the failure, and how often to try them. */
  reproduce: { only: Place[]; repeat?: number };
}

export interface Victim {
  finding: Finding;
  failedIn: Run;
  passedIn: Run | undefined;
}

export interface Wishes {
  test?: string | undefined;
  /** Set for a shuffle. */
  seed?: number | undefined;
  repeat?: number | undefined;
  omit: boolean;
}

export function nameOf({ titles, file }: TestInfo): string {
  return titles.length > 0 ? titles.join(' › ') : file;
}
