/// <reference lib="esnext.disposable" preserve="true" />
import type { SpyOptions } from '../doubles/spy/create.js';
import type { Constructs } from '../mega/overloads.js';
import type { AnyClass, Class, Fn, Implementation, Result } from '../mega/signatures.js';
import type { MegaFunction, MegaObject, MegaOf } from '../mega/types.js';

/**
 * The part of a patch's handle that stops and starts it, and that gives the original and the
 * replacement.
 *
 * @example
 * const handle: PatchHandle = patch.assign(process.env, { SHOP: 'tea' });
 * expect(handle.active).toBe(true);
 */
export interface PatchHandle<T = unknown> extends Disposable {
  /**
   * The replacement that stands in the original's place.
   *
   * @example
   * const handle = patch.object(Math, 'random', 0.5);
   * expect(handle.value).toBe(Math.random);
   */
  readonly value: T;
  /**
   * What was there before the patch. Use it to call the real function.
   *
   * @example
   * const shop = { price: (): number => 450 };
   * const handle = patch.object(shop, 'price', 0);
   * expect([shop.price(), handle.original()]).toEqual([0, 450]);
   */
  readonly original: T;
  /**
   * Whether the patch is in force.
   *
   * @example
   * const handle = patch.object({ port: 80 }, 'port', 8080);
   * expect(handle.active).toBe(true);
   */
  readonly active: boolean;
  /**
   * Puts the original back before the test ends. Stopping twice does nothing. A handle that is
   * declared with `using` stops at the end of its block.
   *
   * @example
   * const config = { port: 80 };
   * const handle = patch.object(config, 'port', 8080);
   * handle.stop();
   * expect(config.port).toBe(80);
   */
  stop(): void;
  /**
   * Starts a stopped patch again. If this test stopped it, it lasts as long as it would have at
   * first. Otherwise it lasts until this test ends.
   *
   * @example
   * const config = { port: 80 };
   * const handle = patch.object(config, 'port', 8080);
   * handle.stop();
   * handle.start();
   * expect(config.port).toBe(8080);
   */
  start(): void;
}

/**
 * What `patch` gives: a `PatchHandle`. If the replacement is a double, the handle also has all the
 * methods of its `Mega`.
 *
 * @example
 * const random: Patch<() => number> = patch.object(Math, 'random');
 * random.returns(0.5);
 * expect(Math.random()).toBe(0.5);
 */
export type Patch<T> = PatchHandle<T> &
  ([NonNullable<T>] extends [never]
    ? unknown
    : [NonNullable<T>] extends [object]
      ? MegaOf<NonNullable<T>>
      : unknown);

type MethodsOf<T> = { [K in keyof T as NonNullable<T[K]> extends Fn ? K : never]: T[K] };

type InstancesPatch<T> = PatchHandle<MethodsOf<T>> &
  MegaObject<MethodsOf<T>> & {
    /**
     * On the handle of `patch.instances`, an object with the mock methods that all the instances
     * share.
     *
     * @example
     * class Mailer {
     *   send(to: string) {}
     * }
     * const { instance } = patch.instances(Mailer);
     * new Mailer().send('ada');
     * new Mailer().send('bob');
     * expect(Mega(instance.send).callCount).toBe(2);
     */
    readonly instance: MethodsOf<T>;
  };

type Widen<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T;

/** A function always runs in the original's place, so one that fits only as the result is refused. */
type NotAFunction<R> = R extends Fn
  ? 'A function would run in place of the original. To return it, write patch(fn).returns(value).'
  : R;

export type Replacement<T> = [NonNullable<T>] extends [never]
  ? T
  : [T] extends [Class]
    ? T | Implementation<Constructs<T>>
    : [T] extends [Fn]
      ? T | Implementation<T> | NotAFunction<Result<T>>
      : Widen<T>;

export interface Patcher {
  /**
   * Replaces a function, class, object, constant or property wherever your modules use it, until
   * the test ends. Pass the thing itself, however you imported it. This needs your test runner to
   * be set up for megaspy.
   *
   * With no replacement, the thing becomes a mock of the same shape; for a module's namespace, each
   * function and class in it does. If the thing is a function, a replacement function runs in its
   * place, and any other replacement is what it returns.
   *
   * @example
   * import { hostname } from 'node:os';
   *
   * const handle = patch(hostname, 'tea-shop');
   * expect(hostname()).toBe('tea-shop');
   * expect(handle.calledOnce()).toBe(true);
   */
  <T>(thing: T, replacement?: Replacement<NoInfer<T>>): Patch<T>;
  /**
   * Like `patch`, but puts a spy in the thing's place, so that it works as before and is recorded.
   * It takes the options of `spy`.
   *
   * @example
   * import { basename } from 'node:path';
   *
   * const handle = patch.spy(basename);
   * expect(basename('/shop/menu.txt')).toBe('menu.txt');
   * expect(handle.calledOnceWith('/shop/menu.txt')).toBe(true);
   */
  spy<T extends object>(thing: T, options?: SpyOptions): Patch<T>;
  /**
   * Replaces the methods of every instance of a class with mocks, until the test ends. That
   * includes instances that exist already, such as one that a module made while it loaded.
   * Constructors, fields and getters stay real.
   *
   * @example
   * class Mailer {
   *   send(): string {
   *     throw new Error('No mail server');
   *   }
   * }
   * const mailer = new Mailer();
   * const { instance } = patch.instances(Mailer);
   * Mega(instance.send).returns('sent');
   * expect(mailer.send()).toBe('sent');
   */
  instances<T extends object>(type: AnyClass<T>): InstancesPatch<T>;
  /**
   * Replaces one property of an object, until the test ends. The replacement works as it does for
   * `patch`. This needs no set-up of the runner.
   *
   * @example
   * patch.object(Math, 'random', 0.5);
   * patch.object(process.env, 'SHOP', 'tea');
   * expect([Math.random(), process.env.SHOP]).toEqual([0.5, 'tea']);
   */
  object<O extends object, K extends keyof O>(
    owner: O,
    key: K,
    replacement?: Replacement<O[K]>,
  ): Patch<O[K]>;
  /**
   * With `{ create: true }`, the property need not exist yet.
   *
   * @example
   * const config = {};
   * patch.object(config, 'debug', true, { create: true });
   * expect(config).toEqual({ debug: true });
   */
  object<V>(owner: object, key: PropertyKey, value: V, options: { create: true }): Patch<V>;
  /**
   * Replaces a getter with a mock function, until the test ends. Each read of the property is a
   * call of that mock, so you can stub and count the reads. A setter stays real.
   *
   * @example
   * const network = {
   *   get online() {
   *     return true;
   *   },
   * };
   * const online = patch.getter(network, 'online');
   * online.once().returns(false).returns(true);
   * expect([network.online, network.online]).toEqual([false, true]);
   * expect(online.callCount).toBe(2);
   */
  getter<O extends object, K extends keyof O>(
    owner: O,
    key: K,
  ): PatchHandle<() => O[K]> & MegaFunction<() => O[K]>;

  /**
   * Sets several entries of a `Map`, until the test ends. They need not exist yet.
   *
   * @example
   * const stock = new Map([['tea', 2]]);
   * patch.assign(stock, [['cake', 1]]);
   * expect([...stock.keys()]).toEqual(['tea', 'cake']);
   */
  assign<K, V>(owner: Map<K, V>, entries: Iterable<readonly [K, V]>): PatchHandle;
  /**
   * On any other object it sets several properties, new ones too. The values are used as you give
   * them, so a function is not recorded.
   *
   * @example
   * patch.assign(process.env, { SHOP: 'tea', CURRENCY: 'EUR' });
   * expect(process.env.CURRENCY).toBe('EUR');
   */
  assign<O extends object>(owner: O, values: Partial<O>): PatchHandle;
  /**
   * Removes one entry of a `Map`, until the test ends.
   *
   * @example
   * const stock = new Map([['tea', 2]]);
   * patch.remove(stock, 'tea');
   * expect(stock.has('tea')).toBe(false);
   */
  remove<K>(owner: Map<K, unknown>, key: K): PatchHandle;
  /**
   * On any other object it removes one own property.
   *
   * @example
   * patch.remove(process.env, 'HOME');
   * expect('HOME' in process.env).toBe(false);
   */
  remove<O extends object>(owner: O, key: keyof O): PatchHandle;
  /**
   * Runs a function and returns its result, and then stops the patches that it made. If the
   * function is `async`, they stop when its promise settles. They also stop if it throws.
   *
   * @example
   * const config = { port: 80 };
   * patch.scope(() => {
   *   patch.object(config, 'port', 8080);
   *   expect(config.port).toBe(8080);
   * });
   * expect(config.port).toBe(80);
   */
  scope<R>(body: () => R): R;
  /**
   * Stops every active patch, newest first. You need it only where no runner ends them, as in a
   * plain script.
   *
   * @example
   * const config = { port: 80 };
   * patch.object(config, 'port', 8080);
   * patch.stopAll();
   * expect(config.port).toBe(80);
   */
  stopAll(): void;
  /**
   * The handles of the patches that are in force, oldest first.
   *
   * @example
   * patch.object({ port: 80 }, 'port', 8080);
   * expect(patch.active.map((handle) => handle.value)).toEqual([8080]);
   */
  readonly active: readonly PatchHandle[];
}
