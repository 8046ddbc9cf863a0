/** The parts of jest-circus's events and state that we use. */
import type { Body } from './bodies.js';
import type { Expect } from './matchers.js';

/** Jest 30 holds rejections back, in case they are handled later. */
type Rejections = Map<object, unknown>;

export interface Block {
  name: string;
  parent?: Suite | null;
}

export interface Suite extends Block {
  children: (Suite | Test)[];
  hooks: Hook[];
}

export interface Hook {
  type: string;
  fn: Body;
}

export interface Test extends Block {
  fn: Body;
  concurrent: boolean;
  failing: boolean;
  /** Each an error, or a pair of it and one made where the test was declared. */
  errors: unknown[];
  unhandledRejectionErrorByPromise?: Rejections;
}

/** Each event has only some of these. */
export interface JestEvent {
  name: string;
  test: Test;
  hook: Hook;
  error: unknown;
  promise?: object;
  describeBlock: Suite;
  runtimeGlobals: { expect: Expect };
}

export interface JestState {
  rootDescribeBlock: Suite;
  unhandledErrors: unknown[];
  unhandledRejectionErrorByPromise?: Rejections;
  unhandledRejectionErrorByPromiseTarget?: WeakMap<object, Rejections>;
  /** The suites that are retried as a whole. */
  describeRetryOptions?: WeakMap<Suite, unknown>;
}
