/** What a mock asks the compiler, and what it is told. Both travel as JSON. */
import type { Position } from '../host/interface.js';

/** A primitive as it is, or else what `typeof` says of it. */
export type Argument = { is: string | number | boolean | null } | { type: string };

export type TypeStep =
  | { member: string }
  /** `at` and `args` are given where the result depends on how it is called. */
  | { call: 'call' | 'new'; at?: Position | undefined; args?: Argument[] }
  | { awaited: true };

export interface TypeQuestion {
  /** The call of `mock` or `patch`. */
  origin: Position;
  steps: TypeStep[];
  /** A mock stands there already, so its members are wanted whatever its kind. */
  asObject?: boolean;
}

export interface ObjectType {
  kind: 'object';
  name: string;
  /** Tells it from the other results of one function. */
  text: string;
  keys: string[];
  /** Those that a real one would list. */
  dataKeys: string[];
  optionalKeys: string[];
  hasIndex: boolean;
  isCallable: boolean;
  /** It has overloads or type parameters. */
  dependsOnCall: boolean;
  /** The well-known symbols that it has, such as `iterator`. */
  symbols: string[];
}

export type TypeAnswer =
  | ObjectType
  | { kind: 'value'; value?: string | number | boolean | null }
  | { kind: 'bigint'; digits: string }
  | { kind: 'tuple'; length: number }
  | { kind: 'built-in'; name: string }
  | { kind: 'promise' | 'this' | 'symbol' | 'unknown' };

/** What a runner lends where mocks are to follow their types. */
export interface TypeSource {
  ask(question: TypeQuestion): TypeAnswer;
  /** Waits until the compiler is ready for the test file, so that no test's timeout does. */
  warm(): void;
}
