// The flags and layouts that replace or move what a config says.
import { beforeAll, describe, expect, test } from 'vitest';
import { jestProject } from '../support/runners.js';
import { VARIANTS, withVariants } from '../support/variants.js';

const WITH = `require('megaspy/jest').withMegaspy`;
const TEXT = `module.exports = { process: (text) => ({ code: 'module.exports = ' + JSON.stringify(text) }) };`;
const OPTIONS = `{ exclude: '**/fixed.js', leaks: 'report' }`;

/** Passes only with the transform, the lifetimes and the options all in force. */
const suite = (folder, more = '') => ({
  [`${folder}/tax.js`]: `exports.tax = () => 1;`,
  [`${folder}/fixed.js`]: `const N = 1;\nexports.patchOwn = () => require('megaspy').patch(N, 2);`,
  [`${folder}/a.test.js`]: `/** @jest-environment-options {"url": "http://localhost/shop"} */
    const { patch } = require('megaspy');
    const { tax } = require('./tax.js');
    test('patches', () => expect((patch(tax, 0), tax())).toBe(0));
    test('undoes', () => expect(tax()).toBe(1));
    test('has the options', () => {
      expect(require('./fixed.js').patchOwn).toThrow('Cannot patch');
      expect([process.env.MEGASPY_LEAKS, globalThis.megaspy]).toEqual(['report', undefined]);
      ${more}
    });`,
});

function expectPassed({ status, passed, output }, count = 3) {
  expect([status, passed], output).toEqual([0, count]);
  expect(output).not.toContain('Warning');
}

export function jestConfigCases(where = () => ({})) {
  describe('a flag', () => {
    let app;
    beforeAll(() => {
      const files = { ...suite('app'), 'app/text.js': TEXT, 'app/jest-preset.json': '{}' };
      app = jestProject('{}', { ...files, 'other.js': '' }, where(), OPTIONS);
    });

    test('may replace any other part of the config', () =>
      expectPassed(
        app.jest([
          '--testEnvironmentOptions={"customExportConditions":["node"]}',
          '--globals={}',
          '--rootDir=app',
          '--preset=./jest-preset.json',
          '--transform={"[.]txt$":"./text.js"}',
          '--transformIgnorePatterns=tax',
          '--testRunner=jest-circus/runner',
          '--no-cache',
        ]),
      ));

    test('that replaces jest-circus is refused', () => {
      const { status, output } = app.jest(['--testRunner=./other.js']);
      expect(output).toMatch(/needs Jest's own jest-circus.*other.js/);
      expect(status).toBe(1);
    });
  });

  test('a shared config works under the root, the preset and the transformers of each that extends it', () => {
    const more = `expect(require('./menu.txt')).toBe('tea');`;
    const files = {
      'jest.config.js': `module.exports = { projects: ['<rootDir>/packages/*'] };`,
      'config/jest.base.js': `module.exports = ${WITH}({ preset: 'local', transform: { '[.]txt$': '<rootDir>/text.js' } }, ${OPTIONS});`,
    };
    const own = { a: '', b: `transform: { '[.]txt$': './text.js' }, testEnvironmentOptions: {}` };
    for (const [name, keys] of Object.entries(own))
      Object.assign(files, suite(`packages/${name}`, more), {
        [`packages/${name}/jest.config.js`]: `module.exports = { ...require('../../config/jest.base.js'), rootDir: __dirname, ${keys} };`,
        [`packages/${name}/node_modules/local/jest-preset.json`]: '{}',
        [`packages/${name}/text.js`]: TEXT,
        [`packages/${name}/menu.txt`]: 'tea',
      });
    expectPassed(jestProject('{}', files, where()).jest(['--maxWorkers=2']), 6);
  });

  test('it works as a preset', () => {
    const files = {
      ...suite('app'),
      'jest.config.js': `module.exports = { preset: './shared/jest-preset.js' };`,
      'shared/jest-preset.js': `module.exports = ${WITH}({}, ${OPTIONS});`,
    };
    expectPassed(jestProject('{}', files, where()).jest());
  });

  test("a preset's own runtime is kept", () => {
    const files = {
      ...suite('app', `expect(globalThis.madeBy).toBe('theirs');`),
      'shared/jest-preset.json': '{ "runtime": "<rootDir>/runtime.js" }',
      'runtime.js': `module.exports = class extends require('jest-runtime').default {
        constructor(...args) { super(...args); args[1].global.madeBy = 'theirs'; }
      };`,
    };
    expectPassed(
      jestProject(`{ preset: './shared/jest-preset.json' }`, files, where(), OPTIONS).jest(),
    );
  });

  test('a patch reaches a .mjs file, which has no transformer', () => {
    const files = {
      'tax.mjs': `import { hostname } from 'node:os';
        export const RATE = 2;
        const tax = (n) => n * RATE;
        export const bill = (n) => [tax(n), hostname()];`,
      'a.test.mjs': `import { hostname } from 'node:os';
        import { patch } from 'megaspy';
        import { bill, RATE } from './tax.mjs';
        test('patches', () => {
          patch(RATE, 3);
          patch(hostname, 'shop');
          expect(bill(1)).toEqual([3, 'shop']);
        });
        test('undoes', () => expect(bill(1)).toEqual([2, hostname()]));`,
    };
    const { passed, output } = jestProject(`{ testMatch: ['**/*.test.mjs'] }`, files, where()).jest(
      [],
      { NODE_OPTIONS: '--experimental-vm-modules' },
    );
    expect(passed, output).toBe(2);
  });

  test.each(withVariants([], ['babel', 'v8']))(
    'patches hold under coverage by %s, whose lines stay',
    (provider) => {
      const files = {
        'shop.js': `const { hostname } = require('node:os');
        const RATE = 2;
        const tax = (n) => n * RATE;
        function unused() {
          return 0;
        }
        module.exports = { RATE, tax, unused, bill: () => [tax(1), hostname()] };`,
        'plain.test.js': `test('plain', () => void require('./shop.js').bill());`,
        'patches.test.js': `const { patch } = require('megaspy');
        const { hostname } = require('node:os');
        const { bill, tax } = require('./shop.js');
        test('patches', () => {
          patch(tax, 0);
          patch(hostname, 'shop');
          expect(bill()).toEqual([0, 'shop']);
        });`,
        'off.config.js': 'module.exports = { transform: {} };',
      };
      const app = jestProject('{ transform: {} }', files, where());
      const flags = [
        '--coverage',
        `--coverageProvider=${provider}`,
        '--coverageReporters=lcovonly',
      ];
      const [on, off] = ['jest', 'off'].map((name) => {
        expectPassed(app.jest(['plain', '-c', `${name}.config.js`, ...flags]), 1);
        return app
          .read('coverage/lcov.info')
          .match(/^DA:.*/gm)
          .map((line) => line.endsWith(',0'));
      });
      expect(off).toContain(true);
      expect(on).toEqual(off);
      expectPassed(app.jest(['patches', ...flags]), 1);
    },
  );

  if (VARIANTS) {
    test('an edited file is transformed anew, and a cached one keeps its lines', () => {
      const source = (n) => `import { patch } from 'megaspy';\nconst N = 1;
      test('FAILS', () => { patch(N, ${n}); throw new Error('saw ' + N); });`;
      const app = jestProject('{}', { 'a.test.js': source(2), 'edited.js': source(3) }, where());
      const message = () => app.jest().tests.FAILS.messages[0];
      expect(message()).toMatch(/saw 2.*a.test.js:3:48/s);
      expect(message()).toMatch(/saw 2.*a.test.js:3:48/s);
      app.rename('edited.js', 'a.test.js');
      expect(message()).toContain('saw 3');
    });
  }
}
