/// <reference lib="esnext.disposable" preserve="true" />
import type { SpyOptions } from '../doubles/spy/create.js';
import type { Constructs } from '../mega/overloads.js';
import type { AnyClass, Class, Fn, Implementation, Result } from '../mega/signatures.js';
import type { MegaFunction, MegaObject, MegaOf } from '../mega/types.js';

export interface PatchHandle<T = unknown> extends Disposable {
  /** What stands in the original's place. */
  readonly value: T;
  readonly original: T;
  readonly active: boolean;
  /** Puts the original back. Stopping twice does nothing. */
  stop(): void;
  /** Starts a stopped patch again: for its own lifetime if this test stopped it, else for this test. */
  start(): void;
}

/** Where the replacement is a double, the handle is its `Mega` too. */
export type Patch<T> = PatchHandle<T> &
  ([NonNullable<T>] extends [never]
    ? unknown
    : [NonNullable<T>] extends [object]
      ? MegaOf<NonNullable<T>>
      : unknown);

type MethodsOf<T> = { [K in keyof T as NonNullable<T[K]> extends Fn ? K : never]: T[K] };

type InstancesPatch<T> = PatchHandle<MethodsOf<T>> &
  MegaObject<MethodsOf<T>> & {
    /** Has the mocks that all the instances share. */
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
   * Replaces a function, class, constant or property wherever your modules see it, until the test
   * ends. Needs `megaspy/plugin` or `megaspy/register`.
   *
   * @example
   * patch(sendReceipt); // a mock of its shape
   * patch(mailer); // for a namespace, a mock of each function and class
   * patch(MAX_RETRIES, 0);
   * patch(readFileSync, 'contents'); // a function that returns this
   */
  <T>(thing: T, replacement?: Replacement<NoInfer<T>>): Patch<T>;
  /** Puts a spy in the thing's place: it works as before, and is recorded. */
  spy<T extends object>(thing: T, options?: SpyOptions): Patch<T>;
  /**
   * Replaces the methods of every instance of a class with mocks, until the test ends. It reaches
   * those that modules made while they loaded. Constructors, fields and getters stay real.
   *
   * @example
   * const { instance: mailer } = patch.instances(Mailer);
   * Mega(mailer.send).resolves({ ok: true });
   */
  instances<T extends object>(type: AnyClass<T>): InstancesPatch<T>;
  /**
   * Replaces one property. Needs no plugin.
   *
   * @example
   * patch.object(process.env, 'TZ', 'UTC');
   * patch.object(Mailer.prototype, 'send').resolves({ ok: true });
   */
  object<O extends object, K extends keyof O>(
    owner: O,
    key: K,
    replacement?: Replacement<O[K]>,
  ): Patch<O[K]>;
  /** Adds a property that may not exist. */
  object<V>(owner: object, key: PropertyKey, value: V, options: { create: true }): Patch<V>;
  /**
   * Replaces a getter with a mock, whose calls are the reads. Needs no plugin.
   *
   * @example
   * const online = patch.getter(navigator, 'onLine').once().returns(false).returns(true);
   */
  getter<O extends object, K extends keyof O>(
    owner: O,
    key: K,
  ): PatchHandle<() => O[K]> & MegaFunction<() => O[K]>;

  /** Sets several entries of a map, new ones too. */
  assign<K, V>(owner: Map<K, V>, entries: Iterable<readonly [K, V]>): PatchHandle;
  /** Sets several properties, new ones too. */
  assign<O extends object>(owner: O, values: Partial<O>): PatchHandle;
  /** Makes one entry of a map absent. */
  remove<K>(owner: Map<K, unknown>, key: K): PatchHandle;
  /** Makes one own property absent. */
  remove<O extends object>(owner: O, key: keyof O): PatchHandle;
  /** What `body` patches ends when it returns, throws or settles. */
  scope<R>(body: () => R): R;
  /** Stops every active patch, newest first. */
  stopAll(): void;
  /** The patches in force, oldest first. */
  readonly active: readonly PatchHandle[];
}
