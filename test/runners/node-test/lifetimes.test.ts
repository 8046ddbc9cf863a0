/** The adapter meets stand-ins for the tests of `node:test`, which are async resources as those are. */
import { AsyncResource } from 'node:async_hooks';
import { mock, patch } from 'megaspy';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import { runner } from '../../../src/runtime/runner.js';
import { breakOnce, failLater, innerFile } from '../../support/adapters.js';

vi.mock('node:test', () => ({ mock: Object.create({ restoreAll() {} }), beforeEach() {} }));
vi.mock('../../../src/runners/node/hooks.js', () => ({ hookModules() {} }));
vi.mock('../../../src/typed-mocks/checker/client.js', () => ({
  typesFor: (file) => ({ file, warm() {} }),
}));

vi.stubEnv('MEGASPY_TYPES', '1');
await import('../../../src/runners/register.js');
vi.unstubAllEnvs();
const lentTypes = runner.types;
contract.lend({ types: undefined });

class Test extends AsyncResource {
  concurrency = 1;
  cancelled = false;
  error = null;
  hooks = { beforeEach: [] };
  isReported = false;

  constructor(
    public name = '',
    public parent = null,
    public body: (test) => unknown = () => {},
  ) {
    super('Test');
  }

  async run() {
    try {
      await this.runInAsyncScope(this.body, null, this);
    } catch (cause) {
      this.fail(new Error(cause.message, { cause }));
    }
    this.postRun();
    return this;
  }

  async runHook(_name, body) {
    return body();
  }

  postRun() {
    this.isReported = true;
  }

  fail(error) {
    this.error ??= error;
  }
}
class Suite extends Test {}
class TestHook extends Test {}

const settings = { rate: 0 };
const setRate = (rate: number) => () => patch.object(settings, 'rate', rate);
const boom = () => {
  mock.fn()();
  throw new Error('boom');
};

let file;
let root;
beforeEach(() => {
  file = innerFile();
  root = new Test('<root>');
});

test('MEGASPY_TYPES makes mocks follow the types of the script', () => {
  expect(lentTypes).toMatchObject({ file: process.argv[1] });
});

test('a patch lasts as long as its test or its suite', async () => {
  const seen = [];
  await new Suite('suite', root, async (suite) => {
    setRate(1)();
    await new Test('a', suite, () => seen.push(settings.rate, setRate(2)() && settings.rate)).run();
    await new Test('b', suite, () => seen.push(settings.rate)).run();
  }).run();
  expect([seen, settings.rate, runner.fault]).toEqual([[1, 2, 1], 0, undefined]);
});

test.each([
  [Test, 1, { isTest: true, concurrent: false }],
  [Suite, 1, { isTest: false, concurrent: false }],
  [Test, 2, { isTest: true, concurrent: true }],
])('the lifetime of a %o among %i at a time', async (Kind, concurrency, expected) => {
  let lifetime;
  root.concurrency = concurrency;
  const { isReported } = await new Kind('a', root, () => (lifetime = contract.current())).run();
  const { isTest, concurrent, ended, parent } = lifetime;
  expect({ isTest, concurrent }).toEqual(expected);
  expect([ended, parent === file, isReported]).toEqual([true, true, true]);
});

test('a hook runs in the lifetime of the test that calls it, not where it was made', async () => {
  const hook = new TestHook();
  let seen;
  await new Test('a', root, () => {
    hook.runInAsyncScope(setRate(1));
    seen = settings.rate;
  }).run();
  expect([seen, settings.rate, runner.fault]).toEqual([1, 0, undefined]);
});

test.each([
  ['before', 1],
  ['beforeEach', 0],
])("after a test that awaits its suite's %s hook, the rate is %i", async (hook, rate) => {
  let seen;
  await new Suite('suite', root, async (suite) => {
    await new Test('a', suite, () => suite.runHook(hook, setRate(1))).run();
    seen = settings.rate;
  }).run();
  expect([seen, settings.rate]).toEqual([rate, 0]);
});

describe('a failure', () => {
  test('gets the report, in the wrapper and in its cause', async () => {
    const { error } = await new Test('a', root, boom).run();
    expect(error.message).toMatch(/^boom\n\nThis test's 1 event/);
    expect(error.cause.message).toBe(error.message);
  });

  test("that the app has caught fails the test in Node's own wrapper", async () => {
    const { error } = await new Test('a', root, () => ['one', 'two'].forEach(failLater)).run();
    expect(error).toMatchObject({ code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure' });
    expect([error.message, error.cause.message]).toEqual(['one\n\ntwo', 'one\n\ntwo']);
  });

  test("is told after the test's own", async () => {
    const { error } = await new Test('a', root, () => {
      failLater('caught');
      boom();
    }).run();
    expect(error.message).toMatch(/^boom\n\ncaught\n\n/);
  });

  test.each([
    [{}, false, false],
    [{ cancelled: true }, true, false],
    [{ error: { failureType: 'uncaughtException' } }, true, false],
    [{ error: { failureType: 'subtestsFailed' } }, false, true],
  ])('of %j is cut short: %s, and quiet: %s', async (state, isCutShort, quiet) => {
    const ended = vi.spyOn(contract, 'endTest');
    onTestFinished(() => ended.mockRestore());
    await new Suite('suite', root, async (suite) => {
      const inner = await new Test('a', suite, (it) => Object.assign(it, state)).run();
      inner.postRun();
    }).run();
    expect(ended.mock.calls.map(([, result]) => result)).toEqual([
      { title: 'suite > a', errors: 'error' in state ? [state.error] : [], isCutShort, quiet },
      { title: undefined, errors: [], isCutShort: false, quiet: false },
    ]);
  });

  test('of the adapter fails the test and the process, and the runner goes on', async () => {
    onTestFinished(() => void (process.exitCode = undefined));
    const { error, isReported } = await new Test('a', root, () => breakOnce('endTest')).run();
    expect(error.message).toMatch(
      /adapter for node:test of Node \d.*: Error: broken.*report it\.$/s,
    );
    expect([process.exitCode, isReported]).toEqual([1, true]);
  });
});

describe('a runner that has changed is noticed', () => {
  test.each(['run', 'runInAsyncScope', 'runHook', 'postRun', 'fail'])('without %s()', (name) => {
    const Changed = { Test: class extends Test {} }.Test;
    Changed.prototype[name] = undefined;
    new Changed();
    expect(runner.fault).toContain(`its tests have no ${name}()`);
  });

  test('where a body starts without run()', () => {
    root.runInAsyncScope(() => {});
    new Suite('suite', root).runInAsyncScope(() => {});
    expect(runner.fault).toBeUndefined();
    new Test('a', root).runInAsyncScope(() => {});
    expect(runner.fault).toContain('it started a test without run()');
  });

  test.each([
    [1, expect.stringContaining('it ended a test without postRun()')],
    [2, undefined],
  ])('where tests overlap at a concurrency of %i', async (concurrency, fault) => {
    root.concurrency = concurrency;
    await Promise.all([new Test('a', root).run(), new Test('b', root).run()]);
    expect(runner.fault).toEqual(fault);
  });

  test('but not in a resource of another kind', () => {
    new AsyncResource('Test');
    new { Test: class extends AsyncResource {} }.Test('Other');
    expect(runner.fault).toBeUndefined();
  });
});
