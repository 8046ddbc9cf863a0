/** The public shapes of the record. */
import type { Frame } from '../stack/frame.js';

/**
 * How a call ended. A call that returned a promise is `'running'` until the promise settles.
 *
 * @example
 * const load = spy(async () => 'tea');
 * await load();
 * const outcome: Outcome = Mega(load).calls[0].outcome;
 * expect(outcome).toEqual({ kind: 'resolved', value: 'tea' });
 */
export type Outcome =
  | { readonly kind: 'running' }
  | { readonly kind: 'returned' | 'resolved'; readonly value: unknown }
  | { readonly kind: 'threw' | 'rejected'; readonly error: unknown };

export interface EventBase {
  /**
   * A number that rises with each event of any double, so that it orders the events of different
   * doubles.
   *
   * @example
   * const [open, close] = [mock.fn(), mock.fn()];
   * open();
   * close();
   * expect(Mega(open).calls[0].seq).toBeLessThan(Mega(close).calls[0].seq);
   */
  readonly seq: number;
  /**
   * The `event.seq` of the recorded call during which this event happened, up to that call's first
   * `await`. It is `undefined` outside such a call.
   *
   * @example
   * const inner = mock.fn();
   * const outer = spy(() => inner());
   * outer();
   * expect(Mega(inner).calls[0].parent).toBe(Mega(outer).calls[0].seq);
   */
  readonly parent: number | undefined;
  /**
   * What was used, as text for people to read. It starts with the double's `name`.
   *
   * @example
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * expect(Mega(cart).events[0].path).toBe('cart.cents');
   */
  readonly path: string;
  /**
   * The property that was used, or `undefined` for an event that concerns no single property.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents = 400;
   * expect(Mega(cart).events[0].key).toBe('cents');
   */
  readonly key: string | symbol | undefined;
  /**
   * When it happened, in milliseconds since 1970, with a fraction. Fake timers do not affect it.
   *
   * @example
   * const send = mock.fn();
   * send();
   * expect(Mega(send).calls[0].time).toBeGreaterThan(Date.parse('2020-01-01'));
   */
  readonly time: number;
  /**
   * The call stack as a list of `Frame` objects, innermost first. It has the lines of your original
   * source, and leaves out megaspy's own.
   *
   * @example
   * const send = mock.fn();
   * const checkout = () => send();
   * checkout();
   * expect(Mega(send).calls[0].stack[0].functionName).toBe('checkout');
   */
  readonly stack: readonly Frame[];
  /**
   * The line of your own code that caused the event: the first frame of `event.stack` outside
   * installed packages. If there is none, it is the first frame that has a file.
   *
   * @example
   * const cart = spy({ discount: 0 });
   * const applyPromo = () => (cart.discount = 0.1);
   * applyPromo();
   * expect(Mega(cart).events[0].site?.functionName).toBe('applyPromo');
   */
  readonly site: Frame | undefined;
  /**
   * The name of the installed package that your line called, if it was that package that used the
   * double. Otherwise it is `undefined`.
   *
   * @example
   * import lodash from 'lodash';
   *
   * const cart = spy({ cents: 450 });
   * lodash.set(cart, 'cents', 400);
   * expect(Mega(cart).writes('cents')[0].via).toBe('lodash');
   */
  readonly via: string | undefined;
  /**
   * Gives the stack as one string for each frame, with paths relative to the project.
   *
   * @example
   * const send = mock.fn();
   * const checkout = () => send();
   * checkout();
   * expect(Mega(send).calls[0].formatStack()[0]).toContain('checkout');
   */
  formatStack(): string[];
  /**
   * Prints the stack to the console.
   *
   * @example
   * const log = patch.object(console, 'log');
   * const send = mock.fn();
   * const checkout = () => send();
   * checkout();
   * Mega(send).calls[0].printStack();
   * expect(log.calledWith(arg.containing('checkout'))).toBe(true);
   */
  printStack(): void;
}

/**
 * The event of a read or a write of a property.
 *
 * @example
 * const cart = spy({ cents: 450 });
 * cart.cents = 400;
 * const write: ValueEvent<number> = Mega(cart).writes('cents')[0];
 * expect(write.value).toBe(400);
 */
export interface ValueEvent<V = unknown> extends EventBase {
  /**
   * On a `ValueEvent`, `'get'` is a read, `'set'` an assignment and `'define'` an
   * `Object.defineProperty`.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents = 400;
   * expect(Mega(cart).events[0].kind).toBe('set');
   */
  readonly kind: 'get' | 'set' | 'define';
  /**
   * The value that was read or written. Plain data is copied, so later changes do not show in it.
   *
   * @example
   * const cart = spy({ items: ['tea'] });
   * cart.items.push('cake');
   * expect(Mega(cart).reads('items')[0].value).toEqual(['tea']);
   */
  readonly value: V;
  /**
   * What the getter or setter threw, if it did.
   *
   * @example
   * const user = spy({
   *   get name(): string {
   *     throw new Error('Not loaded');
   *   },
   * });
   * expect(() => user.name).toThrow();
   * expect(Mega(user).reads('name')[0].error).toEqual(new Error('Not loaded'));
   */
  readonly error?: unknown;
}

/**
 * The event of a call, with or without `new`.
 *
 * @example
 * const send = mock.fn<(to: string) => void>();
 * send('ada');
 * const call: CallEvent<[to: string]> = Mega(send).calls[0];
 * expect(call.args).toEqual(['ada']);
 */
export interface CallEvent<A extends readonly unknown[] = unknown[]> extends EventBase {
  /** On a `CallEvent`, `'call'` is a plain call and `'new'` a call with `new`. */
  readonly kind: 'call' | 'new';
  /**
   * The arguments of a call. Plain data is copied, so later changes do not show in it.
   *
   * @example
   * const save = mock.fn();
   * const items = ['tea'];
   * save(items);
   * items.push('cake');
   * expect(Mega(save).calls[0].args).toEqual([['tea']]);
   */
  readonly args: A;
  /**
   * The value of `this` in a call.
   *
   * @example
   * const onClick = mock.fn();
   * const button = new EventTarget();
   * onClick.call(button);
   * expect(Mega(onClick).calls[0].thisArg).toBe(button);
   */
  readonly thisArg: unknown;
  /**
   * How a call ended, with its result or its error. See `Outcome`.
   *
   * @example
   * const price = spy(() => 450);
   * price();
   * expect(Mega(price).calls[0].outcome).toEqual({ kind: 'returned', value: 450 });
   */
  readonly outcome: Outcome;
  /**
   * The milliseconds until a call returned or threw, or until its promise settled. It is
   * `undefined` before that.
   *
   * @example
   * const load = spy(async () => 'tea');
   * await load();
   * expect(Mega(load).calls[0].duration).toBeGreaterThanOrEqual(0);
   */
  readonly duration: number | undefined;
}

/**
 * The event of an `in`, a `delete` or a listing of an object's keys.
 *
 * @example
 * const cart = spy({ cents: 450 });
 * expect('cents' in cart).toBe(true);
 * expect((Mega(cart).events[0] as ShapeEvent).kind).toBe('has');
 */
export interface ShapeEvent extends EventBase {
  /**
   * On a `ShapeEvent`, `'has'` is a use of `in`, `'delete'` a `delete`, and `'keys'` a listing of
   * the keys, as by `Object.keys`.
   */
  readonly kind: 'has' | 'delete' | 'keys';
}

/**
 * Any event. Test its `event.kind` to learn which fields it has.
 *
 * @example
 * const cart = spy({ cents: 450 });
 * cart.cents = 400;
 * const event: SpyEvent = Mega(cart).events[0];
 * expect(event.kind === 'set' && event.value).toBe(400);
 */
export type SpyEvent = ValueEvent | CallEvent | ShapeEvent;

/**
 * One difference between a spy's object as it was and as it is now. `changes` lists them.
 *
 * @example
 * const cart = spy({ cents: 450 });
 * cart.cents = 400;
 * const change: Change = Mega(cart).changes[0];
 * expect([change.before, change.after, change.event?.kind]).toEqual([450, 400, 'set']);
 */
export interface Change {
  /** Where the value is, as text: `Config.db.host`, `Array[0]`, `Map.get('a')`. */
  readonly path: string;
  /** A copy of the old value, or `undefined` if the key was absent. */
  readonly before: unknown;
  /** A copy of the new value, or `undefined` if the key is gone. */
  readonly after: unknown;
  /**
   * The write, delete or call that made the change, or `undefined` if it bypassed the spy. For a
   * buffer's bytes, it is the last read of the buffer.
   */
  readonly event: SpyEvent | undefined;
}

/**
 * The options that say how much is recorded. Spies, mocks and `configure` all take them.
 *
 * @example
 * const lean: RecordOptions = { stackDepth: 0, snapshot: false };
 * expect(spy({ cents: 450 }, lean).cents).toBe(450);
 */
export interface RecordOptions {
  /**
   * How many frames of the call stack each event keeps. With 0 it keeps none, which is faster, but
   * events then have no line. Any double takes it, and so does `configure`. The default is 10, and
   * 100 for writes and deletes.
   *
   * @example
   * const send = mock.fn(undefined, { stackDepth: 0 });
   * send();
   * expect(Mega(send).calls[0].stack).toEqual([]);
   */
  stackDepth?: number;
  /**
   * Whether values are copied at the moment of each event, and a spy's object is copied to find its
   * `changes`. With `false`, events hold the objects themselves, and asking for changes throws. Any
   * double takes it, and so does `configure`. The default is `true`.
   *
   * @example
   * const save = mock.fn(undefined, { snapshot: false });
   * const items = ['tea'];
   * save(items);
   * expect(Mega(save).calls[0].args[0]).toBe(items);
   */
  snapshot?: boolean;
  /**
   * How many events a double keeps, those of its members included. After that it still works but
   * records nothing, and a check on it throws `EventLimitError`. Any double takes it, and so does
   * `configure`. The default is 250,000, and `Infinity` lifts the limit.
   *
   * @example
   * const tick = mock.fn(undefined, { maxEvents: 2 });
   * for (let count = 0; count < 3; count++) tick();
   * expect(() => Mega(tick).calledTimes(3)).toThrow(EventLimitError);
   */
  maxEvents?: number;
  /**
   * The most values that a spy copies from its object to find its `changes`. For a larger object,
   * asking for changes throws. Spies take it, and so does `configure`. The default is 100,000.
   *
   * @example
   * const prices = spy([1, 2, 3, 4, 5], { maxValues: 2 });
   * expect(() => Mega(prices).changes).toThrow('maxValues');
   */
  maxValues?: number;
}
