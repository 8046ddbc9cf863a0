import { describe, expect, test } from 'vitest';
import { project, WITH_PLUGIN, WITH_SETUP } from '../support/project.js';
import { VARIANTS, withVariants } from '../support/variants.js';

const FIXTURE = { copy: { 'test/fixtures/lifetimes': '.' } };

test.each(
  withVariants(
    [
      ['the setup file', WITH_SETUP()],
      ['both', WITH_PLUGIN({ setupFiles: ['megaspy/vitest'] })],
    ],
    [['the plugin', WITH_PLUGIN()]],
  ),
)('with %s, each try of a test and each suite cleans up after itself', (_, config) => {
  const { failed, passed, tests } = project({ 'vitest.config.js': config }, FIXTURE).vitest();
  expect([failed, passed]).toEqual([['throws', 'times out'], 10]);
  expect(tests.throws.messages).toEqual([expect.stringContaining('on purpose')]);
  expect(tests['times out'].messages).toHaveLength(1);
});

describe('under isolate: false', () => {
  const file = (name, rest) => `
    import { patch } from 'megaspy';
    import { describe, expect, test } from 'vitest';
    import { state } from './state.js';
    const before = [state.value, state.get()];
    patch.object(state, 'value', '${name}');
    describe('body', () => {
      patch.object(state, 'get', '${name}');
      ${rest}
    });`;
  const checks = (name) =>
    file(
      name,
      `test.each([1, 2])('${name} %i', () => {
      expect([before, state.value, state.get(), globalThis.setUp.n]).toEqual([['real', 'real'], '${name}', '${name}', 1]);
    });`,
    );

  test.each(withVariants(['threads'], ['forks']))(
    'what a file patched ends with it, in the %s pool',
    (pool) => {
      const { failed, passed, output } = project(
        {
          'vitest.config.js': `
          import { BaseSequencer } from 'vitest/node';
          class ByName extends BaseSequencer {
            sort = (files) => files.sort((a, b) => a.moduleId.localeCompare(b.moduleId));
          }
          export default { test: {
            isolate: false, maxWorkers: 1, sequence: { sequencer: ByName, setupFiles: 'list' },
            setupFiles: ['./setup.js', 'megaspy/vitest'], exclude: ['tests.test.ts'],
          } };`,
          'setup.js': `import { patch } from 'megaspy'; patch.object(globalThis.setUp ??= { n: 0 }, 'n', 1);`,
          'a.test.js': checks('a'),
          'b.test.js': file('b', `throw new Error('cannot load');`),
          'c.test.js': checks('c'),
          'd.test.js': file('d', `test.skip('skipped', () => {});`),
          'e.test.js': checks('e'),
          'f.test.js': checks('f'),
        },
        FIXTURE,
      ).vitest([`--pool=${pool}`]);
      expect(output).toContain('cannot load');
      expect([failed, passed]).toEqual([[], 8]);
    },
  );
});

if (VARIANTS) {
  test('the heap does not grow over 10,000 tests that make doubles', () => {
    const { output, passed } = project({
      'vitest.config.js': WITH_PLUGIN({ execArgv: ['--expose-gc'], reporters: ['dot'] }),
      'heap.test.js': `
      import { Mega, mock, patch, spy } from 'megaspy';
      import { afterAll, expect, test } from 'vitest';
      const outer = spy({ take() {} });
      function send() {}
      const refs = [];
      for (let i = 0; i < 10_000; i++) test('t' + i, () => {
        const [payload, double] = [new (class Payload {})(), mock(URL)];
        outer.take(payload, double, spy([payload]));
        outer.take;
        Mega(outer.take).when(payload).returns(payload).calledWith(payload) && patch(send, payload);
        send(payload);
        refs.push(new WeakRef(payload), new WeakRef(double));
      });
      afterAll(async () => {
        await new Promise((done) => setTimeout(done));
        gc();
        console.log('alive: ' + refs.filter((ref) => ref.deref()).length);
      });`,
    }).vitest();
    expect(passed).toBe(10_000);
    // The latest test's may be held until the next one starts.
    expect(Number(/alive: (\d+)/.exec(output)[1])).toBeLessThanOrEqual(2);
  });
}

test('a plain script shares one record between two copies, and keeps no double alive', () => {
  const app = project(
    {
      'node_modules/second/package.json': '{ "type": "module", "exports": "./dist/index.js" }',
      'main.js': `
        import * as one from 'megaspy';
        import * as two from 'second';
        const list = one.spy([]);
        const item = {};
        two.Mega(list.join).returns('stubbed');
        list.push(item);
        const owner = { n: 0 };
        one.patch.object(owner, 'n', 1);
        two.patch.stopAll();
        let lost = two.mock(URL);
        lost.toString();
        const ref = new WeakRef(lost);
        lost = undefined;
        await new Promise((done) => setTimeout(done));
        gc();
        console.log(JSON.stringify([
          one.spy !== two.spy, list.join(), two.Mega(list.push).calledWith(one.arg.same(item)),
          two.trace(list).events[0].site.line, owner.n, ref.deref() === undefined,
        ]));`,
    },
    { copy: { 'dist/': 'node_modules/second/dist' } },
  );
  expect(app.node(['--expose-gc', 'main.js']).output.trim()).toBe('[true,"stubbed",true,7,0,true]');
});
