import type { Signatures } from './overloads.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- Only `any` lets every function and class fit. */

export type Fn = (...args: any[]) => any;
export type Class<T = any> = abstract new (...args: any[]) => T;

/** Also a class whose constructor is private, which has no construct signature to match. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- See above.
export type AnyClass<T> = Function & { prototype: T };

/**
 * What may stand for a `T` in a check: the value, a matcher, or the value with matchers inside.
 *
 * A generic signature reaches us with its type parameters erased to their bounds, which would refuse
 * much that the real call takes. So callbacks and methods are compared loosely.
 */
export type Expected<T> =
  | T
  | Matcher
  | (T extends (...args: infer A) => infer R
      ? Loosely<A, R>
      : T extends object
        ? { [K in keyof T]: ExpectedMember<T[K]> }
        : never);

type ExpectedMember<T> = T extends Fn ? Fn | Matcher : Expected<T>;
/** A method's parameters may be narrower or wider than wanted; a function's only wider. */
type Loosely<A extends unknown[], R> = { method(...args: A): R }['method'];

/** Erasing leaves `never` of `keyof T`, and of a type that depends on what `T` is, such as pg's values. */
type ExpectedArgument<T, All> = [T] extends [never]
  ? unknown
  : 0 extends 1 & T
    ? T
    : [T] extends [undefined]
      ? unknown extends All
        ? unknown
        : object | undefined
      : Expected<T>;

export type Signature<F> = Signatures<F>[number];
type ParametersOf<S> = S extends (...args: infer P) => any ? P : never;
type ReturnOf<S> = S extends (...args: any[]) => infer R ? R : never;
type ExpectedEach<P> = P extends unknown[]
  ? { [I in keyof P]: ExpectedArgument<P[I], P[number]> }
  : never;

/** The arguments of any one of a function's overloads. */
export type ActualArgs<F> = ParametersOf<Signature<F>>;
export type Args<F> = ExpectedEach<ActualArgs<F>>;
/** The first few of them, and then `arg.rest()`. */
export type OpenArgs<F> = Extract<Opened<Args<F>>, unknown[]>;
type Opened<P> = P extends unknown[]
  ? P extends []
    ? [RestMatcher]
    : '0' extends keyof P
      ? [RestMatcher] | (P extends [unknown?, ...infer Others] ? [P[0], ...Opened<Others>] : never)
      : [...P[number][], RestMatcher]
  : never;
/** Those before a last one that is a callback, or `never`. */
export type ArgsBeforeCallback<F> = Extract<ExpectedEach<BeforeCallback<ActualArgs<F>>>, unknown[]>;
type BeforeCallback<P> = P extends [...infer Before, infer Last]
  ? 0 extends 1 & Last
    ? never
    : Last extends Fn
      ? Before
      : never
  : never;
export type Returned<F> = ReturnOf<Signature<F>>;
export type Result<F> = Returned<F> | Awaited<Returned<F>>;

/** A function that serves all overloads. */
export type Implementation<F> = (...args: ActualArgs<F>) => Returned<F>;

/**
 * What the methods of `arg` give. Any object with this method works as a matcher.
 *
 * @example
 * const even: Matcher = { asymmetricMatch: (value) => Number(value) % 2 === 0 };
 * const seat = mock.fn();
 * seat(4);
 * expect(Mega(seat).calledWith(even)).toBe(true);
 */
export interface Matcher {
  asymmetricMatch(value: unknown): boolean;
}

declare const REST: unique symbol;

/**
 * What `arg.rest` gives. It is not a `Matcher`, since it cannot stand for a single value.
 *
 * @example
 * expectTypeOf(arg.rest()).toEqualTypeOf<RestMatcher>();
 */
export interface RestMatcher {
  readonly [REST]: true;
}
