/** What the processes of a run tell the command: one line of JSON each, in one file. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Place } from './places.js';

export interface Failure {
  name: string;
  message: string;
  /** The project's innermost frames, as `path:line`. */
  frames: string[];
}

export interface TestInfo {
  place: Place;
  file: string;
  /** With those of its suites. */
  titles: string[];
}

export interface Change {
  path: string;
  before: string;
  after: string;
}

export type Outcome = 'passed' | 'skipped' | Failure;

export type Event =
  | { type: 'runner'; name: string }
  | { type: 'refused'; reason: string }
  | { type: 'load'; place: Place; file: string }
  | { type: 'loadFailed'; place: Place; failure: Failure }
  | { type: 'start'; test: TestInfo }
  | { type: 'end'; test: TestInfo; outcome: Outcome }
  | { type: 'read'; by: Place; path: string }
  | { type: 'wrote'; by: Place; path: string }
  | { type: 'reachedOut'; by: Place }
  | { type: 'cut' }
  /** Since the watched statement began: sent after it, and as each later test starts. */
  | { type: 'changes'; changes: Change[] };

export type SentEvent = Event & { process: string };

/** Where the first state of a file is kept. The second path exists instead where there was no such file. */
export function keptCopy(folder: string, path: string): { content: string; absent: string } {
  const content = join(folder, createHash('sha1').update(path).digest('hex'));
  return { content, absent: `${content}.absent` };
}
