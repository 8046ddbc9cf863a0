/** The adapter is given the events of jest-circus, in their order. */
import { MegaAssertionError, mock, patch } from 'megaspy';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import { dropOwnFrames, runningIn } from '../../../src/runners/jest/bodies.js';
import { handleEvent } from '../../../src/runners/jest/lifetimes.js';
import { joinJestMatchers } from '../../../src/runners/jest/matchers.js';
import { runner } from '../../../src/runtime/runner.js';
import { breakOnce, failLater, innerFile } from '../../support/adapters.js';

vi.mock('../../../src/runners/jest/matchers.js', () => ({ joinJestMatchers: vi.fn() }));

const it = (name, fn, more = {}) => ({ name, fn, concurrent: false, errors: [], ...more });
function suite(name, children, hooks = {}) {
  const block = {
    name,
    children,
    hooks: Object.entries(hooks).map(([type, fn]) => ({ type, fn })),
  };
  for (const child of children) child.parent = block;
  return block;
}

let file;
let state;
const send = (name, event = {}) => handleEvent({ name, ...event } as never, state);
beforeEach(() => {
  file = innerFile();
  state = { unhandledErrors: [] };
});

function runHooks(describeBlock, type, test?) {
  for (const hook of describeBlock.hooks.filter((each) => each.type === type)) {
    send('hook_start', { hook });
    try {
      hook.fn();
    } catch (error) {
      test?.errors.push(error);
      send('hook_failure', { hook, error, test, describeBlock });
    }
  }
}

function runTest(test) {
  send('test_start', { test });
  if (!test.concurrent) runHooks(test.parent, 'beforeEach', test);
  try {
    test.fn();
    if (test.failing) throw new Error('should have failed');
    send('test_fn_success', { test });
  } catch (error) {
    test.errors.push([error, { stack: 'Error: declared\n    at here' }]);
    send('test_fn_failure', { test, error });
  }
  if (!test.concurrent) runHooks(test.parent, 'afterEach', test);
  send('test_done', { test });
}

function runSuite(describeBlock) {
  send('run_describe_start', { describeBlock });
  runHooks(describeBlock, 'beforeAll');
  for (const child of describeBlock.children) (child.children ? runSuite : runTest)(child);
  runHooks(describeBlock, 'afterAll');
  send('run_describe_finish', { describeBlock });
}

function start(children, hooks = {}) {
  state.rootDescribeBlock = suite('root', children, hooks);
  send('run_start');
}

function run(children, hooks = {}) {
  start(children, hooks);
  runSuite(state.rootDescribeBlock);
  send('run_finish');
}

const messages = (errors) => errors.map((each) => [each].flat()[0].message);
const settings = { rate: 0 };
const setRate = (rate: number) => () => patch.object(settings, 'rate', rate);
const throwing = (thrown: unknown) => () => {
  mock.fn()();
  throw thrown;
};
const withReport = (start: string) => expect.stringMatching(`^${start}\n\nThis test's 1 event`);

function spyOnEnd<Step extends 'endTest' | 'endSuite'>(step: Step) {
  const spy = vi.spyOn(contract, step);
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

test("the matchers join the sandbox's own expect", () => {
  send('setup', { runtimeGlobals: { expect: 'theirs' } });
  expect(joinJestMatchers).toHaveBeenCalledExactlyOnceWith('theirs');
});

test("a patch lasts through its test's hooks, its suite or its file", () => {
  const seen = [];
  const see = () => seen.push(settings.rate);
  const first = suite('first', [it('a', setRate(3)), it('b', see)], {
    beforeAll: setRate(2),
    afterEach: see,
    afterAll: see,
  });
  const second = suite('second', [it('c', see)], { beforeEach: setRate(4), afterAll: see });
  run([first, second], { beforeAll: setRate(1), afterAll: see });
  expect([seen, settings.rate, state.unhandledErrors]).toEqual([[3, 2, 2, 2, 4, 1, 1], 0, []]);
});

test.each([true, false])('the lifetime of a test that is concurrent: %s', (concurrent) => {
  let lifetime;
  run([it('a', () => (lifetime = contract.current()), { concurrent })]);
  expect([lifetime.concurrent, lifetime.parent === file, lifetime.ended]).toEqual([
    concurrent,
    true,
    true,
  ]);
});

test('a root that is retried as a whole has a lifetime of its own', () => {
  start([], { beforeAll: setRate(1) });
  state.describeRetryOptions = new WeakMap([[state.rootDescribeBlock, {}]]);
  runSuite(state.rootDescribeBlock);
  expect([settings.rate, file.ended]).toEqual([0, false]);
});

test('a concurrent test that was started and never ended is ended with the file', () => {
  let lifetime;
  const early = it('a', () => (lifetime = contract.current()), { concurrent: true });
  start([suite('suite', [early, it('todo', undefined)])]);
  early.fn();
  send('run_finish');
  expect([lifetime.ended, state.unhandledErrors]).toEqual([true, []]);
});

describe('a failure', () => {
  test.each([
    [new Error('boom'), 'boom'],
    ['text', 'thrown: "text"'],
    [undefined, 'thrown: undefined'],
  ])('by a throw of %o gets the report', (thrown, message) => {
    const failed = it('a', throwing(thrown));
    run([failed]);
    expect(messages(failed.errors)).toEqual([withReport(message)]);
  });

  test('that is no error has the stack of its test', () => {
    const failed = it('a', throwing(1));
    run([failed]);
    expect(failed.errors[0].stack).toMatch(/^Error: thrown: 1\n\nThis test.*\n {4}at here$/s);
  });

  test("that the app has caught follows the test's own, and has the report", () => {
    const failed = it('a', throwing(new Error('boom')));
    run([failed], { afterEach: () => failLater('caught') });
    expect(messages(failed.errors)).toEqual(['boom', withReport('caught')]);
  });

  test('stands where a test is retried without running, and goes once it runs again', () => {
    const body = vi.fn().mockImplementationOnce(() => failLater('caught'));
    const retried = it('a', body);
    start([retried]);
    runTest(retried);
    retried.errors = [];
    send('test_done', { test: retried });
    expect(messages(retried.errors.splice(0))).toEqual([expect.stringMatching(/^caught/)]);
    runTest(retried);
    expect(retried.errors).toEqual([]);
  });

  test('that the app has caught satisfies test.failing', () => {
    const tests = [() => failLater('caught'), () => {}].map((fn) => it('a', fn, { failing: true }));
    run(tests);
    expect(tests.map(({ errors }) => messages(errors))).toEqual([[], ['should have failed']]);
  });

  test('is quiet where it is expected, or came before the test', () => {
    const calls = spyOnEnd('endTest');
    run([
      suite('suite', [
        it('a', () => {}),
        it('b', () => {}, { failing: true }),
        it('c', () => {}, { errors: [new Error('of beforeAll')] }),
      ]),
    ]);
    expect(calls.map(([, { title, quiet }]) => [title, quiet])).toEqual([
      ['suite > a', false],
      ['suite > b', true],
      ['suite > c', true],
    ]);
  });

  test("of a suite's own hooks is given to the end of that suite", () => {
    const calls = spyOnEnd('endSuite');
    const hooks = Object.fromEntries(
      ['beforeAll', 'afterEach', 'afterAll'].map((type) => [type, throwing(new Error(type))]),
    );
    run([suite('suite', [it('a', () => {})], hooks)]);
    expect(messages(calls[0][1])).toEqual(['beforeAll', 'afterAll']);
  });

  test('that is left in a suite or a file fails the file', () => {
    run([suite('suite', [], { afterAll: () => failLater('of suite') })], {
      afterAll: () => failLater('of file'),
    });
    expect(messages(state.unhandledErrors)).toEqual(['of suite', 'of file']);
  });

  test('of the adapter fails the file', () => {
    run([it('a', () => breakOnce('endTest'))]);
    expect(messages(state.unhandledErrors)).toEqual([
      expect.stringContaining('adapter for Jest: Error: broken'),
    ]);
  });

  test("of a check is not taken for one of node:assert's", () => {
    const errors = [new MegaAssertionError('a'), new TypeError('b')];
    for (const error of errors) send('error', { error });
    expect(errors.map(({ name }) => name)).toEqual(['MegaAssertionError', 'TypeError']);
  });
});

test('only the error that stops late code is taken back, wherever Jest has filed it', () => {
  const stopped = vi.spyOn(contract, 'stoppedLateCode').mockImplementation((it) => it === 'ours');
  onTestFinished(() => stopped.mockRestore());
  const promise = {};
  const held = [1, 2, 3].map(() => new Map([[promise, 'ours']]));
  const tests = [
    it('a', () => {}, { errors: ['theirs', 'ours'], unhandledRejectionErrorByPromise: held[0] }),
    it('b', () => {}, { errors: ['theirs'] }),
  ];
  start([suite('suite', tests)]);
  Object.assign(state, {
    unhandledErrors: ['ours'],
    unhandledRejectionErrorByPromise: held[1],
    unhandledRejectionErrorByPromiseTarget: new WeakMap([[promise, held[2]]]),
  });
  send('error', { error: 'ours', promise });
  send('error', { error: 'theirs' });
  expect([state.unhandledErrors, ...tests.map(({ errors }) => errors)]).toEqual([
    [],
    ['theirs'],
    ['theirs'],
  ]);
  expect(held.map(({ size }) => size)).toEqual([0, 0, 0]);
});

test('a hook that comes with no test is noticed', async () => {
  vi.resetModules();
  const fresh = await import('../../../src/runners/jest/lifetimes.js');
  fresh.handleEvent({ name: 'hook_start', hook: { type: 'beforeEach' } } as never, state);
  expect(runner.fault).toMatch(/under Jest \d.*: it ran a hook with no test_start event/);
});

describe('a body', () => {
  test('looks as it did, and gets its receiver and arguments', () => {
    function body(this: unknown, done) {
      return [this, done, contract.current() === file];
    }
    const wrapped = runningIn(() => file, body);
    expect([wrapped.length, wrapped.toString(), wrapped.call('self', 'done')]).toEqual([
      1,
      body.toString(),
      ['self', 'done', true],
    ]);
  });

  test('that is a generator is resumed in its lifetime', () => {
    const steps = runningIn(
      () => file,
      function* () {
        yield contract.current() === file;
      },
    )() as Generator;
    expect(steps.next().value.then(() => steps.next().value)).toBe(true);
  });
});

describe("the sandbox's frames are dropped", () => {
  const OURS = '\n    at f (/megaspy/jest/build/sandbox.cjs:1:1)';
  const withFrames = () => ({
    stack: `E\n    at a.js${OURS}\n    at run (node:async_hooks)${OURS}\n    at node:timers`,
  });
  const CLEAN = 'E\n    at a.js\n    at node:timers';

  test.each(['error', 'test_fn_failure', 'hook_failure'])('at the event %s', (name) => {
    const error = withFrames();
    send(name, { error, test: it('a', () => {}), hook: { type: 'afterEach' } });
    expect(error.stack).toBe(CLEAN);
  });

  test('from an error that came with no event', () => {
    const failed = it('a', () => {}, { errors: [withFrames(), null, {}] });
    failed.errors.slice(1).forEach(dropOwnFrames);
    send('test_done', { test: failed });
    expect(failed.errors).toStrictEqual([{ stack: CLEAN }, null, {}]);
  });
});
