import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { mochaCases } from './mocha-cases.js';

const HEAD = `const assert = require('node:assert');\nconst { Mega, patch } = require('megaspy');\nconst lib = require('./lib.cjs');\n`;
const files = { 'lib.cjs': 'exports.tax = () => 1;' };

test('each try of a CommonJS test starts clean', () => {
  const { passed, status, output } = project({
    ...files,
    'a.cjs': `${HEAD}let tries = 0;
      it('retries', function () { this.retries(1); assert.equal(lib.tax(), 1); patch(lib.tax, 0); assert.equal(tries++, 1); });`,
  }).mocha(['a.cjs']);
  expect([passed, status], output).toEqual([1, 0]);
});

test("a file's top-level patch is refused where it would reach other files", () => {
  const app = project({
    ...files,
    'a.cjs': `${HEAD}patch(lib.tax, 0);\nit('a', () => assert.equal(lib.tax(), 0));`,
    'b.cjs': `${HEAD}it('b', () => assert.equal(lib.tax(), 1));`,
  });
  expect(app.mocha(['a.cjs', 'b.cjs']).output).toContain('a.cjs patches as it loads');
  expect(app.mocha(['--parallel', '--jobs=2', 'a.cjs', 'b.cjs']).passed).toBe(2);
});

test('a barrel that closes over nothing is still known after a collection', () => {
  const { passed, output } = project({
    'rate.cjs': 'module.exports = { RATE: 1 };',
    'barrel.cjs': `module.exports = { ...require('./rate.cjs') };`,
    'a.cjs': `const { patch } = require('megaspy');
      const [rate, barrel] = [require('./rate.cjs'), require('./barrel.cjs')];
      it('patches', async () => {
        await new Promise(setImmediate);
        gc();
        patch(rate.RATE, 2);
        require('node:assert').equal(barrel.RATE, 2);
      });`,
  }).mocha(['--expose-gc', 'a.cjs']);
  expect(passed, output).toBe(1);
});

test('an ES and a CommonJS copy share their state, and an import reaches a CommonJS constant', () => {
  const { passed, output } = project({
    'lib.cjs':
      'const RATE = 1;\nmodule.exports = { RATE, rate: () => RATE };\nexports.RATE = RATE;',
    'a.js': `import assert from 'node:assert';
      import { createRequire } from 'node:module';
      import { Mega, patch } from 'megaspy';
      import lib, { RATE } from './lib.cjs';
      const other = createRequire(import.meta.url)('megaspy');
      it('shares', () => {
        assert.notEqual(other.Mega, Mega);
        const it = other.spy({ n: 0 });
        it.n++;
        patch(RATE, 2);
        assert.deepEqual([Mega(it).changed('n'), other.patch.active.length, RATE, lib.rate()], [true, 1, 2, 2]);
      });`,
  }).mocha(['a.js']);
  expect(passed, output).toBe(1);
});

test('a program that loads Mocha after megaspy gets lifetimes too', () => {
  const { output } = project({
    ...files,
    'a.cjs': `${HEAD}it('patches', () => void patch(lib.tax, 0));
      it('is clean', () => assert.equal(lib.tax(), 1));`,
    'main.js': `const { mochaHooks } = await import('megaspy/mocha');
      const { default: Mocha } = await import('mocha');
      new Mocha({ rootHooks: mochaHooks, timeout: 0 }).addFile('a.cjs').run();`,
  }).node(['main.js']);
  expect(output).toContain('2 passing');
});

mochaCases();
