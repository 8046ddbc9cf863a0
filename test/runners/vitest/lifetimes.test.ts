/** A second copy of the adapter gives its hooks to a stand-in for Vitest, which runs them here. */
import { mock, patch } from 'megaspy';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import { contract } from '../../../src/runners/contract/contract.js';
import { runner } from '../../../src/runtime/runner.js';
import { shared } from '../../../src/runtime/state.js';
import { breakOnce, failLater, innerFile } from '../../support/adapters.js';

const given = { aroundAll: undefined, afterAll: undefined, testPath: undefined };
const TestRunner = { getSuiteHooks: (suite) => suite.hooks };
const fixtures = { watchFixtures: vi.fn(), withFixturesEnded: vi.fn() };
vi.resetModules();
vi.doMock('../../../src/runners/contract/contract.js', () => ({ contract }));
vi.doMock('../../../src/host/index.js', () => ({ host }));
vi.doMock('../../../src/runners/vitest/fixtures.js', () => fixtures);
vi.doMock('vitest', () => ({
  aroundAll: (hook) => (given.aroundAll = hook),
  afterAll: (hook) => (given.afterAll = hook),
  expect: { getState: () => given },
  TestRunner,
}));
const { enterFile, runsAgain, watchFile } =
  await import('../../../src/runners/vitest/lifetimes.js');

const it = (body, more = {}) => ({ type: 'test', fullName: 'a', body, ...more });
const suite = (tasks, more = {}, aroundEach = []) => ({
  type: 'suite',
  tasks,
  hooks: { aroundAll: [], aroundEach },
  body() {},
  ...more,
});

function link(parent, file = parent) {
  parent.file = file;
  parent.result ??= { state: 'pass', errors: [] };
  for (const task of parent.tasks ?? []) {
    if (parent !== file) task.suite = parent;
    link(task, file);
  }
}

const noting = (task, step) =>
  (async () => step())().catch((error) => task.result.errors.push(...(error.errors ?? [error])));

function runTask(task) {
  const body = async () => {
    await noting(task, task.body);
    for (const each of task.tasks ?? []) await runTask(each);
  };
  return noting(task, () =>
    task.type === 'test'
      ? task.file.hooks.aroundEach[0](body, { task })
      : task.hooks.aroundAll[0](body, task),
  );
}

/** Gives the messages that the file has failed with. */
async function run(file): Promise<string[]> {
  link(file);
  watchFile();
  file.hooks.aroundAll.push((body) => given.aroundAll(body, {}, file));
  await runTask(file);
  await noting(file, () => given.afterAll({}, file));
  return messages(file);
}

const messages = (task) => task.result.errors.map(({ message }) => message);
const settings = { rate: 0 };
const setRate = (rate: number) => () => patch.object(settings, 'rate', rate);
const throwing = (error: object) => () => {
  mock.fn()();
  throw error;
};

let lifetimeOfFile;
beforeEach(() => {
  const { file } = shared.vitest;
  onTestFinished(() => void (shared.vitest.file = file));
  lifetimeOfFile = innerFile();
  fixtures.watchFixtures.mockReturnValue(true);
  fixtures.withFixturesEnded.mockReset().mockImplementation(async (_, body) => {
    await body();
    return [];
  });
});

test('a patch lasts as long as its test, its suite or its file', async () => {
  const seen = [];
  const see = () => it(() => seen.push(settings.rate));
  const inner = suite([it(setRate(3)), see()], { body: setRate(2) });
  const errors = await run(suite([suite([inner, see()], { body: setRate(1) }), see()]));
  expect([seen, errors, lifetimeOfFile.ended, shared.vitest.file]).toEqual([
    [2, 1, 0],
    [],
    true,
    undefined,
  ]);
});

test('a suite is concurrent only beside a concurrent neighbour', async () => {
  const seen = [];
  const body = () => seen.push(contract.current().concurrent);
  const suites = [true, false, true, true, false].map((concurrent) =>
    suite([], { concurrent, body }),
  );
  await run(suite([...suites, it(body), it(body, { concurrent: true })]));
  expect(seen).toEqual([false, false, true, true, false, false, true]);
});

test('with no async context, a concurrent test is refused its doubles until the last has ended', async () => {
  const { hasAsyncContext } = host;
  onTestFinished(() => void Object.assign(host, { hasAsyncContext }));
  Object.assign(host, { hasAsyncContext: false });
  const opened = vi.spyOn(contract, 'open');
  onTestFinished(() => opened.mockRestore());
  const tests = [true, true, false].map((concurrent) => it(() => mock.fn(), { concurrent }));
  const suites = tests.map((each) => suite([each], { concurrent: each.concurrent }));
  expect(await run(suite(suites))).toEqual([]);
  const refusal = expect.stringContaining('Run this test with { concurrent: false }.');
  expect(tests.map(messages)).toEqual([[refusal], [refusal], []]);
  expect(opened).toHaveBeenCalledTimes(2);
});

test('a file that is set up twice gets the hooks once', async () => {
  const file = suite([], { body: () => given.aroundAll(twice, {}, file) });
  const twice = vi.fn();
  await run(file);
  expect([file.hooks.aroundEach.length, twice.mock.calls.length]).toEqual([1, 1]);
});

describe("fixtures are ended early only under a user's aroundEach", () => {
  const theirs = () => [() => {}];
  test.each([
    ['none', () => suite([it(() => {}), suite([it(() => {})])]), 0],
    ['in the file', () => suite([it(() => {}), suite([it(() => {})])], {}, theirs()), 2],
    ['in a suite', () => suite([it(() => {}), suite([suite([it(() => {})])], {}, theirs())]), 1],
  ])('%s', async (_, file, times) => {
    await run(file());
    expect(fixtures.withFixturesEnded).toHaveBeenCalledTimes(times);
  });

  test('and their errors fail the test', async () => {
    fixtures.withFixturesEnded.mockResolvedValue([new Error('of fixture')]);
    const failed = it(() => {});
    await run(suite([failed], {}, theirs()));
    expect(messages(failed)).toEqual([expect.stringMatching(/^of fixture/)]);
  });
});

describe('a failure', () => {
  const withReport = (start: string) => expect.stringMatching(`^${start}\n\nThis test's 1 event`);

  test.each([
    [{ message: 'm' }, { message: withReport('m') }],
    [
      { message: 'm', stack: 's', diff: 'd' },
      { message: 'm', stack: withReport('s'), diff: withReport('d') },
    ],
  ])('%j gets the report where Vitest prints last', async (error, after) => {
    await run(suite([it(throwing(error))]));
    expect(error).toEqual(after);
  });

  test('that is expected, or is of an earlier try, gets none', async () => {
    const tests = [
      it(throwing({ message: 'expected' }), { fails: true }),
      it(() => mock.fn()(), { result: { errors: [{ message: 'earlier' }] } }),
    ];
    await run(suite(tests));
    expect(tests.map(messages)).toEqual([['expected'], ['earlier']]);
  });

  test('that the app has caught fails its test, its suite or its file', async () => {
    const failed = it(() => failLater('of test'));
    const outer = suite([failed], { body: () => failLater('of suite') });
    const body = () => contract.run(lifetimeOfFile, () => failLater('of file'));
    expect([await run(suite([outer], { body })), messages(outer), messages(failed)]).toEqual([
      ['of file'],
      ['of suite'],
      [expect.stringMatching(/^of test/)],
    ]);
  });

  test.each([
    ['open', it],
    ['open', (body) => suite([it(body)])],
    ['endTest', it],
    ['endSuite', (body) => suite([it(body)])],
  ] as const)('of the adapter in %s fails the file, whose tests run', async (step, task) => {
    const body = vi.fn();
    breakOnce(step);
    expect(await run(suite([task(body)]))).toEqual([
      expect.stringContaining('adapter for Vitest: Error: broken'),
    ]);
    expect(body).toHaveBeenCalledOnce();
  });
});

describe('a runner that has changed is noticed', () => {
  test('by its hooks', () => {
    const { getSuiteHooks } = TestRunner;
    TestRunner.getSuiteHooks = undefined;
    watchFile();
    TestRunner.getSuiteHooks = getSuiteHooks;
    expect(runner.fault).toMatch(/under Vitest \d.*: it has no hooks around suites/);
  });

  test('by its fixtures', () => {
    watchFile();
    expect(runner.fault).toBeUndefined();
    fixtures.watchFixtures.mockReturnValue(false);
    watchFile();
    expect(runner.fault).toContain('its fixtures are not where megaspy looks for them');
  });

  test('by its lists of hooks', async () => {
    await run(suite([], { hooks: { aroundAll: [] } }));
    expect(runner.fault).toContain('its lists of hooks are not where megaspy looks for them');
  });

  test('by a test that has passed outside the hooks', () => {
    const check = (more) => () => given.afterAll({}, suite([suite([it(() => {}, more)])]));
    watchFile();
    check({ result: { state: 'skip' } })();
    check({ result: { state: 'pass' }, fails: true })();
    expect(check({ result: { state: 'pass' } })).toThrow("it ran tests without megaspy's hooks");
  });
});

test.each([
  [undefined, false],
  ['/a.ts', false],
  ['/earlier.ts', true],
])('entering a file after %s ends that one: %s', (earlier, ends) => {
  shared.vitest.file = earlier;
  given.testPath = '/a.ts';
  enterFile();
  expect([lifetimeOfFile.ended, shared.vitest.file]).toEqual([ends, '/a.ts']);
});

test('the test file and the setup files run again, and no other', () => {
  shared.vitest.file = '/a.ts';
  const setUp = host.paths.inProject('test/support/set-up.ts');
  expect(['/a.ts', setUp, '/b.ts'].map(runsAgain)).toEqual([true, true, false]);
});
