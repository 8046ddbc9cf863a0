/** What makes the matchers of Vitest and Jest agree with megaspy. */
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import { isObject, isPlainObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import type { EqualityTester, RunnerMock } from '../../runtime/runner.js';

/** A spy equals its target, and a mock only itself. */
export const doublesTester: EqualityTester = function (a, b, testers) {
  if (!isObject(a) || !isObject(b)) return undefined;
  const [x, y] = [unwrapSpy(a) as object, unwrapSpy(b) as object];
  if (x !== a || y !== b) {
    // A tester is not told that it is `toStrictEqual` that asks.
    const strict = testers.some((tester) => tester.name === 'typeEquality');
    return x === y || this.equals(x, y, testers, strict);
  }
  const [xIsMock, yIsMock] = [doubleOf(x)?.kind === 'mock', doubleOf(y)?.kind === 'mock'];
  if (!xIsMock && !yIsMock) return undefined;
  // `toMatchObject` may compare a mock with a plain object; `toEqual` tells them apart by their tags.
  return xIsMock !== yIsMock && isPlainObject(xIsMock ? y : x) ? undefined : x === y;
};

/** A runner numbers the calls of all its mocks with one private counter; calling a mock draws from it. */
export function callCounter(makeMock: () => RunnerMock & (() => void)): () => number | undefined {
  const { push, shift, pop } = Array.prototype;
  let counter: ReturnType<typeof makeMock> | undefined;
  let calls = 0;
  return () => {
    const methods = Array.prototype;
    // A test that watches these must not see the calls that the runner makes of them.
    if (methods.push !== push || methods.shift !== shift || methods.pop !== pop) return undefined;
    counter ??= makeMock();
    if (++calls % 512 === 0) counter.mockClear();
    quietly(counter); // It asks `instanceof Promise`, and a test may be spying on that.
    return counter.mock.invocationCallOrder.pop();
  };
}

type Print = (value: unknown, ...rest: unknown[]) => string;

/** A snapshot shows a spy as its target. */
export const spySerializer = {
  test: (value: unknown): boolean => isObject(value) && unwrapSpy(value) !== value,
  serialize: (value: unknown, ...rest: unknown[]): string =>
    (rest.pop() as Print)(unwrapSpy(value), ...rest),
};
