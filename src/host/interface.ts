/** All that megaspy needs of the platform. Nothing here is Node's alone: a browser can fill it too. */
import type * as Acorn from 'acorn';
import type * as Walk from 'acorn-walk';
import type * as Lexer from 'cjs-module-lexer';
import type ErrorStackParser from 'error-stack-parser';

export interface Host {
  /** Milliseconds since `timeOrigin`, from the real clock whatever fake timers do. */
  readonly now: () => number;
  readonly timeOrigin: number;
  /**
   * Rings after so many real milliseconds, whatever fake timers do, and keeps the process alive
   * meanwhile, even for `Infinity`. Gives a way to stop it.
   */
  startTimer(ms: number, ring: () => void): () => void;
  /** The environment's variables. Empty where there are none. */
  readonly env: Record<string, string | undefined>;
  /** The global that is also a module, where there is one. */
  readonly process: object | undefined;
  readonly isTerminal: boolean;
  readonly kinds: Kinds;
  readonly paths: Paths;
  readonly files: Files;
  /**
   * What a proxy was made of, with no trap run. Nothing for any other value, for a proxy that was
   * revoked before it was first asked about, and where the engine does not tell.
   */
  behindProxy(value: unknown): ProxyParts | undefined;
  /** Those of an object's `#private` fields that have these names. Nothing where the engine does not tell. */
  privateFields(object: object, names: readonly string[]): Field[] | undefined;
  /** The variables that a function closes over, innermost scope first. Nothing likewise. */
  scopesOf(fn: object): object[] | undefined;
  /** Every object that inherits from this one, where the engine tells. It walks the whole heap. */
  instancesOf(prototype: object): object[] | undefined;
  /** The platform's own way to print a value. `options` are those that it gave to a custom printer. */
  inspect(value: unknown, options?: object): string;
  /** Nothing where the bytes are not UTF-8. */
  textOf(bytes: Uint8Array): string | undefined;
  /** Without colours and other terminal escapes. */
  plainText(text: string): string;
  /** Without it, a context holds from its `run` until `disable`, whatever else runs. */
  readonly hasAsyncContext: boolean;
  createAsyncContext<T>(): AsyncContext<T>;
  /** Where generated code came from. With a missing or broken map, the position as it ran. */
  originalPosition(position: Position, scriptName: string): Position;
  /** Whatever had taken over the formatting of stacks when megaspy loaded. */
  readonly stackHook: StackHook | undefined;
  /** Makes a function that takes a callback into one that gives a promise. */
  promisify(fn: object): object;
  /** Shows a warning, in a way that no test takes for its own code's output. */
  warn(text: string): void;
  /** Shows a line or more, likewise. */
  print(text: string): void;
  isBuiltin(specifier: string): boolean;
  /** A dependency, loaded now. */
  load<Name extends keyof Dependencies>(name: Name): Dependencies[Name];
}

export type Field = readonly [name: string, value: unknown];

export interface ProxyParts {
  readonly target: object;
  readonly handler: object;
}

/** Tests of what a value is, which hold across realms and run none of its code. */
export interface Kinds {
  isAnyArrayBuffer(value: unknown): value is ArrayBufferLike;
  isBoxedPrimitive(value: unknown): boolean;
  isDataView(value: unknown): value is DataView;
  isDate(value: unknown): value is Date;
  isGeneratorObject(value: unknown): boolean;
  isMap(value: unknown): value is Map<unknown, unknown>;
  isNativeError(value: unknown): value is Error;
  isPromise(value: unknown): value is Promise<unknown>;
  isProxy(value: unknown): boolean;
  isRegExp(value: unknown): value is RegExp;
  isSet(value: unknown): value is Set<unknown>;
  isTypedArray(value: unknown): boolean;
  isWeakMap(value: unknown): boolean;
  isWeakSet(value: unknown): boolean;
}

export interface Paths {
  /** Where megaspy's own files are, with a separator at the end. */
  readonly ownFolder: string;
  /** The file that a URL in a stack names; any other location as it is. */
  fromLocation(location: string): string;
  isAbsolute(path: string): boolean;
  /** Relative to the project where the file lies inside it. */
  shorten(path: string): string;
  inProject(...parts: string[]): string;
}

/** The real file system, whatever a test has mocked. */
export interface Files {
  /** Gives nothing where the file cannot be read. */
  read(path: string): string | undefined;
  /** The project's own scripts, outside installed packages and hidden folders. */
  scripts(folder?: string): string[];
  /** Makes the folders too. */
  write(path: string, content: string): void;
  /** Like `write`, but gives false where the file exists. */
  create(path: string, content: string): boolean;
}

export interface AsyncContext<T> {
  getStore(): T | undefined;
  run<R>(store: T, body: () => R): R;
  /** Stops tracking until the next `run`. */
  disable(): void;
}

/** Line and column both count from 1. */
export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One of V8's raw frames. */
export interface CallSite {
  getScriptNameOrSourceURL(): string | null;
  getPosition?(): number;
  getLineNumber(): number | null;
  getColumnNumber(): number | null;
  getFunctionName(): string | null;
  getEnclosingLineNumber?(): number | null;
  getEnclosingColumnNumber?(): number | null;
  isAsync(): boolean;
  toString(): string;
}

export type StackHook = (error: { name: string; message: string }, sites: CallSite[]) => unknown;

export interface Dependencies {
  acorn: typeof Acorn;
  'fastest-levenshtein': { distance(a: string, b: string): number };
  'acorn-walk': typeof Walk;
  'cjs-module-lexer': typeof Lexer;
  'error-stack-parser': typeof ErrorStackParser;
}
