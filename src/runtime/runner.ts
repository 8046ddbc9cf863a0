/** The half of the runners' contract that the core reads. `runners/contract/` fills it. */
import type { StackHook } from '../host/interface.js';
import type { Lifetime } from '../lifetime/lifetime.js';
import type { TypeSource } from '../typed-mocks/questions.js';
import type { Key } from './builtins.js';
import { shared } from './state.js';

export interface RunnerServices {
  /** Its `Error.prepareStackTrace`, which knows its in-memory source maps. */
  mapStack: StackHook | undefined;
  /** The next number in its own order of mock calls. */
  nextCallOrder: (() => number | undefined) | undefined;
  /** Whether the function is one of its mocks. */
  isMock(fn: object): boolean;
  /** The rules of equality that the user has given it. */
  equalityTesters(): readonly EqualityTester[];
  /**
   * Asked when a patch ends and finds something else in its property. True where one of the runner's
   * fakes shares the property and will put the right value back itself.
   */
  fakeRestores(owner: object, key: Key, before: unknown, patch: unknown): boolean;
  /** Ends what an earlier test file left open, before this one adds to it. */
  enterFile(): void;
  /** Whether it runs the file anew for each test file, as it does a test or a setup file. */
  runsAgain(file: string): boolean;
  /** Restores now those of its own fakes that it is set to restore before the next test. */
  restoreFakes(): void;
  /** Asked as each patch starts. Gives its lifetime, where that is not the current one. */
  ownerOfPatch(current: Lifetime): Lifetime | undefined;
  /** Set where mocks follow their types. */
  types: TypeSource | undefined;
  /** Set where it cannot end what a test starts: what is wrong, and the remedy. */
  fault: string | undefined;
  /** Whether the file is part of the runner, whose looks at a double are not the test's. */
  ownsFile(file: string): boolean;
  /** Whether its function of this name runs the factory of a mocked module. */
  callsModuleFactory(name: string): boolean;
  /** Whether what a test prints ends at a terminal. */
  printsToTerminal(): boolean;
  /** Its part in our messages. */
  words: {
    /** How a user makes one of its mocks. */
    mock: string;
    /** A sentence on how to get lifetimes and an order of calls. */
    addLifetimes: string;
    /** A sentence on how to get the transform. */
    addTransform: string;
  };
}

/** Gives nothing where it has no opinion. */
export type EqualityTester = (
  this: {
    equals(a: unknown, b: unknown, testers?: readonly EqualityTester[], strict?: boolean): boolean;
  },
  a: unknown,
  b: unknown,
  testers: readonly EqualityTester[],
) => boolean | undefined;

/** What is read from a runner's mock. */
export interface RunnerMock {
  mock: {
    calls: unknown[][];
    contexts: unknown[];
    invocationCallOrder: number[];
    results: { type: string; value: unknown }[];
    settledResults?: { type: string; value: unknown }[];
  };
  getMockName(): string;
  getMockImplementation?(): unknown;
  mockClear(): void;
  mockReset(): void;
}

export const { runner } = shared;
