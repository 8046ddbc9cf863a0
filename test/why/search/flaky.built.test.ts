import { describe, expect, test } from 'vitest';
import { MOCHA, suite } from '../../support/asking-why.js';
import { VARIANTS } from '../../support/variants.js';

/** Chance that these tests can count on: the runs take turns. */
const CHANCE = `
  const fs = require('node:fs');
  if (require('node:worker_threads').isMainThread) fs.appendFileSync('turns', '.');
  const turn = fs.readFileSync('turns').length;
  globalThis.noise = turn % 3;
  Math.random = () => (turn % 2 ? 0.75 : 0.25);`;

const flaky = (text) =>
  suite(
    { 'node_modules/chance.js': CHANCE, 'test/a.js': text },
    MOCHA.toSpliced(1, 0, '--require=chance'),
  );

describe.runIf(VARIANTS)('flaky', () => {
  test('the branch at which the runs part is named, and not an earlier one that does no harm', () => {
    const project = flaky(`
      it('innocent', () => { globalThis.leak = 1; });
      it('rolls', () => {
        let price = 1;
        if (noise) price = 1;
        const roll = Math.random();
        if (roll < 0.5) {
          price = 0;
        }
        assert(price);
      });`);
    const { told, findings } = project.why('--repeat', '5');
    expect(told).toEqual([['rolls', 'flaky', 'if (roll < 0.5) {']]);
    expect(project.shell(findings[0].reproduce).status).toBe(1);
  });

  test('a test that fails by turns is flaky without --repeat, and the report shows both ways', () => {
    const { stdout } = flaky(`
      it('innocent', () => { globalThis.leak = 1; });
      it('rolls', () => {
        const roll = Math.random();
        const price = roll > 0.5 ? 0 : 1;
        assert(price);
      });`).report();
    expect(stdout.replace(/See it[^]*/, '')).toMatchInlineSnapshot(`
      "✗ rolls   flaky: passes and fails with the same tests before it
        test/a.js: AssertionError: The expression evaluated to a falsy value

        It failed in 4 of 8 runs.
        The runs part at  test/a.js:5   const price = roll > 0.5 ? 0 : 1;
        Both ran
          test/a.js:4   const roll = Math.random();
          test/a.js:5   const price = roll > 0.5 ? 0 : 1;
        A failing run
          drew 0.75 from Math.random() at test/a.js:4
          found the condition true
          test/a.js:6   assert(price);
        A passing run
          drew 0.25 from Math.random() at test/a.js:4
          found the condition false
          test/a.js:6   assert(price);

        "
    `);
  });

  test('a draw from node:crypto counts as chance, also through a named import', () => {
    const project = suite({
      'test/a.mjs': `
        import { randomInt } from 'node:crypto';
        import fs from 'node:fs';
        const turn = (fs.appendFileSync('turns', '.'), fs.readFileSync('turns').length);
        it('draws', () => {
          const side = randomInt(turn % 2, (turn % 2) + 1);
          assert.equal(side, 0);
        });`,
    });
    expect(project.report().stdout).toContain('drew 1 from crypto.randomInt() at test/a.mjs:6');
  });

  test('a race is named by the line that comes too early', () => {
    const { stdout } = flaky(`
      const after = (time) => new Promise((done) => setTimeout(done, time));
      it('races', async () => {
        let saved = false;
        let read;
        const save = after(Math.random() * 400).then(() => {
          saved = true;
        });
        const load = after(200).then(() => {
          read = saved;
        });
        await Promise.all([save, load]);
        assert(read);
      });`).report('--repeat', '5');
    expect(stdout).toMatch(/The runs part at {2}test\/a.js:\d+ +read = saved;\n +It is a race/);
  });

  test('where only a value differs, the line that drew it is named', () => {
    const { told } = flaky(`
      it('draws', () => {
        const roll = Math.random();
        assert(roll > 0.5);
      });`).why('--repeat', '5');
    expect(told).toEqual([['draws', 'flaky', 'const roll = Math.random();']]);
  });
});
