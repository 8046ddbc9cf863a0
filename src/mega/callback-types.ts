/** What the callbacks among a function's parameters take, over all its overloads. */
import type { ActualArgs, Fn } from './signatures.js';

/** An error-first callback may be given its error alone. */
type OrErrorAlone<A> = A extends [infer First, unknown, ...unknown[]]
  ? | A
    | (null extends First ? ErrorAlone<First> : undefined extends First ? ErrorAlone<First> : never)
  : A;
type ErrorAlone<E> = unknown extends E
  ? [error: unknown]
  : [Extract<E, Error>] extends [never]
    ? never
    : [error: Extract<E, Error>];

/** `never` where the type cannot be a function. */
type Taken<T> = unknown extends T
  ? unknown[]
  : T extends Fn
    ? OrErrorAlone<ActualArgs<T>>
    : // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- It has no signature.
      T extends Function
      ? unknown[]
      : never;

/** A parameter of any type is taken for the callback only where none is declared as one. */
type Declared<T> = unknown extends T ? never : Taken<T>;
type Otherwise<A, B> = [A] extends [never] ? B : A;

type TakenByFirst<P> = P extends [infer First, ...infer Rest]
  ? | Declared<First>
    | ([Declared<First>] extends [never]
        ? TakenByFirst<Rest>
        : First extends Fn
          ? never
          : TakenByFirst<Rest>)
  : P extends unknown[]
    ? { [I in keyof P]-?: Declared<P[I]> }[number]
    : never;

type AnyArgument<F> = Extract<ActualArgs<F>, unknown[]>[number];

export type YieldedArgs<F> = Extract<
  Otherwise<TakenByFirst<ActualArgs<F>>, Taken<AnyArgument<F>>>,
  unknown[]
>;

type TakenAt<P, I extends number> = P extends unknown[] ? Taken<P[I]> : never;
export type ArgsAt<F, I extends number> = Extract<TakenAt<ActualArgs<F>, I>, unknown[]>;

type CallbackKeysOf<T> = unknown extends T
  ? PropertyKey
  : T extends object
    ? { [K in keyof T]-?: [Taken<T[K]>] extends [never] ? never : K }[keyof T]
    : never;
export type CallbackKey<F> = Extract<CallbackKeysOf<AnyArgument<F>>, PropertyKey>;

type TakenUnder<T, K> = unknown extends T
  ? unknown[]
  : T extends object
    ? K extends keyof T
      ? Taken<T[K]>
      : never
    : never;
export type ArgsUnder<F, K> = Extract<TakenUnder<AnyArgument<F>, K>, unknown[]>;
