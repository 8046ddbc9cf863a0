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

/**
 * The methods that make a stub, as `when`, `once` and `times` give them. Each returns the `Mega`
 * that it came from, so that stubs can be chained.
 *
 * @example
 * const price = mock.fn<() => number>();
 * const first: Stubbing<() => number, unknown> = Mega(price).once();
 * first.returns(450);
 * expect(price()).toBe(450);
 */
export interface Stubbing<F extends Fn, Self> {
  /**
   * Makes calls return this value. On an `async` function, they resolve with it.
   *
   * @example
   * const price = mock.fn<() => number>();
   * Mega(price).returns(450);
   * expect(price()).toBe(450);
   */
  returns(value: Result<F>): Self;
  /**
   * Makes calls return these values, one for each call. A call after the last throws
   * `SequenceSpentError`, which fails the test even if the code catches it.
   *
   * @example
   * const nextId = mock.fn<() => number>();
   * Mega(nextId).returnsSequence([7, 8]);
   * expect([nextId(), nextId()]).toEqual([7, 8]);
   */
  returnsSequence(values: readonly Result<F>[]): Self;
  /**
   * Makes calls return a promise that resolves with this value.
   *
   * @example
   * const load = mock.fn<() => Promise<string>>();
   * Mega(load).resolves('tea');
   * await expect(load()).resolves.toBe('tea');
   */
  resolves(...value: Given<Awaited<Returned<F>>>): Self;
  /**
   * Makes calls return a promise that rejects with this error.
   *
   * @example
   * const load = mock.fn<() => Promise<string>>();
   * Mega(load).rejects(new Error('Offline'));
   * await expect(load()).rejects.toThrow('Offline');
   */
  rejects(error: unknown): Self;
  /**
   * Makes calls throw this error. On an `async` function, they reject with it.
   *
   * @example
   * const save = mock.fn();
   * Mega(save).throws(new Error('Disk full'));
   * expect(() => save()).toThrow('Disk full');
   */
  throws(error: unknown): Self;
  /**
   * Makes calls run this function, with their arguments, and return its result.
   *
   * @example
   * const price = mock.fn<(cups: number) => number>();
   * Mega(price).runs((cups) => cups * 450);
   * expect(price(2)).toBe(900);
   */
  runs(implementation: Implementation<F>): Self;
  runs(implementation: F | Signature<F>): Self;
  /**
   * Makes calls run the real function. A method of a mock runs with the mock as `this`.
   *
   * @example
   * class Cart {
   *   cents = 0;
   *   total() {
   *     return this.cents + 50;
   *   }
   * }
   * const cart = mock(Cart, { cents: 400 });
   * Mega(cart.total).useRealLogic();
   * expect(cart.total()).toBe(450);
   */
  useRealLogic(): Self;
  /**
   * Makes a method return the object that it was called on, so that calls can be chained.
   *
   * @example
   * type Reply = { status(code: number): Reply };
   * const reply = mock<Reply>();
   * Mega(reply.status).returnsThis();
   * expect(reply.status(404)).toBe(reply);
   */
  returnsThis(): Self;
  /**
   * Makes each call invoke its callback with these arguments, before the call returns. The callback
   * is the first argument that is a function.
   *
   * @example
   * const load = mock.fn<(path: string, done: (text: string) => void) => void>();
   * Mega(load).yields('tea');
   * let menu = '';
   * load('menu.txt', (text) => (menu = text));
   * expect(menu).toBe('tea');
   */
  yields(...args: YieldedArgs<F>): Self;
  /**
   * Like `yields`, but invokes the callback after the call has returned. Fake timers do not delay
   * it.
   *
   * @example
   * const load = mock.fn<(done: (text: string) => void) => void>();
   * Mega(load).yieldsAsync('tea');
   * const done = mock.fn();
   * load(done);
   * expect(Mega(done).called()).toBe(false);
   * await Mega(done).untilCalledWith('tea');
   */
  yieldsAsync(...args: YieldedArgs<F>): Self;
  /**
   * Like `yields`, for a callback that is passed inside an object. It invokes the function under
   * this key, in the first argument that has one.
   *
   * @example
   * const request = mock.fn<(options: { success(body: string): void }) => void>();
   * Mega(request).yieldsTo('success', 'tea');
   * let menu = '';
   * request({ success: (body) => (menu = body) });
   * expect(menu).toBe('tea');
   */
  yieldsTo<K extends CallbackKey<F>>(key: K, ...args: ArgsUnder<F, K>): Self;
  /**
   * Like `yields`, but invokes the argument at this index, counted from 0.
   *
   * @example
   * const ask = mock.fn<(onYes: () => void, onNo: () => void) => void>();
   * Mega(ask).callsArg(1);
   * const [onYes, onNo] = [mock.fn(), mock.fn()];
   * ask(onYes, onNo);
   * expect([Mega(onYes).callCount, Mega(onNo).callCount]).toEqual([0, 1]);
   */
  callsArg<I extends number>(index: I, ...args: ArgsAt<F, I>): Self;
}

/** After `when`, a count may come before the verb. */
interface Countable<F extends Fn, Self> extends Stubbing<F, Self> {
  /** Limits the stub that follows to one call with these arguments. */
  once(): Stubbing<F, Self>;
  /** Limits the stub that follows to this many calls with these arguments. */
  times(count: number): Stubbing<F, Self>;
}

/**
 * What `verify` gives. Each method throws `MegaAssertionError` if the number of matching calls is
 * wrong.
 *
 * @example
 * const toAda: Verification = Mega(mock.fn()).verify('ada');
 * expect(() => toAda.once()).toThrow(MegaAssertionError);
 */
export interface Verification {
  /**
   * Throws unless exactly this many calls match.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('ada');
   * Mega(send).verify('ada').times(2);
   */
  times(count: number): void;
  /**
   * Throws unless exactly one call matches.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * Mega(send).verify('ada').once();
   */
  once(): void;
  /**
   * Throws if any call matches.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * Mega(send).verify('bob').never();
   */
  never(): void;
  /**
   * Throws unless this many calls match, or more.
   *
   * @example
   * const poll = mock.fn();
   * poll();
   * poll();
   * Mega(poll).verify().atLeast(2);
   */
  atLeast(count: number): void;
  /**
   * Throws unless this many calls match, or fewer.
   *
   * @example
   * const poll = mock.fn();
   * poll();
   * Mega(poll).verify().atMost(1);
   */
  atMost(count: number): void;
  /**
   * Throws unless more than this many calls match.
   *
   * @example
   * const poll = mock.fn();
   * poll();
   * poll();
   * Mega(poll).verify().moreThan(1);
   */
  moreThan(count: number): void;
  /**
   * Throws unless fewer than this many calls match.
   *
   * @example
   * const poll = mock.fn();
   * poll();
   * Mega(poll).verify().lessThan(2);
   */
  lessThan(count: number): void;
}

export interface MegaBase {
  /**
   * Every event that was recorded for the double, oldest first. An object's list includes the calls
   * of its methods and, with the `deep` option, the events of the objects inside it.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents += 50;
   * expect(Mega(cart).events.map((event) => event.kind)).toEqual(['get', 'set']);
   */
  readonly events: readonly SpyEvent[];
  /**
   * Forgets the double's events and keeps its stubs. It also forgets any error of the double that
   * would have failed the test at its end, such as one from `forbid`.
   *
   * @example
   * const port = mock.fn<() => number>();
   * Mega(port).returns(80);
   * port();
   * Mega(port).clear();
   * expect(Mega(port).callCount).toBe(0);
   * expect(port()).toBe(80);
   */
  clear(): this;
  /**
   * Forgets the double's events and its stubs.
   *
   * @example
   * const port = spy((): number => 80);
   * Mega(port).returns(8080);
   * Mega(port).reset();
   * expect(port()).toBe(80);
   */
  reset(): this;
  /**
   * Throws if there was a call that no `verify` and no true check has matched. On an object, it
   * covers all the methods.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('bob');
   * Mega(send).verify('ada').once();
   * expect(() => Mega(send).verifyNoOtherCalls()).toThrow('bob');
   */
  verifyNoOtherCalls(): void;
  /**
   * Throws if a stub has answered no call, or fewer calls than its `times` allows. On an object, it
   * covers all the methods.
   *
   * @example
   * const price = mock.fn<(item: string) => number>();
   * Mega(price).when('tea').returns(450);
   * expect(() => Mega(price).verifyStubsUsed()).toThrow('tea');
   */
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

/**
 * What `Mega` gives for a function: its calls, the checks on them, and the stubs.
 *
 * @example
 * const price: MegaFunction<() => number> = Mega(mock.fn<() => number>());
 * expect(price.notCalled()).toBe(true);
 */
export interface MegaFunction<F extends Fn> extends MegaBase, Stubbing<F, unknown> {
  /**
   * The recorded calls, oldest first. Each is a `CallEvent`, with its arguments, outcome and line.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('bob');
   * expect(Mega(send).calls.map((call) => call.args)).toEqual([['ada'], ['bob']]);
   */
  readonly calls: readonly CallEvent<ActualArgs<F>>[];
  /**
   * The latest call, or `undefined` if there was none.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('bob');
   * expect(Mega(send).lastCall?.args).toEqual(['bob']);
   */
  readonly lastCall: CallEvent<ActualArgs<F>> | undefined;
  /**
   * How many times the function was called.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * expect(Mega(send).callCount).toBe(1);
   */
  readonly callCount: number;

  /**
   * True if the function was called at least once.
   *
   * @example
   * const send = mock.fn();
   * send();
   * expect(Mega(send).called()).toBe(true);
   */
  called(): boolean;
  /**
   * True if the function was never called.
   *
   * @example
   * const send = mock.fn();
   * expect(Mega(send).notCalled()).toBe(true);
   */
  notCalled(): boolean;
  /**
   * True if the function was called exactly once.
   *
   * @example
   * const send = mock.fn();
   * send();
   * expect(Mega(send).calledOnce()).toBe(true);
   */
  calledOnce(): boolean;
  /**
   * True if the function was called exactly this many times.
   *
   * @example
   * const send = mock.fn();
   * send();
   * send();
   * expect(Mega(send).calledTimes(2)).toBe(true);
   */
  calledTimes(count: number): boolean;
  /**
   * True if any call had these arguments. Objects are compared by what they held at the time of the
   * call, and a matcher from `arg` can stand for any value.
   *
   * @example
   * const send = mock.fn();
   * send({ to: 'ada' }, 3);
   * expect(Mega(send).calledWith({ to: 'ada' }, arg.int())).toBe(true);
   */
  calledWith(...args: Args<F>): boolean;
  calledWith(...args: OpenArgs<F>): boolean;
  /**
   * True if the latest call had these arguments.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('bob');
   * expect(Mega(send).lastCalledWith('bob')).toBe(true);
   */
  lastCalledWith(...args: Args<F>): boolean;
  lastCalledWith(...args: OpenArgs<F>): boolean;
  /**
   * True if there was exactly one call in all, and it had these arguments.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * expect(Mega(send).calledOnceWith('ada')).toBe(true);
   */
  calledOnceWith(...args: Args<F>): boolean;
  calledOnceWith(...args: OpenArgs<F>): boolean;
  /**
   * True if calls with these lists of arguments came one straight after another. With
   * `anyOrder: true`, it is enough that each list matches a different call.
   *
   * @example
   * const send = mock.fn();
   * for (const name of ['ada', 'bob', 'eve']) send(name);
   * expect(Mega(send).hasCalls([['bob'], ['eve']])).toBe(true);
   * expect(Mega(send).hasCalls([['eve'], ['ada']], { anyOrder: true })).toBe(true);
   */
  hasCalls(calls: readonly (Args<F> | OpenArgs<F>)[], options?: { anyOrder?: boolean }): boolean;
  /**
   * True if both functions were called, and the first call of this one came before the first call
   * of the other.
   *
   * @example
   * const [open, close] = [mock.fn(), mock.fn()];
   * open();
   * close();
   * expect(Mega(open).calledBefore(close)).toBe(true);
   */
  calledBefore(other: Fn | Class): boolean;

  /**
   * Waits until the function has been called `count` times, once by default, and resolves with that
   * call. Calls that were made already count. After `timeout` milliseconds of real time it rejects
   * and shows the calls so far. The default is the `waitTimeout` option, 1,000.
   *
   * @example
   * const save = mock.fn();
   * setTimeout(() => save('draft'), 10);
   * const call = await Mega(save).untilCalled(1, { timeout: 3000 });
   * expect(call.args).toEqual(['draft']);
   */
  untilCalled(count?: number, options?: { timeout?: number }): Promise<CallEvent<ActualArgs<F>>>;
  untilCalled(options: { timeout?: number }): Promise<CallEvent<ActualArgs<F>>>;
  /**
   * Waits for the first call with these arguments, which may have been made already, and resolves
   * with it. It rejects after `waitTimeout` milliseconds.
   *
   * @example
   * const save = mock.fn();
   * setTimeout(() => save({ id: 1, text: 'tea' }), 10);
   * const call = await Mega(save).untilCalledWith(arg.containing({ id: 1 }));
   * expect(call.args[0].text).toBe('tea');
   */
  untilCalledWith(...args: Args<F>): Promise<CallEvent<ActualArgs<F>>>;
  untilCalledWith(...args: OpenArgs<F>): Promise<CallEvent<ActualArgs<F>>>;

  /**
   * Limits the stub that follows to calls with these arguments. If several match a call, the newest
   * answers. `once` or `times` may come between `when` and the stub.
   *
   * @signature when(...args: Args<F>): Stubbing<F, this>
   *
   * @example
   * const price = mock.fn<(item: string) => number>();
   * Mega(price).returns(0).when('tea').returns(450);
   * expect([price('tea'), price('water')]).toEqual([450, 0]);
   */
  readonly when: ([Signature<F>] extends [Signatures<F>[0]]
    ? ((...args: Args<F>) => Countable<F, this>) & ((...args: OpenArgs<F>) => Countable<F, this>)
    : ((...args: OpenArgs<F>) => Countable<F, this>) &
        WhenMatching<F, this> &
        When<Signatures<F>, this>) &
    WhenCallingBack<F, this>;
  /**
   * Limits the stub that follows to one call. Limited stubs answer in the order in which you made
   * them, before any stub that has no limit.
   *
   * @example
   * const status = mock.fn<() => string>();
   * Mega(status).once().returns('busy').returns('ready');
   * expect([status(), status(), status()]).toEqual(['busy', 'ready', 'ready']);
   */
  once(): Stubbing<F, this>;
  /**
   * Like `once`, but limits the stub that follows to this many calls.
   *
   * @example
   * const status = mock.fn<() => string>();
   * Mega(status).times(2).returns('busy').returns('ready');
   * expect([status(), status(), status()]).toEqual(['busy', 'busy', 'ready']);
   */
  times(count: number): Stubbing<F, this>;
  /**
   * The value that a mock function returns, or resolves with, when no stub answers. Reading it
   * records no call, so you can use it to stub what a call will return.
   *
   * @example
   * const connect = mock.fn<() => { ping(): string }>();
   * Mega(Mega(connect).result.ping).returns('pong');
   * expect(connect().ping()).toBe('pong');
   * expect(Mega(connect).callCount).toBe(1);
   */
  readonly result: Awaited<Returned<F>>;

  /**
   * Selects the calls with these arguments, or all calls if you give none. Follow it with a count,
   * such as `verify().once`, which throws `MegaAssertionError` if the number of calls is wrong. It
   * needs no `expect`.
   *
   * @example
   * const send = mock.fn();
   * send('ada');
   * send('bob');
   * Mega(send).verify('ada').once();
   * Mega(send).verify().times(2);
   */
  verify(...args: Args<F> | []): Verification;
  verify(...args: OpenArgs<F>): Verification;

  // The verbs of `Stubbing` again, to give `this` as their result. They inherit its doc comments.
  returns(value: Result<F>): this;
  returnsSequence(values: readonly Result<F>[]): this;
  resolves(...value: Given<Awaited<Returned<F>>>): this;
  rejects(error: unknown): this;
  throws(error: unknown): this;
  /** Makes calls run this function, with their arguments, and return its result. */
  runs(implementation: Implementation<F>): this;
  runs(implementation: F | Signature<F>): this;
  useRealLogic(): this;
  returnsThis(): this;
  yields(...args: YieldedArgs<F>): this;
  yieldsAsync(...args: YieldedArgs<F>): this;
  yieldsTo<K extends CallbackKey<F>>(key: K, ...args: ArgsUnder<F, K>): this;
  callsArg<I extends number>(index: I, ...args: ArgsAt<F, I>): this;
}

/** What became of a spy's object since the spy was made, or since the test began if that is later. */
export interface MegaChanges<T> {
  /**
   * The real object behind a spy. What you do to it directly records no event, unless the spy is
   * from `spy.inPlace`.
   *
   * @example
   * const real = { cents: 450 };
   * expect(Mega(spy(real)).target).toBe(real);
   */
  readonly target: T;
  /**
   * How a spy's object differs, at any depth, from when the spy was made, or from when the test
   * began if that is later. Each difference is a `Change`, oldest first. A value that was changed
   * and then put back is not listed.
   *
   * @example
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * expect(Mega(cart).changes).toMatchObject([{ path: 'cart.cents', before: 450, after: 400 }]);
   */
  readonly changes: readonly Change[];
  /**
   * True if the spy's object has any `changes`. With a key, only those under that property or that
   * key of a map count.
   *
   * @example
   * const cart = spy({ cents: 450, items: ['tea'] });
   * cart.items.push('cake');
   * expect(Mega(cart).changed('items')).toBe(true);
   * expect(Mega(cart).changed('cents')).toBe(false);
   */
  changed(
    key?: keyof T | (T extends ReadonlyMap<infer K, unknown> | ReadonlySet<infer K> ? K : never),
  ): boolean;
  /**
   * True if the spy's object has no `changes`. Use it to test that a function leaves its argument
   * alone.
   *
   * @example
   * const prices = spy([600, 450]);
   * [...prices].sort();
   * expect(Mega(prices).unchanged()).toBe(true);
   */
  unchanged(): boolean;
  /**
   * From now on, a write to the spy or a method that changes it, such as `push`, throws
   * `ForbiddenAccessError` at the line that does it. That fails the test even if the code catches
   * it. A change that bypasses the spy fails the test at its end.
   *
   * @example
   * const prices = spy([600, 450]);
   * Mega(prices).forbidChanges();
   * expect(() => prices.push(300)).toThrow(ForbiddenAccessError);
   * Mega(prices).clear(); // this test wanted the error
   */
  forbidChanges(): this;
}

/**
 * What `Mega` gives for an object: its reads, writes and changes, and the checks on them.
 *
 * @example
 * const cart: MegaObject<{ cents: number }> = Mega(spy({ cents: 450 }));
 * expect(cart.read('cents')).toBe(false);
 */
export interface MegaObject<T> extends MegaBase, MegaChanges<T> {
  /**
   * The events in which this property was read, oldest first.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * JSON.stringify(cart);
   * expect(Mega(cart).reads('cents')).toMatchObject([{ value: 450 }]);
   */
  reads<K extends keyof T>(key: K): readonly ValueEvent<T[K]>[];
  /**
   * The events in which this property was assigned, or set with `Object.defineProperty`, oldest
   * first.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents = 400;
   * expect(Mega(cart).writes('cents')).toMatchObject([{ value: 400 }]);
   */
  writes<K extends keyof T>(key: K): readonly ValueEvent<T[K]>[];
  /**
   * The real object's own enumerable keys that nothing has read or called.
   *
   * @example
   * const config = spy({ host: 'shop.example', port: 80 });
   * expect(config.port).toBe(80);
   * expect(Mega(config).unread).toEqual(['host']);
   */
  readonly unread: readonly (string | symbol)[];

  /**
   * True if this property was read. Calling a method does not count as reading it; `touched` counts
   * both.
   *
   * @example
   * const config = spy({ port: 80 });
   * expect(config.port).toBe(80);
   * expect(Mega(config).read('port')).toBe(true);
   */
  read(key: keyof T): boolean;
  /**
   * True if this property was assigned or defined. If you give a value or a matcher, a write must
   * match it.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents = 400;
   * expect(Mega(cart).written('cents')).toBe(true);
   * expect(Mega(cart).written('cents', 0)).toBe(false);
   */
  written<K extends keyof T>(key: K, ...value: [] | [Expected<T[K]>]): boolean;
  /**
   * True if there was any event on this property: a read, write, call, `in` or `delete`.
   *
   * @example
   * const stock = spy(new Set<string>());
   * stock.add('tea');
   * expect(Mega(stock).touched('add')).toBe(true);
   */
  touched(key: keyof T): boolean;
  /**
   * True if there was no event on any property but these.
   *
   * @example
   * const user = spy({ name: 'Ada', password: 'secret' });
   * expect(user.name).toBe('Ada');
   * expect(Mega(user).onlyTouched('name')).toBe(true);
   */
  onlyTouched(...keys: (keyof T)[]): boolean;
  /**
   * True if there was no event on the object at all.
   *
   * @example
   * const cache = spy(new Map());
   * expect(Mega(cache).untouched()).toBe(true);
   */
  untouched(): boolean;

  /**
   * From now on, any use of one of these properties throws `ForbiddenAccessError` at the line that
   * does it. That fails the test even if the code catches it.
   *
   * @example
   * const user = spy({ name: 'Ada', password: 'secret' });
   * Mega(user).forbid('password');
   * expect(() => user.password).toThrow(ForbiddenAccessError);
   * Mega(user).clear(); // this test wanted the error
   */
  forbid(...keys: (keyof T)[]): this;
  /**
   * Calls the listener at each event, as it happens, so that a breakpoint in the listener shows who
   * is using the object. It returns a function that stops the listening.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * const seen: string[] = [];
   * const stop = Mega(cart).onAccess((event) => seen.push(event.kind));
   * cart.cents = 400;
   * stop();
   * expect(seen).toEqual(['set']);
   */
  onAccess(listener: (event: SpyEvent) => void): () => void;
}

interface Settling<T, Self> {
  resolves(value: Awaited<T>): Self;
  rejects(error: unknown): Self;
}

/**
 * What `Mega` gives for a mock of an object that can be awaited, such as a query builder.
 *
 * @example
 * const query = mock<PromiseLike<number>>();
 * const mega: MegaAwaitable<PromiseLike<number>> = Mega(query);
 * mega.resolves(3);
 * expect(await query).toBe(3);
 */
export interface MegaAwaitable<T> extends MegaObject<T> {
  /**
   * Makes `await` on a mock of a query builder give this value. So does `await` on the result of
   * any further unstubbed calls in the chain.
   *
   * @example
   * interface Query extends PromiseLike<string[]> {
   *   limit(count: number): Query;
   * }
   * const query = mock<Query>();
   * Mega(query).resolves(['ada']);
   * expect(await query.limit(1)).toEqual(['ada']);
   */
  resolves(value: Awaited<T>): this;
  /**
   * Makes `await` on the mock, or on the rest of its chain, throw this error.
   *
   * @example
   * const query = mock<PromiseLike<string[]>>();
   * Mega(query).rejects(new Error('Deadlock'));
   * await expect(async () => await query).rejects.toThrow('Deadlock');
   */
  rejects(error: unknown): this;
  /**
   * Limits the `resolves` or `rejects` that follows to one `await`. Limited stubs answer in order,
   * before any stub that has no limit.
   *
   * @example
   * const query = mock<PromiseLike<string[]>>();
   * Mega(query).once().resolves([]).resolves(['ada']);
   * expect([await query, await query]).toEqual([[], ['ada']]);
   */
  once(): Settling<T, this>;
  /**
   * Limits the `resolves` or `rejects` that follows to this many uses of `await`.
   *
   * @example
   * const query = mock<PromiseLike<number>>();
   * Mega(query).times(2).resolves(0).resolves(1);
   * expect([await query, await query, await query]).toEqual([0, 0, 1]);
   */
  times(count: number): Settling<T, this>;
}

/** `Date` can be called as well. */
type Calls<C extends Fn> = (...args: Parameters<C>) => ReturnType<C>;

/**
 * What `Mega` gives for a class. It is a `MegaFunction` whose calls are the uses of `new`, and a
 * `MegaObject` for the static members.
 *
 * @example
 * const urls: MegaClass<typeof URL> = Mega(mock.class(URL));
 * expect(urls.callCount).toBe(0);
 */
export type MegaClass<C extends Class> = MegaFunction<
  Extract<Constructs<C> & (C extends Fn ? Calls<C> : unknown), Fn>
> &
  MegaObject<C> & {
    /**
     * On a mock of a class, the mock instance that every `new` gives. On a spy of a class, the
     * latest instance that was made.
     *
     * @example
     * const FakeDate = mock.class(Date);
     * Mega(Mega(FakeDate).instance.getFullYear).returns(2030);
     * expect(new FakeDate().getFullYear()).toBe(2030);
     */
    readonly instance: InstanceType<C>;
  };

/**
 * What `Mega` gives for a double of type `T`: a `MegaFunction`, `MegaObject`, `MegaClass` or
 * `MegaAwaitable`.
 *
 * @example
 * const cart: MegaOf<{ cents: number }> = Mega(spy({ cents: 450 }));
 * expect(cart.untouched()).toBe(true);
 */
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
