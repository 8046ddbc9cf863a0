// Run on the checkout's Mocha by `npm test`, and on each supported version from the packed package.
import { describe, expect, test } from 'vitest';
import { project } from '../support/project.js';
import { BREAKS_ADAPTER } from '../support/runners.js';

const HEAD = `const assert = require('node:assert');\nconst { Mega, patch } = require('megaspy');\nconst lib = require('./lib.cjs');\n`;
const REAL = `it('has the real one', () => assert.equal(lib.tax(), 1));`;

export function mochaCases(where = () => ({})) {
  const app = (files) => project({ 'lib.cjs': 'exports.tax = () => 1;', ...files }, where());

  describe.each([[[]], [['--parallel', '--jobs=2']]])('with the flags %j', (flags) => {
    test('a skipped suite between two others ends nothing', () => {
      const { failed, passed, status, output } = app({
        'a.cjs': `describe('first', () => { it('passes', () => {}); });
          describe.skip('skipped', () => { it('waits', () => {}); describe('inner', () => { it('too'); }); });
          describe('last', () => { it('fails', () => { throw new Error('on purpose'); }); });`,
      }).mocha([...flags, 'a.cjs']);
      expect([failed, passed, status], output).toEqual([['fails'], 1, 1]);
    });

    test('a fault inside the adapter fails the run with our name, and the other tests run', () => {
      const { passed, status, output } = app({
        'a.cjs': `require('megaspy');\n${BREAKS_ADAPTER}it('breaks', () => breakAdapter());\nit('goes on', () => {});`,
      }).mocha([...flags, 'a.cjs']);
      expect([passed, status], output).toEqual([2, 1]);
      expect(output).toMatch(/megaspy failed inside its adapter for Mocha.*broken on purpose/);
    });
  });

  test.each([
    ['after', 'before'],
    ['afterEach', 'beforeEach'],
    ['before', 'before'],
    ['beforeEach', 'beforeEach'],
  ])('where %s throws, what %s patched ends all the same', (throwing, patching) => {
    const { output } = app({
      'a.cjs': `${HEAD}describe('first', () => {
          ${patching}(() => void patch(lib.tax, 0));
          ${throwing}(() => { throw new Error('on purpose'); });
          describe('inner', () => { it('runs', () => {}); });
        });
        describe('next', () => { ${REAL} });`,
    }).mocha(['a.cjs']);
    expect(output).toMatch(/✔ has the real one.* 1 failing/s);
  });

  test('a root hook from a module that was required before ours ends with its test', () => {
    const { passed, status, output } = app({
      'hooks.cjs': `const { patch } = require('megaspy');
        exports.mochaHooks = { beforeEach() { if (this.currentTest.title === 'patched') patch.object(require('./lib.cjs'), 'tax', 0); } };`,
      'a.cjs': `${HEAD}it('patched', () => assert.equal(lib.tax(), 0));\n${REAL}`,
    }).mocha(['a.cjs'], {}, ['--require', './hooks.cjs']);
    expect([passed, status], output).toEqual([2, 0]);
  });

  test("a file's top-level patch ends also where a filter leaves it no test", () => {
    const filtered = `${HEAD}patch(lib.tax, 0);\nit('left out', () => {});`;
    const files = { 'z.cjs': HEAD + REAL, 'y.cjs': HEAD + REAL };
    for (const name of 'abcd') files[`${name}.cjs`] = filtered;
    const { passed, status, output } = app(files).mocha([
      ...['--parallel', '--jobs=2', '--grep=real'],
      ...Object.keys(files).sort(),
    ]);
    expect([passed, status], output).toEqual([2, 0]);
  });

  test('a callback that patches after its test timed out fails no other test', () => {
    const { failed, passed, output } = app({
      'a.cjs': `${HEAD}let isWanted = false, hasTried = false;
        it('times out', function (done) {
          this.timeout(5);
          const timer = setInterval(() => { if (isWanted) { clearInterval(timer); hasTried = true; patch(lib.tax, 0); done(); } }, 1);
        });
        it('waits', async () => {
          isWanted = true;
          while (!hasTried) await new Promise(setImmediate);
          assert.equal(lib.tax(), 1);
        });`,
    }).mocha(['a.cjs']);
    expect([failed, passed], output).toEqual([['times out'], 1]);
    expect(output).toContain('MegaspyWarning: This set-up comes from times out, which timed out');
  });
}
