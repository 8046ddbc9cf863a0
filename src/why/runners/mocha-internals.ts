/** What we use of Mocha's objects. */
import type { Method } from '../probe/wrapping.js';

export const HOOKS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'] as const;

interface Emitter {
  on(event: string, listener: (...args: never[]) => void): void;
}

export interface Runnable {
  fn?: Method | undefined;
  file?: string | undefined;
  parent?: Suite;
  type: string;
  title: string;
  titlePath(): string[];
  fullTitle(): string;
  isPending(): boolean;
  /** A retry is a copy of its test. */
  retriedTest?(): Runnable | undefined;
}

export interface Suite extends Runnable, Emitter, Record<`_${(typeof HOOKS)[number]}`, Runnable[]> {
  suites: Suite[];
  tests: Runnable[];
  _onlySuites: Suite[];
  _onlyTests: Runnable[];
  _bail: boolean;
  hasOnly(): boolean;
  filterOnly(): void;
}

export interface Mocha {
  files: string[];
  suite: Suite;
  isWorker: boolean;
  options: { file?: string[]; parallel?: boolean; jobs?: number; bail?: boolean };
}

export interface Runner extends Emitter {
  suite: Suite;
  _opts: { delay?: boolean };
  _grep: RegExp;
  _invert?: boolean;
}
