import { describe, expect, test } from 'vitest';
import { VARIANTS } from '../../support/variants.js';
import {
  causesIn,
  expectLinesFound,
  expectOrder,
  expectOutcomes,
  failedIn,
  kindsOfState,
  MODES,
  outcomesOf,
  SNAPSHOTS,
  trial,
  VITEST,
} from './vitest-jest-runs.js';

const vitest = (files, config = {}) =>
  trial(
    {
      'vitest.config.js': `export default ${JSON.stringify({ cacheDir: 'node_modules/.vite', test: { globals: true, ...config } })};`,
      ...files,
    },
    [VITEST],
  );

describe.runIf(VARIANTS)('megaspy why under Vitest', () => {
  test.each([['--pool=forks'], ['--pool=vmThreads']])(
    'counts the steps that leave each kind of state, with %s',
    (flag) => {
      expectLinesFound(vitest(kindsOfState('vi')), [flag]);
    },
  );

  test("counts them beside megaspy's plugin, and the project's own runner and serializer", () => {
    const made = vitest({
      ...kindsOfState('vi'),
      'vitest.config.js': `
        import megaspy from 'megaspy/plugin';
        export default {
          plugins: [megaspy()],
          test: { globals: true, pool: 'threads', runner: './runner.ts', snapshotSerializers: ['./print.ts'] },
        };`,
      'print.ts': `export default { test: (): boolean => false, serialize: () => '' };`,
      'runner.ts': `
        import { writeFileSync } from 'node:fs';
        import { TestRunner } from 'vitest';
        export default class extends TestRunner {
          onAfterRunFiles(): void {
            writeFileSync('log', 'theirs');
          }
        }`,
    });
    expectLinesFound(made);
    expect(made.read('log')).toBe('theirs');
  });

  test('counts them in a module that a test requires, in a fixture, and in the DOM', () => {
    const made = vitest(
      {
        'list.cjs': `
        exports.items = [];
        exports.add = () => {
          exports.items.push(1); // guilty
        };`,
        'a.test.js': `
        const list = require('./list.cjs');
        const withPage = test.extend({
          page: async ({}, use) => {
            await use(document);
            document.title = 'left'; // guilty
          },
        });
        withPage('adds', ({ page }) => list.add());
        test('list', () => expect(list.items).toEqual([]));
        test('title', () => expect(document.title).toBe(''));`,
      },
      { environment: 'jsdom' },
    );
    expectLinesFound(made, [], ['list', 'title']);
  });

  test("puts a suite's clean-up down to the suite, so that a cut there leaves later tests to run", () => {
    const made = vitest({
      'a.test.js': `
        const left = [];
        describe('suite', () => {
          aroundAll(async (run) => {
            await run();
            left.push('around'); // guilty
          });
          beforeAll(() => () => {
            left.push('returned'); // guilty
          });
          test('first', () => {});
        });
        test('second', () => expect(left).toEqual([]));`,
    });
    const steps = made.guiltySteps(made.run({ trace: 'steps' }));
    expect(steps.map(({ activity }) => [activity.kind, activity.owner])).toEqual([
      ['callback', 'a.test.js#1'],
      ['afterAll', 'a.test.js#1'],
    ]);
    const cut = made.run({ cut: { step: steps[1].address, side: 'after', lasts: 0 } });
    expect(cut.all('cut')).toHaveLength(1);
    expect(failedIn(cut)).toEqual(['second']);
  });

  test('loads a shared module anew where it was cut short for an earlier file', () => {
    const made = vitest(
      {
        'list.js': 'export const items = []; // guilty',
        'a.test.js': `import { items } from './list.js';\nitems.push(1);\ntest('a', () => {});`,
        'b.test.js': `import { items } from './list.js';\ntest('b', () => expect(items).toEqual([]));`,
      },
      { isolate: false },
    );
    const only = ['a.test.js#0', 'b.test.js#1'];
    const traced = made.run({ only, trace: 'steps' });
    expect(outcomesOf(traced)).toEqual(['b: failed']);
    const [{ address }] = made.guiltySteps(traced);
    const cut = made.run({ only, cut: { step: address, side: 'before', lasts: 0 } });
    expect(outcomesOf(cut)).toEqual(['b: passed']);
  });

  test('tells what became of each test, past --bail', () => {
    expectOutcomes(vitest(MODES), ['--bail=1', '--allowOnly']);
  });

  test('tells of tests that skip themselves, pass when retried, or may not be focused', () => {
    const run = vitest(
      {
        'a.test.js': `
        let tries = 0;
        test('skips', ({ skip }) => skip());
        test('retried', { retry: 1 }, () => expect(tries++).toBe(1));
        test.fails('meant to fail', () => expect(1).toBe(2));`,
        'b.test.js': `test.only('focused', () => {});`,
      },
      { allowOnly: false },
    ).run();
    expect(outcomesOf(run).sort()).toEqual([
      'focused: failed',
      'meant to fail: passed',
      'retried: passed',
    ]);
    expect(run.outcomeOf('b.test.js#1').message).toContain('.only');
  });

  test('runs the chosen tests in the given order, whatever the flags say', () => {
    expectOrder(vitest(MODES), [
      '--sequence.shuffle.tests',
      '--sequence.shuffle.files',
      '--shard=2/2',
      '--allowOnly',
    ]);
  });

  test('tells apart the projects that run one file, and orders them', () => {
    const projects = ['one', 'two'].map((name) => ({
      test: { name, globals: true, env: { NAME: name } },
    }));
    const made = vitest(
      { 'a.test.js': `test('name', () => expect(process.env.NAME).toBe('one'));` },
      { projects },
    );
    const { tests } = made.run({ only: ['a.test.js@two#1', 'a.test.js@one#1'] });
    expect(tests.map(({ place, outcome }) => [place, outcome === 'passed'])).toEqual([
      ['a.test.js@two#1', false],
      ['a.test.js@one#1', true],
    ]);
  });

  test('leaves type tests out of an experiment', () => {
    const typecheck = { enabled: true, include: ['a.test.ts'], checker: './missing' };
    const run = vitest(
      { 'a.test.ts': `test('a', () => {});`, 'tsconfig.json': '{}' },
      { typecheck },
    ).run({ only: ['a.test.ts#1'] });
    expect(outcomesOf(run)).toEqual(['a: passed']);
    expect(run.ending.status, run.output).toBe(0);
  });

  test('writes no snapshot, coverage or report, and does not watch', () => {
    const made = vitest(SNAPSHOTS, { coverage: { enabled: true, reportOnFailure: true } });
    const before = made.contents();
    const flags =
      'watch --coverage --coverage.provider=v8 --reporter junit --reporter=json --outputFile=report -u';
    expect(failedIn(made.run({}, flags.split(' ')))).toEqual(['wrong']);
    expect(made.contents()).toEqual(before);
  });

  test('neither reads nor fills the caches while it counts steps', () => {
    const experimental = { fsModuleCache: true, fsModuleCachePath: 'node_modules/.modules' };
    const made = vitest(
      { 'a.test.js': `test('a', () => {\n  void 0; // guilty\n});` },
      { experimental },
    );
    made.run();
    const before = made.contents('node_modules/.modules');
    expect(Object.values(before).join()).toContain('void 0');
    expect(made.guiltySteps(made.run({ trace: 'steps' }))).toHaveLength(1);
    expect(made.contents('node_modules/.modules')).toEqual(before);
    expect(Object.keys(made.contents('node_modules')).join()).not.toContain('results.json');
  });

  test('tells of a file that does not compile', () => {
    const { unloaded } = vitest({
      'a.test.ts': 'test(]',
      'b.test.ts': `test('b', () => {});`,
    }).run();
    expect(unloaded.map(({ file }) => file)).toEqual(['a.test.ts']);
  });

  test('finds the line in another file that shares its modules, from "npm test"', () => {
    const made = vitest({
      'package.json':
        '{ "type": "module", "scripts": { "test": "vitest --no-isolate --maxWorkers=1" } }',
      'cart.ts': `export const coupons: string[] = [];\nexport function apply(code: string) {\n  coupons.push(code);\n}`,
      'a.test.ts': `
        import { apply } from './cart';
        // The longer file runs first, so this one is given a comment of some length.
        test('applies', () => apply('TEA'));`,
      'b.test.ts': `import { coupons } from './cart';\ntest('empty', () => expect(coupons).toEqual([]));`,
    });
    const result = made.why('--json');
    expect(causesIn(result)).toEqual([['empty', 'polluted', ['applies', 'cart.ts:3', true]]]);
    expect(result.status).toBe(1);
  });
});
