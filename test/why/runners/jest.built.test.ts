import { describe, expect, test } from 'vitest';
import { VARIANTS } from '../../support/variants.js';
import {
  causesIn,
  expectLinesFound,
  expectOrder,
  expectOutcomes,
  failedIn,
  JEST,
  kindsOfState,
  MODES,
  SNAPSHOTS,
  trial,
} from './vitest-jest-runs.js';

const CACHE = { cacheDirectory: '<rootDir>/node_modules/.cache' };
const TYPESCRIPT = {
  'babel.config.json': JSON.stringify({
    presets: [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'],
  }),
};

const jest = (files, config = {}, env = {}) =>
  trial(
    {
      'package.json': '{}',
      'jest.config.cjs': `module.exports = ${JSON.stringify({ ...CACHE, ...config })};`,
      ...files,
    },
    [JEST],
    env,
  );

describe.runIf(VARIANTS)('megaspy why under Jest', () => {
  test('counts the steps that leave each kind of state', () => {
    expectLinesFound(jest({ ...kindsOfState('jest'), ...TYPESCRIPT }));
  });

  test("counts them beside megaspy's preset, and puts none of its code in a cache", () => {
    const made = jest({
      ...kindsOfState('jest'),
      ...TYPESCRIPT,
      'jest.config.cjs': `module.exports = require('megaspy/jest').withMegaspy(${JSON.stringify(CACHE)});`,
    });
    expectLinesFound(made);
    const cached = Object.values(made.contents('node_modules/.cache')).join();
    expect(cached).toContain('class Till');
    expect(cached).not.toContain('__megaspy_why');
  });

  test('counts them in native ES modules', () => {
    const files = {
      'package.json': '{ "type": "module" }',
      'list.js': `export const items = [];\nexport function add() {\n  items.push(1); // guilty\n}`,
      'a.test.js': `
        import { add, items } from './list.js';
        test('adds', () => add());
        test('empty', () => expect(items).toEqual([]));`,
    };
    const made = jest(files, { transform: {} }, { NODE_OPTIONS: '--experimental-vm-modules' });
    expectLinesFound(made, [], ['empty']);
  });

  test('counts them in what setupFiles load, after a file whose globals Jest has emptied', () => {
    const files = {
      'list.js': `exports.items = [];\nexports.add = () => {\n  exports.items.push(1); // guilty\n};`,
      'a.test.js': `test('first', () => {});`,
      'b.test.js': `
        const { add, items } = require('./list');
        test('adds', (done) => void setTimeout(() => done(add())));
        test('empty', () => expect(items).toEqual([]));`,
    };
    const config = { setupFiles: ['./list.js'], testEnvironmentOptions: { globalsCleanup: 'on' } };
    expectLinesFound(jest(files, config), ['--runInBand'], ['empty']);
  });

  test('counts no steps in the helpers that Babel adds for an old target', () => {
    const made = jest({
      'babel.config.json': '{ "presets": ["@babel/preset-env"] }',
      'a.test.js': `test('a', async () => {\n  await 1;\n  expect(1).toBe(1); // guilty\n});`,
    });
    const [{ lineage }] = made.guiltySteps(made.run({ trace: 'steps' }));
    // The test's function, the one that it hands to a helper, and the state machine.
    expect(lineage.filter(({ site }) => site?.kind === 'call').length).toBeLessThanOrEqual(3);
  });

  test('tells what became of each test, in workers and past --bail', () => {
    expectOutcomes(jest(MODES), ['--bail', '--maxWorkers=2']);
  });

  test('runs the chosen tests in the given order, whatever the flags say', () => {
    expectOrder(jest(MODES), ['--randomize', '--seed=1', '--shard=2/2', '--maxWorkers=2']);
  });

  test('tells apart the projects that run one file, with a name or with none', () => {
    const projects = [{}, { globals: { BAD: true } }, { displayName: 'named' }].map((each) => ({
      ...CACHE,
      ...each,
    }));
    const made = jest(
      { 'a.test.js': `test('good', () => expect(globalThis.BAD).toBeUndefined());` },
      { projects },
    );
    const only = ['a.test.js@named#1', 'a.test.js@project-2#1', 'a.test.js#1'];
    const { tests, failed } = made.run({ only });
    expect(tests.map(({ place }) => place)).toEqual(only);
    expect(failed.map(({ place }) => place)).toEqual([only[1]]);
  });

  test('writes no snapshot, coverage or report, and does not watch', () => {
    const writer = `module.exports = function () { require('node:fs').writeFileSync('written', ''); };`;
    const made = jest(
      { ...SNAPSHOTS, 'writer.js': writer },
      { collectCoverage: true, reporters: ['./writer.js'], testResultsProcessor: './writer.js' },
    );
    const before = made.contents();
    expect(failedIn(made.run({}, ['--watch', '--json', '--outputFile=report', '-u']))).toEqual([
      'wrong',
    ]);
    expect(made.contents()).toEqual(before);
  });

  test('keeps its preload from the programs that tests start', () => {
    const made = jest(
      {
        'a.test.js': `test('a', () => {
        const options = require('node:child_process').execSync('echo $NODE_OPTIONS');
        expect([process.env.NODE_OPTIONS, String(options)]).toEqual(['--no-warnings', '--no-warnings\\n']);
      });`,
      },
      {},
      { NODE_OPTIONS: '--no-warnings' },
    );
    expect(made.run().outcomeOf('a.test.js#1')).toBe('passed');
  });

  test('tells of a file that does not compile', () => {
    const { unloaded } = jest({ 'a.test.js': 'test(]', 'b.test.js': `test('b', () => {});` }).run();
    expect(unloaded.map(({ file }) => file)).toEqual(['a.test.js']);
  });

  test('refuses a testRunner other than jest-circus', () => {
    const run = jest({ 'runner.js': '' }, { testRunner: './runner.js' }).run();
    expect(run.all('refused')[0].reason).toContain('Remove testRunner');
  });

  test('finds the line of a one-time stub, from an "npm test" that sets NODE_OPTIONS', () => {
    const made = jest({
      'package.json': '{ "scripts": { "test": "NODE_OPTIONS=--no-warnings jest" } }',
      'a.test.js': `const load = jest.fn(() => 1);
        test('stubs', () => {
          expect.assertions(1);
          load.mockReturnValueOnce(2);
          expect(load).not.toHaveBeenCalled();
        });
        test('loads', () => expect(load()).toBe(1));`,
    });
    const result = made.why('--json');
    expect(causesIn(result)).toEqual([['loads', 'polluted', ['stubs', 'a.test.js:4', true]]]);
    expect(result.status).toBe(1);
  });
});
