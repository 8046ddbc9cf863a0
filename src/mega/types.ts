import type { ArgsAt, ArgsUnder, CallbackKey, YieldedArgs } from './callback-types.js';
import type { Constructs, Signatures } from './overloads.js';
import type {
  ActualArgs,
  AnyClass,
  Args,
  ArgsBeforeCallback,
  Class,
  Expected,
  Fn,
  Implementation,
  Matcher,
  OpenArgs,
  Result,
  Returned,
  Signature,
} from './signatures.js';
import type { CallEvent, Change, SpyEvent, ValueEvent } from '../record/events.js';

/** Where `undefined` will do, the value may be left out. */
type Given<T> = undefined extends T ? [value?: T] : [value: T];

/** Each verb returns the `Mega` it came from, so stubs chain. */
export interface Stubbing<F extends Fn, Self> {
  /** On an `async` function, resolves with the value. */
  returns(value: Result<F>): Self;
  /** One value a call. A call past the end throws, and fails the test. */
  returnsSequence(values: readonly Result<F>[]): Self;
  resolves(...value: Given<Awaited<Returned<F>>>): Self;
  rejects(error: unknown): Self;
  /** On an `async` function, rejects with the error. */
  throws(error: unknown): Self;
  runs(implementation: Implementation<F>): Self;
  runs(implementation: F | Signature<F>): Self;
  /** Runs the real function; on a mock's method, with the mock as `this`. */
  useRealLogic(): Self;
  /** Returns the object that it was called on, as a builder's methods do. */
  returnsThis(): Self;
  /**
   * Calls the first function among the arguments with these, before the call returns.
   *
   * @example
   * Mega(readFile).yields(null, 'text');
   */
  yields(...args: YieldedArgs<F>): Self;
  /**
   * As `yields`, but after the call has returned. Fake timers do not hold it back.
   *
   * @example
   * Mega(readFile).yieldsAsync(new Error('Disk full'));
   */
  yieldsAsync(...args: YieldedArgs<F>): Self;
  /**
   * Calls the function under this key, in the first argument that has one.
   *
   * @example
   * Mega(ajax).yieldsTo('success', body);
   */
  yieldsTo<K extends CallbackKey<F>>(key: K, ...args: ArgsUnder<F, K>): Self;
  /**
   * Calls the argument at this index, counted from 0.
   *
   * @example
   * Mega(socket.on).when('message', arg.any()).callsArg(1, message);
   */
  callsArg<I extends number>(index: I, ...args: ArgsAt<F, I>): Self;
}

/** After `when`, a count may come before the verb. */
interface Countable<F extends Fn, Self> extends Stubbing<F, Self> {
  once(): Stubbing<F, Self>;
  times(count: number): Stubbing<F, Self>;
}

/** Each throws an assertion error where the count is otherwise. */
export interface Verification {
  times(count: number): void;
  once(): void;
  never(): void;
  atLeast(count: number): void;
  atMost(count: number): void;
  moreThan(count: number): void;
  lessThan(count: number): void;
}

export interface MegaBase {
  /** Oldest first. An object's include those of its methods and, under `deep`, of what it holds. */
  readonly events: readonly SpyEvent[];
  /** Forgets events, and the errors that would have failed the test. */
  clear(): this;
  /** Forgets events and stubs. */
  reset(): this;
  /** Throws unless each call so far was matched by a true check or a `verify`. */
  verifyNoOtherCalls(): void;
  /** Throws unless each stub has answered a call. */
  verifyStubsUsed(): void;
}

/** One `when` for each overload, so that the arguments decide what the stub may return. */
type When<List, Self> = List extends [infer First extends Fn, ...infer Rest]
  ? ((...args: Args<First>) => Countable<First, Self>) & When<Rest, Self>
  : unknown;

/** A matcher may stand just where the overloads differ, so then each one that fits counts. */
type WhenMatching<F, Self> = <A extends Args<F>>(
  ...args: HasMatcher<A> extends true ? A : never
) => Countable<Fitting<Signature<F>, A>, Self>;
type HasMatcher<A> = A extends [infer First, ...infer Rest]
  ? [First] extends [Matcher]
    ? true
    : HasMatcher<Rest>
  : false;
type Fitting<S, A> = S extends Fn ? (A extends Args<S> ? S : never) : never;

type CallingBack<F extends Fn, Self> = Pick<
  Stubbing<F, Self>,
  'yields' | 'yieldsAsync' | 'callsArg'
>;

/** A `when` that leaves out the callback matches only for a stub that calls it. */
type WhenCallingBack<F extends Fn, Self> = [ArgsBeforeCallback<F>] extends [never]
  ? unknown
  : (...args: ArgsBeforeCallback<F>) => CallingBack<F, Self> & {
      once(): CallingBack<F, Self>;
      times(count: number): CallingBack<F, Self>;
    };

export interface MegaFunction<F extends Fn> extends MegaBase {
  readonly calls: readonly CallEvent<ActualArgs<F>>[];
  readonly lastCall: CallEvent<ActualArgs<F>> | undefined;
  readonly callCount: number;

  called(): boolean;
  notCalled(): boolean;
  calledOnce(): boolean;
  calledTimes(count: number): boolean;
  /** Any call had these arguments. */
  calledWith(...args: Args<F>): boolean;
  calledWith(...args: OpenArgs<F>): boolean;
  lastCalledWith(...args: Args<F>): boolean;
  lastCalledWith(...args: OpenArgs<F>): boolean;
  /** There was exactly one call, and it had these arguments. */
  calledOnceWith(...args: Args<F>): boolean;
  calledOnceWith(...args: OpenArgs<F>): boolean;
  /** These calls occur one straight after another, or with `anyOrder` each on a call of its own. */
  hasCalls(calls: readonly (Args<F> | OpenArgs<F>)[], options?: { anyOrder?: boolean }): boolean;
  /** Both were called, and this one's first call came before the other's first. */
  calledBefore(other: Fn | Class): boolean;

  /**
   * Waits for the first call, or the one of this number; it may have been made already. After `timeout`
   * milliseconds of real time, 1,000 by default, it rejects with the check's reason.
   *
   * @example
   * const second = await Mega(save).untilCalled(2, { timeout: 3000 });
   */
  untilCalled(count?: number, options?: { timeout?: number }): Promise<CallEvent<ActualArgs<F>>>;
  untilCalled(options: { timeout?: number }): Promise<CallEvent<ActualArgs<F>>>;
  /**
   * Waits for the first call with these arguments. `configure({ waitTimeout })` says how long.
   *
   * @example
   * await Mega(save).untilCalledWith(arg.containing({ id: 1 }));
   */
  untilCalledWith(...args: Args<F>): Promise<CallEvent<ActualArgs<F>>>;
  untilCalledWith(...args: OpenArgs<F>): Promise<CallEvent<ActualArgs<F>>>;

  /** The stub that follows answers only calls with these arguments. */
  readonly when: ([Signature<F>] extends [Signatures<F>[0]]
    ? ((...args: Args<F>) => Countable<F, this>) & ((...args: OpenArgs<F>) => Countable<F, this>)
    : ((...args: OpenArgs<F>) => Countable<F, this>) &
        WhenMatching<F, this> &
        When<Signatures<F>, this>) &
    WhenCallingBack<F, this>;
  /** The stub that follows answers one call. Such stubs queue in order, ahead of the standing ones. */
  once(): Stubbing<F, this>;
  /** Likewise, for so many calls. */
  times(count: number): Stubbing<F, this>;
  /** What an unstubbed call gives, or resolves with. Asking is no call. */
  readonly result: Awaited<Returned<F>>;

  /** Counts the calls with these arguments; with none given, all calls. */
  verify(...args: Args<F> | []): Verification;
  verify(...args: OpenArgs<F>): Verification;

  // The verbs of `Stubbing`, which an interface cannot inherit with `this` as their result.
  /** On an `async` function, resolves with the value. */
  returns(value: Result<F>): this;
  /** One value a call. A call past the end throws, and fails the test. */
  returnsSequence(values: readonly Result<F>[]): this;
  resolves(...value: Given<Awaited<Returned<F>>>): this;
  rejects(error: unknown): this;
  /** On an `async` function, rejects with the error. */
  throws(error: unknown): this;
  runs(implementation: Implementation<F>): this;
  runs(implementation: F | Signature<F>): this;
  /** Runs the real function; on a mock's method, with the mock as `this`. */
  useRealLogic(): this;
  /** Returns the object that it was called on, as a builder's methods do. */
  returnsThis(): this;
  /**
   * Calls the first function among the arguments with these, before the call returns.
   *
   * @example
   * Mega(readFile).yields(null, 'text');
   */
  yields(...args: YieldedArgs<F>): this;
  /**
   * As `yields`, but after the call has returned. Fake timers do not hold it back.
   *
   * @example
   * Mega(readFile).yieldsAsync(new Error('Disk full'));
   */
  yieldsAsync(...args: YieldedArgs<F>): this;
  /**
   * Calls the function under this key, in the first argument that has one.
   *
   * @example
   * Mega(ajax).yieldsTo('success', body);
   */
  yieldsTo<K extends CallbackKey<F>>(key: K, ...args: ArgsUnder<F, K>): this;
  /**
   * Calls the argument at this index, counted from 0.
   *
   * @example
   * Mega(socket.on).when('message', arg.any()).callsArg(1, message);
   */
  callsArg<I extends number>(index: I, ...args: ArgsAt<F, I>): this;
}

/** What became of a spy's object since the spy was made, or since the test began if that is later. */
export interface MegaChanges<T> {
  /** The real object behind the spy. */
  readonly target: T;
  /** The net differences, at any depth, oldest first. */
  readonly changes: readonly Change[];
  /** Anything differs; or anything under this key, which may be a map's. */
  changed(
    key?: keyof T | (T extends ReadonlyMap<infer K, unknown> | ReadonlySet<infer K> ? K : never),
  ): boolean;
  /**
   * @example
   * const input = spy(order, { deep: 'all' });
   * price(input);
   * expect(Mega(input).unchanged()).toBe(true);
   */
  unchanged(): boolean;
  /** From now on a write or a changing method throws at its line. A change that goes round the spy fails the test at its end. */
  forbidChanges(): this;
}

export interface MegaObject<T> extends MegaBase, MegaChanges<T> {
  reads<K extends keyof T>(key: K): readonly ValueEvent<T[K]>[];
  /** Assignments, and `Object.defineProperty`. */
  writes<K extends keyof T>(key: K): readonly ValueEvent<T[K]>[];
  /** The real object's own enumerable keys that nothing has read or called. */
  readonly unread: readonly (string | symbol)[];

  /** A call of a method is not a read; `touched` counts both. */
  read(key: keyof T): boolean;
  written<K extends keyof T>(key: K, ...value: [] | [Expected<T[K]>]): boolean;
  /** Any event on this key. */
  touched(key: keyof T): boolean;
  /** No event on any other key. */
  onlyTouched(...keys: (keyof T)[]): boolean;
  untouched(): boolean;

  /** From now on, touching one of these keys throws at the line that does it. */
  forbid(...keys: (keyof T)[]): this;
  /** Calls back synchronously at each event, so a breakpoint there shows the real stack. Returns a way to stop. */
  onAccess(listener: (event: SpyEvent) => void): () => void;
}

interface Settling<T, Self> {
  resolves(value: Awaited<T>): Self;
  rejects(error: unknown): Self;
}

/** A mock of what can be awaited, such as a query builder. */
export interface MegaAwaitable<T> extends MegaObject<T> {
  /**
   * Makes the mock awaitable, and with it whatever its unstubbed calls give.
   *
   * @example
   * Mega(db.select().from(users)).resolves([ada]);
   * await db.select().from(users).where(isAdmin).limit(1); // [ada]
   */
  resolves(value: Awaited<T>): this;
  /** Likewise, but awaiting it throws the error. */
  rejects(error: unknown): this;
  /** The stub that follows answers one `await`. Such stubs queue in order, ahead of the standing ones. */
  once(): Settling<T, this>;
  /** Likewise, for so many. */
  times(count: number): Settling<T, this>;
}

/** `Date` can be called as well. */
type Calls<C extends Fn> = (...args: Parameters<C>) => ReturnType<C>;

/** A class double: its calls are the `new`s. */
export type MegaClass<C extends Class> = MegaFunction<
  Extract<Constructs<C> & (C extends Fn ? Calls<C> : unknown), Fn>
> &
  MegaObject<C> & {
    /** What `new` gives on a mock; on a spy, the latest instance made. */
    readonly instance: InstanceType<C>;
  };

export type MegaOf<T> = [T] extends [Class]
  ? MegaClass<T> & (0 extends 1 & T ? { readonly result: T } : unknown)
  : [T] extends [Fn]
    ? MegaFunction<T> & ([keyof T] extends [never] ? MegaChanges<T> : MegaObject<T>)
    : [T] extends [AnyClass<infer Instance>]
      ? MegaFunction<(...args: unknown[]) => Instance> &
          MegaObject<T> & { readonly instance: Instance }
      : [T] extends [{ then(...handlers: never[]): unknown }]
        ? MegaAwaitable<T>
        : MegaObject<T>;
