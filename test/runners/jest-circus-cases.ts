// Each way in which jest-circus skips, retries or gives up on something.
import { beforeAll, describe, expect, test } from 'vitest';
import { jestProject } from '../support/runners.js';

const SLEEP = `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

const WITHOUT_MEGASPY = {
  'bodies.test.js': `${SLEEP}
    beforeEach(function () { this.user = 'ada'; });
    test('this', function () { throw new Error(this.user); });
    test('done', (done) => { setTimeout(() => done(new Error('late'))); });
    test('done, and a value', (done) => (done(), 1));
    test('a value', () => 1);
    test('a matcher', () => expect(1).toBe(2));
    test('a snapshot', () => expect(1).toMatchInlineSnapshot('2'));
    test('too few assertions', () => expect.assertions(1));
    test('node:assert', () => require('assert').equal(1, 2));
    test('a log', () => console.log('hello'));
    test('no error', () => { throw { [Symbol.for('nodejs.util.inspect.custom')]() { throw 1; } }; });
    test('a timeout', () => new Promise(() => {}), 10);
    test.each([1])('each %i', (n, done) => done(new Error('row ' + n)));
    test('a generator', function* () { expect(yield Promise.resolve(1)).toBe(1); });
    test.failing('a generator that throws', function* () { yield sleep(1); throw new Error('no'); });
    test.concurrent('a concurrent generator', function* () { yield sleep(1); });
    test.concurrent('concurrent', async () => expect(1).toBe(2));
    test.failing('failing', () => { throw new Error('no'); });
    test.failing('failing, but passes', () => {});
    test('nested', () => test('inner', () => {}));`,
  'suites.test.js': `
    describe('first', () => test('runs', () => {}));
    describe.skip('skipped', () => { beforeAll(() => { throw new Error('ran'); }); test.concurrent('in skipped', async () => {}); });
    describe('empty', () => {});
    describe('todo', () => test.todo('todo'));
    for (const hook of ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'])
      describe(hook, () => { globalThis[hook](() => { throw new Error(hook); }); test('under ' + hook, () => {}); });
    describe('slow', () => { beforeAll((done) => {}, 10); test('under a slow hook', () => {}); });
    test('last', () => { throw new Error('last'); });`,
  'only.test.js': `test.concurrent('out', async () => {});\ndescribe.only('in', () => test('focused', () => {}));`,
  'empty.test.js': '',
  'broken.test.js': `throw new Error('at the top');`,
  'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
    async setup() {
      await super.setup();
      this.handleTestEvent = async ({ name, test }) => {
        await null;
        if (name === 'test_start' && test.fn.toString().includes('SKIP')) test.mode = 'skip';
      };
    }
  };`,
  'environment.test.js': `/** @jest-environment ./environment.js */
    test('skipped by its source', () => { throw new Error('SKIP'); });
    test('kept', () => {});`,
};

const HEAD = `import { Mega, patch, spy } from 'megaspy';
  ${SLEEP}
  const tax = () => 'real';
  const fail = () => { const till = spy({ pay: 1 }); Mega(till).forbid('pay'); till.pay; };
  const failQuietly = () => { try { fail(); } catch {} };`;

const retried = (options) => `${HEAD}
  jest.retryTimes(1, ${JSON.stringify(options)});
  describe('retried', () => {
    let tries = 0;
    beforeAll(() => void patch(atob, 'suite'));
    test('a retry with ${JSON.stringify(options)} starts clean', () => {
      expect([tax(), atob(''), Mega(atob).callCount]).toEqual(['real', 'suite', 1]);
      patch(tax, 'first');
      expect(tries++).toBe(1);
    });
  });`;

const WITH_MEGASPY = {
  'later.test.js': retried({}),
  'at-once.test.js': retried({ retryImmediately: true, waitBeforeRetry: 5 }),
  'whole.test.js': retried({ entireDescribe: true }),
  'concurrent.test.js': `${HEAD}
    jest.retryTimes(1);
    test.concurrent('FAILS on each try, though the error is caught', async () => failQuietly());
    for (const name of ['a', 'b'])
      test.concurrent('concurrent generator ' + name + ' keeps its own patch', function* () {
        yield sleep(1);
        yield (function* () { yield sleep(1); patch(tax, name); })();
        yield sleep(20);
        expect(tax()).toBe(name);
      });`,
  'node_modules/prices/index.js': `exports.price = () => 'real';`,
  'package.test.js': `${HEAD}
    import { price } from 'prices';
    for (const name of ['a', 'b'])
      test.concurrent('concurrent test ' + name + ' keeps its own patch of a package', async () => {
        patch(price, name);
        const first = price();
        await sleep(20);
        expect([first, price()]).toEqual([name, name]);
      });`,
  'hooks.test.js': `${HEAD}
    for (const hook of ['beforeAll', 'beforeEach', 'afterEach'])
      describe(hook, () => {
        globalThis[hook](() => { patch(tax, hook); tax(); throw new Error('no ' + hook); });
        afterEach(() => void tax());
        test('FAILS in ' + hook, () => {});
        test('FAILS again in ' + hook, () => {});
      });
    describe('skipped', () => { beforeEach(() => void patch(tax, 'skipped')); test.skip('skipped', () => {}); });
    describe('generators', () => {
      beforeEach(function* () { yield sleep(1); patch(tax, 'hook'); });
      test('a generator hook patches for its test', () => expect(tax()).toBe('hook'));
    });
    test.failing('test.failing takes an error of ours', fail);
    test.failing('test.failing takes one that was caught', failQuietly);
    test('no patch is left by hooks that throw', () => expect(tax()).toBe('real'));`,
  'late.test.js': `${HEAD}
    let goOn;
    const told = () => new Promise((resolve) => (goOn = resolve));
    const isUntouched = async () => { goOn(); await sleep(20); expect(tax()).toBe('real'); };
    describe('slow', () => {
      beforeAll(() => told().then(() => patch(tax, 'late')), 5);
      test('FAILS under a slow hook', () => {});
    });
    test('a hook that timed out patches no later test', isUntouched);
    test('FAILS, and throws later', (done) => void told().then(() => setTimeout(() => patch(tax, 'late'))), 5);
    test('a refused patch in a timer fails no later test', isUntouched);
    test('FAILS, and rejects later', (done) => void told().then(() => patch(tax, 'late')), 5);
    test('a refused patch in a promise fails no later test', isUntouched);`,
  'faulty.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
    handleTestEvent({ name }, state) {
      if (name === 'run_start') this.handleTestEvent({ name: 'test_start' }, state);
    }
  };`,
  'faulty.test.js': `/** @jest-environment ./faulty.js */\ntest('tests go on after a fault', () => {});`,
};

export function jestCircusCases(where = () => ({})) {
  test('a suite that uses nothing of megaspy has the same outcomes, stacks and output', () => {
    const app = jestProject(
      '{}',
      { ...WITHOUT_MEGASPY, 'off.config.js': 'module.exports = {};' },
      where(),
    );
    const [on, off] = ['jest', 'off'].map((name) => {
      const { report, status, output } = app.jest(['-c', `${name}.config.js`, '--ci', '-i']);
      const files = report.testResults
        .toSorted((a, b) => a.name.localeCompare(b.name))
        .map(({ status, message, assertionResults }) => ({
          status,
          message,
          tests: assertionResults.map((each) => [each.title, each.status, each.failureMessages]),
        }));
      // Whether a stack ends in Node's own frame depends on the timing.
      const text = JSON.stringify(files, null, 1).replace(/\\n +at [^\\]*\(node:[^\\"]*/g, '');
      return { status, files: JSON.parse(text), log: /hello\s+(at .*\s+)+/.exec(output)[0] };
    });
    expect(off.files.flatMap((file) => file.tests)).toHaveLength(32);
    expect(on).toEqual(off);
  });

  describe('with patches', () => {
    let result;
    beforeAll(() => void (result = jestProject('{}', WITH_MEGASPY, where()).jest(['-i'])));

    test.each([
      'a retry with {} starts clean',
      'a retry with {"retryImmediately":true,"waitBeforeRetry":5} starts clean',
      'a retry with {"entireDescribe":true} starts clean',
      'concurrent generator a keeps its own patch',
      'concurrent generator b keeps its own patch',
      'concurrent test a keeps its own patch of a package',
      'concurrent test b keeps its own patch of a package',
      'a generator hook patches for its test',
      'test.failing takes an error of ours',
      'test.failing takes one that was caught',
      'no patch is left by hooks that throw',
      'a hook that timed out patches no later test',
      'a refused patch in a timer fails no later test',
      'a refused patch in a promise fails no later test',
      'tests go on after a fault',
    ])('%s', (title) => expect(result.tests[title]).toEqual({ status: 'passed', messages: [] }));

    test('a retry does not forget a caught error of a concurrent test', () =>
      expect(result.tests['FAILS on each try, though the error is caught'].messages).toEqual([
        expect.stringContaining('pay'),
      ]));

    test('the error of a beforeAll, which its tests share, gathers no reports', () => {
      const [message] = result.tests['FAILS again in beforeAll'].messages;
      expect(message).toContain('no beforeAll');
      expect(message).not.toContain("This test's");
    });

    test.each(['beforeEach', 'afterEach'])(
      'a test that fails in %s shows no report but its own',
      (hook) => {
        const [message] = result.tests[`FAILS again in ${hook}`].messages;
        expect(message).toContain(`no ${hook}`);
        expect(message.match(/This test's/g)).toHaveLength(1);
      },
    );

    test('a refused patch adds no error to the test that timed out', () => {
      for (const title of ['FAILS, and throws later', 'FAILS, and rejects later'])
        expect(result.tests[title].messages).toEqual([expect.stringContaining('Exceeded timeout')]);
    });

    test('a fault of the adapter fails its file, and names megaspy', () =>
      expect(result.report.testResults.find(({ name }) => name.includes('faulty'))).toMatchObject({
        status: 'failed',
        message: expect.stringContaining('megaspy failed inside its adapter for Jest'),
      }));
  });
}
