// Run on this Node by `npm test`, and on each supported version from the packed package.
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { BREAKS_ADAPTER, nodeTestResult } from '../support/runners.js';
import { withVariants } from '../support/variants.js';

const HEAD = `import assert from 'node:assert/strict';\nimport { mock, test } from 'node:test';\nimport { Mega, patch } from 'megaspy';\n`;

export function nodeCases(major, where = () => ({})) {
  const run = (files, flags = []) =>
    nodeTestResult(
      project(files, where()).node([
        ...flags,
        '--import',
        'megaspy/register',
        '--test-reporter=tap',
        Object.keys(files)[0],
      ]),
    );
  const passes = ({ failed, passed, output }, count) =>
    expect([failed, passed], output).toEqual([[], count]);

  test("t.before lasts for its test, and the file's own mocks end in any order", () =>
    passes(
      run({
        'a.test.js': `${HEAD}
          const state = { n: 0, get: () => 'real' };
          const real = Object.freeze({ ...state });
          test('parent', async (t) => {
            t.before(async () => { await new Promise(setImmediate); patch(state.n, 1); });
            for (const title of ['one', 'two']) await t.test(title, () => assert.equal(state.n, 1));
          });
          test('fakes', () => { patch(state.get, 'ours'); mock.method(state, 'get'); });
          test('after', () => { mock.restoreAll(); assert.deepEqual(state, { ...real }); });`,
      }),
      5,
    ));

  test("the file's top level and its helper keep what they set up after an await", () =>
    passes(
      run({
        'a.test.js': `${HEAD}
          import { setTimeout } from 'node:timers/promises';
          const state = { n: 0 };
          const stubbed = async () => assert.equal((await import('./helper.js')).load(), 'stub');
          test('first', () => stubbed().then(() => setTimeout(200)));
          await setTimeout(5);
          patch(state.n, 1);
          test('second', () => (assert.equal(state.n, 1), stubbed()));
          await test('third', async (t) => {
            const send = patch(atob, '');
            await t.test('sends', async () => { await setTimeout(1); atob(''); patch(state.n, 2); });
            assert.equal(state.n, 1);
            assert.throws(() => send.notCalled(), /a subtest made some/);
          });`,
        'helper.js': `import { Mega, mock } from 'megaspy';
          async function make() { await 0; const fn = mock.fn(); Mega(fn).returns('stub'); return fn; }
          export const load = await make();`,
      }),
      4,
    ));

  test('a check that a subtest returns fails it', () => {
    const { failed } = run({
      'a.test.js': `${HEAD}test('parent', (t) => t.test('child', (t) => Mega(patch(atob)).called()));`,
    });
    expect(failed).toEqual(['child', 'parent']);
  });

  test('a required ES module and its imports can be patched', () =>
    passes(
      run({
        'a.test.js': `${HEAD}
          import { createRequire } from 'node:module';
          import { hostname } from 'node:os';
          const shop = createRequire(import.meta.url)('./shop.js');
          test('patches', () => {
            patch(shop.tax, 1);
            patch(hostname, 'host');
            assert.deepEqual([shop.total(), shop.host()], [1, 'host']);
          });`,
        'shop.js': `export { host } from './host.js';\nexport const tax = () => 0;\nexport const total = () => tax();`,
        'host.js': `import { hostname } from 'node:os';\nexport const host = () => hostname();`,
      }),
      1,
    ));

  test.each(['module', 'commonjs'])(
    'a constant and its default export are one under tsx, as %s',
    (type) =>
      passes(
        run(
          {
            'a.test.ts': `${HEAD}
            import byDefault, { LIMIT, limit } from './limit.ts';
            import { seen } from './user.ts';
            import five from './five.cjs';
            test('by default', () => { patch(byDefault, 7); assert.deepEqual([limit(), ...seen()], [7, 7, 5]); });
            test('by name', () => { patch(LIMIT, 8); assert.deepEqual([limit(), ...seen()], [8, 8, 5]); });
            test('bare', () => { patch(five, 9); assert.deepEqual([five, ...seen()], [9, 3, 9]); });
            test('back', () => assert.deepEqual([five, ...seen()], [5, 3, 5]));`,
            'limit.ts': `export const LIMIT: number = 3;\nexport const limit = () => LIMIT;\nexport default LIMIT;`,
            'user.ts': `import limit from './limit.ts';\nimport five from './five.cjs';\nexport const seen = () => [limit, five];`,
            'package.json': JSON.stringify({ type }),
            'five.cjs': 'module.exports = 5;',
          },
          ['--import', 'tsx'],
        ),
        4,
      ),
  );

  test.runIf(major >= 22)('so can TypeScript that Node transforms', () =>
    passes(
      run(
        {
          'a.test.ts': `${HEAD}
            enum Size { Small }
            const pick = (): Size => Size.Small;
            test('patches', () => {
              assert.equal((patch(pick, 7), pick()), 7);
              assert.equal(Mega(pick).lastCall.site.line, 8);
            });`,
        },
        ['--experimental-transform-types'],
      ),
      1,
    ),
  );

  test("one mock's own restore leaves a patch over it in force", () =>
    passes(
      run({
        'a.test.js': `${HEAD}
          const state = { get: () => 'real' };
          test('restores', (t) => {
            const theirs = t.mock.method(state, 'get', () => 'theirs');
            const ours = patch(state.get, 'ours');
            theirs.mock.restore();
            assert.equal(state.get(), 'ours');
            ours.stop();
            assert.equal(state.get(), 'real');
          });`,
      }),
      1,
    ));

  test.runIf(major >= 22)("with no isolation, a file's patches stay in that file", () => {
    const file = (name) => `${HEAD}
      import { after, before, describe } from 'node:test';
      import { LIMIT, state } from './state.js';
      const atLoad = [LIMIT, state.top];
      patch(LIMIT, '${name}');
      patch(state.top, '${name}');
      before(async () => { await new Promise((done) => setTimeout(done, 20)); patch(state.${name}, 1); });
      const check = () => assert.deepEqual([atLoad, LIMIT, state], [[3, 'real'], '${name}', { top: '${name}', setUp: 1, alpha: 0, gamma: 0, ${name}: 1 }]);
      test('${name}', check);
      describe('suite', () => test('${name} again', check));
      after(() => assert.equal(LIMIT, '${name}'));`;
    const app = project(
      {
        'state.js': `export const LIMIT = 3;\nexport const state = { top: 'real', setUp: 0, alpha: 0, gamma: 0 };`,
        'set-up.js': `import { patch } from 'megaspy';\nimport { state } from './state.js';\npatch(state.setUp, 1);`,
        'a.test.js': file('alpha'),
        'b.test.js': `${HEAD}import { LIMIT } from './state.js';\npatch(LIMIT, 'empty');`,
        'c.test.js': file('gamma'),
      },
      where(),
    );
    const isolation = `--${major === 22 ? 'experimental-' : ''}test-isolation=none`;
    const flags = ['--import=megaspy/register', '--import=./set-up.js', '--test-reporter=tap'];
    const result = nodeTestResult(app.node([...flags, isolation, '--test']));
    expect([result.failed, result.status], result.output).toEqual([[], 0]);
    expect(result.output).toMatch(/ok \d+ - gamma again/);
  });

  test('a fault inside the adapter fails the run with our name, and the other tests run', () => {
    const { failed, passed, status, output } = run({
      'a.test.js': `${HEAD}${BREAKS_ADAPTER}
        test('breaks', () => breakAdapter());
        test('goes on', () => {});`,
    });
    expect([failed, passed, status], output).toEqual([['breaks'], 1, 1]);
    expect(output).toMatch(/megaspy failed inside its adapter for node:test.*broken on purpose/);
  });

  const OURS = 'megaspy/register';
  test.each(
    withVariants(
      [['tsx', OURS]],
      [
        [OURS, 'tsx'],
        ['tsx', './in-loader-thread.mjs', OURS],
        ...(major >= 22 ? [[OURS], ['./in-thread.mjs', OURS], [OURS, './in-thread.mjs']] : []),
      ],
    ).map((imports) => [imports.join(', '), imports]),
  )('each format can be patched with %s', (_, imports) => {
    const app = project({}, { ...where(), copy: { 'test/fixtures/formats': '.' } });
    const flags = [...imports.flatMap((name) => ['--import', name]), '--test-reporter=tap'];
    passes(nodeTestResult(app.node([...flags, 'formats.test.mts'])), 8);
    passes(nodeTestResult(app.node([...flags, 'entry.test.cts'])), 1);
  });

  test('imported CommonJS keeps the whole of require', () =>
    passes(
      run({
        'a.test.js': `${HEAD}import kind from './cache.cjs';
          test('has a cache', () => assert.equal(kind, 'object'));`,
        'cache.cjs': 'module.exports = typeof require.cache;',
      }),
      1,
    ));

  test("a test that counts calls of built-ins sees none of the adapter's", () => {
    const source = `import { test } from 'node:test';
      test('counts', async (t) => {
        const { apply, ownKeys, getOwnPropertyDescriptor } = Reflect;
        let called = '';
        const saved = [Array, Function, Map, Promise, RegExp, Set, String, WeakMap, WeakSet].flatMap(({ name, prototype }) =>
          ownKeys(prototype)
            .filter((key) => key !== 'constructor' && getOwnPropertyDescriptor(prototype, key).writable && typeof prototype[key] === 'function')
            .map((key) => ({ prototype, key, real: prototype[key], label: name + '.' + String(key) + ' ' })));
        for (let i = 0; i < saved.length; i++)
          saved[i].prototype[saved[i].key] = function (...args) {
            if (new Error().stack[found]('/megaspy/dist/')) called += saved[i].label;
            return apply(saved[i].real, this, args);
          };
        t.after(() => {});
        t.beforeEach(() => {});
        await t.test('inner', () => {});
        for (let i = 0; i < saved.length; i++) saved[i].prototype[saved[i].key] = saved[i].real;
        if (called) throw new Error(called);
      });`;
    const includes = `const found = Symbol();\nObject.defineProperty(String.prototype, found, { value: String.prototype.includes });\nError.stackTraceLimit = 2;\n`;
    passes(run({ 'a.test.js': includes + source }), 2);
  });

  test('tests that cannot be seen are an error that names the version', () => {
    const { output } = run(
      {
        'a.test.js': `${HEAD}test('patches', () => void patch(atob));`,
        'blind.cjs': `require('node:async_hooks').createHook = () => ({ enable() {} });`,
      },
      ['--require', './blind.cjs'],
    );
    expect(output).toMatch(/cannot undo patches .* under node:test of Node \d+.*Update megaspy/);
  });
}
