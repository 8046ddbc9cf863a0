/** Makes Vitest's own matchers agree with megaspy about equality, printing and the order of calls. */
import { chai, expect, vi, type Mock } from 'vitest';
import { host } from '../../host/index.js';
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import type { Callable } from '../../runtime/builtins.js';
import { isObject, isPlainObject } from '../../runtime/kinds.js';
import { quietly, unrecorded } from '../../runtime/quiet.js';
import { runner } from '../../runtime/runner.js';
import { shared } from '../../runtime/state.js';
import { contract } from '../contract/contract.js';
import { vitestConfig } from '../contract/defaults.js';

type Tester = Parameters<typeof expect.addEqualityTesters>[0][number];

/** A spy equals its target, and a mock only itself. */
const doublesTester: Tester = function (a: unknown, b: unknown, testers) {
  if (!isObject(a) || !isObject(b)) return undefined;
  const [x, y] = [unwrapSpy(a) as object, unwrapSpy(b) as object];
  if (x !== a || y !== b) {
    // Vitest does not tell a tester that it is `toStrictEqual` that asks.
    const strict = testers.some((tester) => tester.name === 'typeEquality');
    return x === y || this.equals(x, y, testers, strict);
  }
  const [xIsMock, yIsMock] = [doubleOf(x)?.kind === 'mock', doubleOf(y)?.kind === 'mock'];
  if (!xIsMock && !yIsMock) return undefined;
  // `toMatchObject` may compare a mock with a plain object; `toEqual` tells them apart by their tags.
  return xIsMock !== yIsMock && isPlainObject(xIsMock ? y : x) ? undefined : x === y;
};

/** Vitest numbers the calls of all its mocks with one private counter; calling a mock draws from it. */
function callCounter(): () => number | undefined {
  const { push, shift, pop } = Array.prototype;
  let counter: Mock | undefined;
  let calls = 0;
  return () => {
    const methods = Array.prototype;
    // A test that watches these must not see the calls that Vitest makes of them.
    if (methods.push !== push || methods.shift !== shift || methods.pop !== pop) return undefined;
    counter ??= vi.fn();
    if (++calls % 512 === 0) counter.mockClear();
    quietly(counter); // It asks `instanceof Promise`, and a test may be spying on that.
    return counter.mock.invocationCallOrder.pop();
  };
}

/** These print their arguments before they know whether they need to, which would touch a spy. */
const PRINT_WHEN_PASSING = [
  'toHaveBeenCalledWith',
  'toBeCalledWith',
  'toHaveBeenCalledExactlyOnceWith',
];

const joined = shared('vitestMatchers', () => ({ done: false }));

export function joinMatchers(): void {
  // Under `isolate: false` the setup file runs again for each test file.
  if (joined.done) return;
  joined.done = true;
  const theirs = runner.equalityTesters;
  contract.lend({
    nextCallOrder: callCounter(),
    restoreFakes() {
      const config = vitestConfig();
      if (config?.restoreMocks) vi.restoreAllMocks();
      if (config?.unstubEnvs) vi.unstubAllEnvs();
      if (config?.unstubGlobals) vi.unstubAllGlobals();
    },
    equalityTesters: () => theirs().filter((tester) => (tester as unknown) !== doublesTester),
  });
  contract.watchFakes(vi, 'restoreAllMocks', () => ({}));
  contract.watchFakes(vi, 'stubEnv', (key) => ({ owner: process.env, key }));
  contract.watchFakes(vi, 'unstubAllEnvs', () => ({ owner: process.env }));
  contract.watchFakes(vi, 'stubGlobal', (key) => ({ owner: globalThis, key }));
  contract.watchFakes(vi, 'unstubAllGlobals', () => ({ owner: globalThis }));
  expect.addEqualityTesters([doublesTester]);
  expect.addSnapshotSerializer({
    test: (value: unknown) => isObject(value) && unwrapSpy(value) !== value,
    serialize: (value, config, indentation, depth, refs, print) =>
      print(unwrapSpy(value), config, indentation, depth, refs),
  });
  for (const name of PRINT_WHEN_PASSING) {
    chai.Assertion.overwriteMethod(name, (matcher: Callable) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        try {
          return unrecorded(() => matcher.apply(this, args));
        } catch (error) {
          throw withoutOwnFrames(error as Error);
        }
      };
    });
  }
}

/** Vitest shows the code of a stack's first frame that is not its own, which must be the test's. */
function withoutOwnFrames(error: Error): Error {
  const folder = host.paths.ownFolder.replaceAll('\\', '/');
  const isOurs = (line: string): boolean =>
    /^\s+at /.test(line) && (line.includes(folder) || line.includes(encodeURI(folder)));
  if (error?.stack)
    error.stack = error.stack
      .split('\n')
      .filter((line) => !isOurs(line))
      .join('\n');
  return error;
}
