import { mock, patch } from 'megaspy';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import { installedVersion } from '../../../src/runners/contract/defaults.js';
import { shared } from '../../../src/runtime/state.js';

afterEach(() => vi.unstubAllEnvs());

/** Ends an inner test that has met these failures. */
function ending(result, ...messages: string[]) {
  const lifetime = contract.open(contract.current(), false);
  lifetime.failures.push(
    ...messages.map((message) => ({ error: () => new Error(message), stands: () => true })),
  );
  contract.run(lifetime, () => mock.fn()());
  const { errors, report } = contract.endTest(lifetime, { title: 'inner', errors: [], ...result });
  return { errors: errors.map(({ message }) => message), hasReport: report !== '' };
}

function withoutCore<R>(body: () => R): R {
  const { core } = shared;
  shared.core = undefined;
  try {
    return body();
  } finally {
    shared.core = core;
  }
}

describe('the end of a test', () => {
  test('one that passes has no report', () => {
    expect(ending({})).toEqual({ errors: [], hasReport: false });
  });

  test('each error is given once, and not where the runner has it', () => {
    expect(ending({ errors: [{ message: 'a' }] }, 'a', 'b', 'b')).toEqual({
      errors: ['b'],
      hasReport: true,
    });
  });

  test('five errors are the most', () => {
    expect(ending({}, ...'abcdef').errors).toEqual([...'abcde']);
  });

  test('a quiet failure has no report', () => {
    expect(ending({ quiet: true }, 'a')).toEqual({ errors: ['a'], hasReport: false });
  });

  test('says nothing where megaspy was never imported', () => {
    expect(withoutCore(() => [contract.isInUse(), ending({ errors: [{ message: 'a' }] })])).toEqual(
      [false, { errors: [], hasReport: false }],
    );
    expect(contract.isInUse()).toBe(true);
  });
});

test.each([
  [{}, false],
  [{ MEGASPY_LEAKS: 'off' }, false],
  [{ MEGASPY_TYPES: '1' }, false],
  [{ MEGASPY_LEAKS: 'fail' }, true],
  [{ MEGASPY_SPY: 'a' }, true],
  [{ MEGASPY_TRACE_DIR: 'a' }, true],
])('whether %j needs the core', (env, needed) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(contract.prepare().needCore).toBe(needed);
});

test('once an adapter has failed, so does making a double', () => {
  onTestFinished(() => contract.lend({ fault: undefined }));
  const text =
    'megaspy cannot undo patches and stubs between tests under Ava 1: no hooks. Update megaspy, or use a version of the runner that its README names.';
  expect(withoutCore(() => contract.fail('Ava 1', 'no hooks'))).toBeUndefined();
  expect(contract.fail('Ava 1', 'no hooks')).toEqual(new Error(text));
  expect(() => mock.fn()).toThrow(text);
});

test("an adapter's own throw becomes an error to report", () => {
  expect(contract.guard('Ava', () => {})).toBeUndefined();
  const error = contract.guard('Ava', () => new Array(-1));
  expect(error.message).toBe(
    'megaspy failed inside its adapter for Ava: RangeError: Invalid array length\nThis is a fault of megaspy, not of the test. Update megaspy, or report it.',
  );
  expect(error.cause).toBeInstanceOf(RangeError);
});

test('a suite undoes its patches', () => {
  const settings = { rate: 1 };
  const suite = contract.open(contract.current(), false);
  contract.run(suite, () => patch.object(settings, 'rate', 2));
  expect([settings.rate, contract.endSuite(suite, []), settings.rate]).toEqual([2, [], 1]);
});

test('only a file that imports megaspy waits for the compiler', () => {
  onTestFinished(() => contract.lend({ types: undefined }));
  const types = { ask: vi.fn(), warm: vi.fn() };
  withoutCore(() => contract.lend({ types }));
  expect(types.warm).toHaveBeenCalledTimes(0);
  contract.lend({ types });
  contract.lend({});
  expect(types.warm).toHaveBeenCalledTimes(1);
});

test('a version is read from the project', () => {
  expect(installedVersion('vitest')).toMatch(/^\d+\.\d+\.\d+$/);
  expect(installedVersion('no-such-runner')).toBe('(version unknown)');
});
