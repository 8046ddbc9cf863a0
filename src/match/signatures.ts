/* eslint-disable @typescript-eslint/no-explicit-any -- Only `any` lets every function and class fit. */

export type Fn = (...args: any[]) => any;
export type Class<T = any> = abstract new (...args: any[]) => T;

/** Also a class whose constructor is private, which has no construct signature to match. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- See above.
export type AnyClass<T> = Function & { prototype: T };

/** What may stand for a `T` in a check: the value, a matcher, or the value with matchers inside. */
export type Expected<T> =
  | T
  | Matcher
  | (T extends Fn ? never : T extends object ? { [K in keyof T]: Expected<T[K]> } : never);

/** The signatures of a function, in order. One with fewer than ten repeats its first. */
export type Signatures<F> = F extends {
  (...args: infer A0): infer R0;
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
  (...args: infer A7): infer R7;
  (...args: infer A8): infer R8;
  (...args: infer A9): infer R9;
}
  ? [
      (...args: A0) => R0,
      (...args: A1) => R1,
      (...args: A2) => R2,
      (...args: A3) => R3,
      (...args: A4) => R4,
      (...args: A5) => R5,
      (...args: A6) => R6,
      (...args: A7) => R7,
      (...args: A8) => R8,
      (...args: A9) => R9,
    ]
  : [F];

export type Signature<F> = Signatures<F>[number];
type ParametersOf<S> = S extends (...args: infer P) => any ? P : never;
type ReturnOf<S> = S extends (...args: any[]) => infer R ? R : never;
type ExpectedEach<P> = P extends unknown[] ? { [I in keyof P]: Expected<P[I]> } : never;

/** The arguments of any one of a function's overloads. */
export type ActualArgs<F> = ParametersOf<Signature<F>>;
export type Args<F> = ExpectedEach<ActualArgs<F>>;
export type Returned<F> = ReturnOf<Signature<F>>;
export type Result<F> = Returned<F> | Awaited<Returned<F>>;

/** A function that serves all overloads. */
export type Implementation<F> = (...args: ActualArgs<F>) => Returned<F>;

export interface Matcher {
  asymmetricMatch(value: unknown): boolean;
}
