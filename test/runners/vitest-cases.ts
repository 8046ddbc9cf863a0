// Run on the checkout's Vitest by `npm test`, and on each supported version from the packed package.
import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';
import { BREAKS_ADAPTER } from '../support/runners.js';
import { describeTogether } from '../support/together.js';

const BY_NAME = `
  import megaspy from 'megaspy/plugin';
  import { BaseSequencer } from 'vitest/node';
  class ByName extends BaseSequencer {
    sort = (files) => files.sort((a, b) => a.moduleId.localeCompare(b.moduleId));
  }
  export default { plugins: [megaspy()], test: { globals: true, isolate: false, maxWorkers: 1, sequence: { sequencer: ByName } } };`;

export function vitestCases(where = () => ({})) {
  const app = (files, config = {}) =>
    project({ 'vitest.config.js': WITH_PLUGIN({ globals: true, ...config }), ...files }, where());
  const passes = ({ failed, passed, output, status }, count) =>
    expect([failed, passed, status], output).toEqual([[], count, 0]);

  describeTogether(
    'with the default config',
    (files) => app(files).vitest(),
    (add) => {
      add(
        'a fixture ends before its test does, also under aroundEach',
        {
          'a.test.js': `
          import { Mega, mock } from 'megaspy';
          import { aroundEach, test as base } from 'vitest';
          const send = mock.fn();
          const test = base.extend({ check: [async ({}, use) => { await use(); Mega(send).verifyNoOtherCalls(); }, { auto: true }] });
          aroundEach((run) => run());
          test('unverified', () => void send('lost'));
          test('verified', () => { send(); Mega(send).verify().once(); });`,
        },
        ({ tests }) => {
          expect(tests.unverified.messages).toEqual([
            expect.stringMatching(/no check or verify\(\) matched.*'lost'/s),
          ]);
          expect(tests.verified.status).toBe('passed');
        },
      );

      add(
        'what is known to be out of reach is a warning',
        {
          'lib.js': `export const SECONDS = 2, MS = SECONDS * 1000;
      export const load = () => {};
      export const frozen = Object.freeze({ load }), set = new Set([load]);
              export const { now } = Date;`,
          'a.test.js': `
      import { mock, patch } from 'megaspy';
      import { load, SECONDS } from './lib.js';
      const shared = mock({ n: 1 });
      test('warns', async () => {
        patch(load);
        patch(SECONDS, 0);
                patch(Date.now, 0);
        Object.freeze(shared);
        await new Promise(setImmediate);
      });`,
        },
        ({ output, status, folder }) => {
          expect(status).toBe(0);
          expect(output).toContain(
            `patch(load) does not reach the copy held by frozen in ${folder}/lib.js`,
          );
          expect(output).toContain(
            `held by set in ${folder}/lib.js: a Set knows its items by identity`,
          );
          expect(output).toContain(
            `patch(SECONDS) does not change MS, which ${folder}/lib.js computed`,
          );
          expect(output).toContain(`The patch of Date.now does not reach now in ${folder}/lib.js`);
          expect(output).toContain('was frozen or sealed, which cannot be undone');
        },
      );

      add(
        'a file that cannot be transformed is named by the patch that needs it',
        {
          'odd.js': `import { hostname } from 'node:os';\nconst globalThis = 1;\nexport const host = () => hostname();`,
          'a.test.js': `
            import { hostname, tmpdir } from 'node:os';
            import { patch } from 'megaspy';
            import { host } from './odd.js';
            test('refuses', () => {
              expect(() => patch(host)).toThrow(/odd.js.*declares the name globalThis/);
              expect(() => patch(hostname)).toThrow(/odd.js.*declares the name globalThis/);
              expect(patch.active).toEqual([]);
              expect(patch(tmpdir, 'x').value()).toBe('x');
            });`,
        },
        (result) => passes(result, 1),
      );

      add(
        'a required ES module and its imports can be patched',
        {
          'a.test.js': `import { createRequire } from 'node:module';
            import { patch } from 'megaspy';
            const { tax, total } = createRequire(import.meta.url)('./shop.js');
            test('patches', () => { patch(tax, 1); expect(total()).toBe(1); });`,
          'shop.js': `export { tax, total } from './tax.js';`,
          'tax.js': `export const tax = () => 0;\nexport const total = () => tax();`,
        },
        (result) => passes(result, 1),
      );

      add(
        'a check that a test returns fails it, under any name',
        {
          'fixtures.js': `import { test } from 'vitest';\nexport const shopTest = test.extend({ n: 1 });`,
          'a.test.js': `
          import { Mega, mock } from 'megaspy';
          import { shopTest } from './fixtures.js';
          const f = mock.fn();
          const run = (_, body) => body();
          test('block', () => { return Mega(f).notCalled(); });
          shopTest('fixture', async function () { await 0; if (f) return f && Mega(f).notCalled(); });
          shopTest.each([1])('each', () => Mega(f).notCalled());
          test('not a test', () => expect(run('title', () => Mega(f).notCalled())).toBe(true));`,
        },
        ({ failed, passed }) => {
          expect([failed, passed]).toEqual([['block', 'fixture', 'each'], 1]);
        },
      );

      add(
        'a project that never uses megaspy gets its own code frame',
        {
          'a.test.js': `test('fails', () => {\n  expect(vi.fn()).toHaveBeenCalledWith(2);\n});`,
        },
        ({ output }) => {
          expect(output).toMatch(/❯ case\d+\/a.test.js:2:19\n.*\n +2\| +expect\(vi.fn/);
          expect(output).not.toContain('megaspy/dist');
        },
      );

      add(
        'it sees none of our code where Vitest makes the error',
        { 'a.test.js': `test.fails('passes', () => {});` },
        ({ output, failed }) => {
          expect([failed, output.includes('megaspy/dist')], output).toEqual([['passes'], false]);
        },
      );

      add(
        'it keeps its results',
        {
          'lib.js': `export const one = 1;`,
          'barrel.js': `import * as lib from './lib.js';\nexport * as lib from './lib.js';\nexport const two = lib.one + 1;`,
          'dep.js': `export const a = () => 0, b = a;`,
          'exports.test.js': `import { lib, two } from './barrel.js';\ntest('a namespace', () => expect([lib.one, two]).toEqual([1, 2]));`,
          'this.test.js': `
            import { a } from './dep.js';
            vi.mock('./dep.js', () => ({ a() { return this.b(); }, b: () => 1 }));
            test('this', () => expect(a()).toBe(1));`,
          'promises.test.js': `
            const early = Promise.resolve();
            test.concurrent.for([1, 2])('promises %i', async (_, { expect }) => {
              await early;
              expect({ job: Promise.resolve() }).toEqual({ job: early });
              expect(Object.getOwnPropertySymbols({ ...new Promise(() => {}), ...early })).toEqual([]);
            });`,
        },
        (result) => passes(result, 4),
      );
    },
  );

  describe('lifetimes', () => {
    test("a file's fixture, a worker's and a helper's stubs last as long as those do", () => {
      const file = (name, rest) => `
        import { Mega, patch } from 'megaspy';
        import { db, state, test } from './helper.js';
        const before = [state.file, db.get()];
        Mega(db.get).returns('${name}');
        test('${name} starts clean', () => expect([...before, db.url]).toEqual(['real', 'stubbed', 'written']));
        ${rest}`;
      const uses = `
        for (const n of [1, 2]) test('sees both ' + n, ({ ofFile, ofWorker }) => {
          expect([state.file, state.worker, state.test]).toEqual(['patched', 'patched', 'real']);
          patch(state.test, 'patched');
        });`;
      passes(
        app({
          'vitest.config.js': BY_NAME,
          'helper.js': `
            import { Mega, mock, patch } from 'megaspy';
            import { test as base } from 'vitest';
            export const state = { file: 'real', worker: 'real', test: 'real' };
            export const db = mock();
            Mega(db.get).returns('stubbed');
            db.url = 'written';
            export const test = base
              .extend('ofFile', { scope: 'file' }, async () => { await 0; patch(state.file, 'patched'); })
              .extend('ofWorker', { scope: 'worker' }, () => void patch(state.worker, 'patched'));`,
          'a.test.js': file('a', uses),
          'b.test.js': file(
            'b',
            `test('the worker keeps its own', () => expect(state.worker).toBe('patched'));`,
          ),
        }).vitest(),
        5,
      );
    });

    test.each([{ unstubEnvs: true, unstubGlobals: true }, {}])(
      'stubEnv, stubGlobal and a patch end in any order, with %o',
      (config) => {
        const restore = config.unstubEnvs
          ? ''
          : 'afterEach(() => { vi.unstubAllEnvs(); vi.unstubAllGlobals(); });';
        passes(
          app(
            {
              'a.test.js': `
              import { patch } from 'megaspy';
              process.env.SHOP = globalThis.shop = 'real';
              const seen = () => [process.env.SHOP, globalThis.shop];
              const theirs = (value) => { vi.stubEnv('SHOP', value); vi.stubGlobal('shop', value); };
              const ours = (value) => { patch(process.env.SHOP, value); patch(globalThis.shop, value); };
              ${restore}
              beforeEach(() => expect(seen()).toEqual(['real', 'real']));
              for (const order of [[theirs, ours], [ours, theirs], [theirs, ours, theirs]]) {
                for (const values of ['abc', ['a', 'real', 'a']]) test('in order', () => {
                  order.forEach((put, i) => { put(values[i]); expect(seen()).toEqual([values[i], values[i]]); });
                });
              }
              test('unstubbing leaves the patch', () => {
                theirs('a'); ours('b'); vi.unstubAllEnvs(); vi.unstubAllGlobals();
                expect(seen()).toEqual(['b', 'b']);
              });
              test('ends clean', () => {});`,
            },
            config,
          ).vitest(),
          8,
        );
      },
    );

    const USES = `import { patch } from 'megaspy';\nconst state = { n: 0 };\ntest('patches', () => void patch(state.n, 1));`;

    test('hooks that are not in force are an error that names the version', () => {
      const { output, status } = app(
        {
          'break.js': `import { TestRunner } from 'vitest';\nTestRunner.getSuiteHooks = () => ({ aroundEach: [], aroundAll: [] });`,
          'a.test.js': USES,
        },
        { setupFiles: ['./break.js'] },
      ).vitest();
      expect([status, output]).toEqual([
        1,
        expect.stringMatching(/cannot undo patches .* under Vitest \d+\.\d+.*Update megaspy/),
      ]);
    });

    test('a fault inside the adapter fails the run with our name, even where a retry passes', () => {
      const { passed, status, output } = app({
        'a.test.js': `import 'megaspy';\n${BREAKS_ADAPTER}
          test('breaks', { retry: 1 }, ({ task }) => { if (task.result.retryCount === 0) breakAdapter(); });
          test('goes on', () => {});`,
      }).vitest();
      expect([passed, status], output).toEqual([2, 1]);
      expect(output).toMatch(/megaspy failed inside its adapter for Vitest.*broken on purpose/);
    });

    test('a setup file that got lost is an error', () => {
      const { tests } = app({
        'vitest.config.js': `import megaspy from 'megaspy/plugin';
          const lose = { name: 'lose', enforce: 'post', configureVitest: ({ project }) => void (project.config.setupFiles = []) };
          export default { plugins: [{ ...megaspy(), configResolved: undefined }, lose], test: { globals: true } };`,
        'a.test.js': USES,
      }).vitest();
      expect(tests.patches.messages[0]).toMatch(/under Vitest \d+\.\d+.*setup file did not run/);
    });
  });

  describe('patches', () => {
    test('one plugin serves projects with different roots, and globs keep their escapes', () => {
      const files = (root) => ({
        [`${root}/src/(shop)/a.js`]: `export const A = 1;`,
        [`${root}/a.test.js`]: `import { patch } from 'megaspy';\nimport { A } from './src/(shop)/a.js';
          test('${root}', () => expect((patch(A, 2), A)).toBe(2));`,
      });
      passes(
        app({
          ...files('one'),
          ...files('two'),
          'vitest.config.js': String.raw`import megaspy from 'megaspy/plugin';
            const plugin = megaspy({ include: 'src/\\(shop\\)/**' });
            export default { test: { projects: ['one', 'two'].map((name) =>
              ({ root: import.meta.dirname + '/' + name, plugins: [plugin], test: { name, globals: true } })) } };`,
        }).vitest(),
        2,
      );
    });

    test('Vue and Svelte files see patches, and can be patched', () =>
      passes(
        app({
          'vitest.config.js': `import { svelte } from '@sveltejs/vite-plugin-svelte';
            import vue from '@vitejs/plugin-vue';
            import megaspy from 'megaspy/plugin';
            export default { plugins: [megaspy(), vue(), svelte()], test: { globals: true } };`,
          'Host.vue': `<script setup>\nimport { hostname } from 'node:os';\n</script>\n<template><b>{{ hostname() }}</b></template>\n<style scoped>b { color: red }</style>`,
          'Page.vue': `<script setup>\nimport Host from './Host.vue';\n</script>\n<template><Host /></template>`,
          'Host.svelte': `<script>\nimport { hostname } from 'node:os';\n</script>\n<b>{hostname()}</b>`,
          'Page.svelte': `<script>\nimport Host from './Host.svelte';\n</script>\n<Host />`,
          'state.svelte.js': `export const counter = $state({ n: 1 });\nexport const read = () => counter.n;`,
          'a.test.js': `
            import { hostname } from 'node:os';
            import { patch } from 'megaspy';
            import { render } from 'svelte/server';
            import { createSSRApp, h } from 'vue';
            import { renderToString } from 'vue/server-renderer';
            import SvelteHost from './Host.svelte';
            import VueHost from './Host.vue';
            import SveltePage from './Page.svelte';
            import VuePage from './Page.vue';
            import { counter, read } from './state.svelte.js';
            const both = async () => [await renderToString(createSSRApp(VuePage)), render(SveltePage).body];
            test('imports', async () => {
              patch(hostname, 'tea-shop');
              expect(await both()).toEqual(Array(2).fill(expect.stringContaining('tea-shop')));
            });
            test('components', async () => {
              patch(VueHost, { render: () => h('i', 'fake') });
              const host = patch(SvelteHost);
              expect([(await both())[0], host.callCount]).toEqual(['<i>fake</i>', 1]);
            });
            test('a module of runes', () => expect((patch(counter, { n: 2 }), read())).toBe(2));`,
        }).vitest(),
        3,
      ));
  });

  describe('a project that never uses megaspy', () => {
    test('loads the setup file in jsdom from outside its root', () => {
      const { folder, vitest } = app({
        'sub/package.json': '{ "type": "module", "workspaces": [] }',
        'sub/vitest.config.js': WITH_PLUGIN({ globals: true, environment: 'jsdom' }),
        'sub/a.test.js': `test('runs', () => expect(document.title).toBe(''));`,
      });
      passes(vitest(['--root', 'sub']), 1);
      if (where().home) return;
      mkdirSync(join(folder, 'linked'));
      renameSync(join(folder, 'node_modules/megaspy'), join(folder, 'linked/megaspy'));
      symlinkSync(join(folder, 'linked/megaspy'), join(folder, 'node_modules/megaspy'));
      passes(vitest(['--root', 'sub']), 1);
    });

    test('lets go of modules after vi.resetModules()', () =>
      passes(
        app(
          {
            'big.js': `export const rows = new Array(1000).fill(0);`,
            'a.test.js': `
              const refs = [];
              for (let i = 0; i < 30; i++) test('loads', async () => {
                vi.resetModules();
                refs.push(new WeakRef((await import('./big.js')).rows));
              });
              test('collects', async () => {
                await new Promise((done) => setTimeout(done));
                gc();
                expect(refs.filter((ref) => ref.deref()).length).toBeLessThan(4);
              });`,
          },
          { execArgv: ['--expose-gc'] },
        ).vitest(),
        31,
      ));
  });
}
