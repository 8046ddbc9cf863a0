// Single experiments under Vitest and Jest, each through a plan folder of its own.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readLines } from '../../../src/why/runs/lines.js';
import { Run } from '../../../src/why/runs/run.js';
import { Trace } from '../../../src/why/runs/trace.js';
import { expect } from 'vitest';
import { project, ROOT } from '../../support/project.js';

export const VITEST = join(ROOT, 'node_modules/vitest/vitest.mjs');
export const JEST = join(ROOT, 'node_modules/jest/bin/jest.js');

/** `command` is what follows `node`. */
export function trial(files, command, env = {}, options = {}) {
  const made = project(files, options);
  const dist = join(made.folder, 'node_modules/megaspy/dist/why');
  const preload = `--require ${JSON.stringify(join(dist, 'preload.cjs'))}`;

  function run(experiment = {}, flags = []) {
    const folder = mkdtempSync(join(made.folder, 'node_modules/.run-'));
    const kept = join(folder, 'kept');
    mkdirSync(kept);
    const added = { NODE_OPTIONS: preload, PATH: '/none' };
    const plan = { ...experiment, root: made.folder, kept, hidden: [], added };
    writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
    const { status, output } = made.node([...command, ...flags], {
      ...env,
      MEGASPY_WHY: folder,
      NODE_OPTIONS: `${preload} ${env.NODE_OPTIONS ?? ''}`,
    });
    const events = readLines(join(folder, 'events'));
    return new Run(events, { status, wasKilled: false }, output, new Trace(folder));
  }

  /** With the project's `npm test`. */
  const why = (...flags) => made.node([join(dist, 'megaspy.js'), 'why', ...flags]);

  /** The text of each file in a folder, but for those of packages. */
  function contents(name = '.') {
    const top = join(made.folder, name);
    const paths = readdirSync(top, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(top, join(entry.parentPath, entry.name)))
      .filter((path) => !path.startsWith('node_modules'));
    return Object.fromEntries(paths.map((path) => [path, readFileSync(join(top, path), 'utf8')]));
  }

  /** The last steps at the lines that end in `// guilty`. */
  function guiltySteps({ trace }) {
    return Object.entries(files).flatMap(([name, text]) =>
      text.split('\n').flatMap((line, i) => {
        if (!line.endsWith('// guilty')) return [];
        const isThere = ({ step: { site } }) =>
          site?.kind === 'statement' &&
          site.file === join(made.folder, name) &&
          site.line === i + 1;
        const steps = trace.moments.filter(isThere).map(({ step }) => step);
        const outermost = steps.filter(
          (step) => !steps.some((each) => step.lineage.indexOf(each) > 0),
        );
        if (steps.length === 0) throw new Error(`No step was counted at ${name}:${i + 1}`);
        return outermost.at(-1);
      }),
    );
  }

  return { ...made, run, why, contents, guiltySteps };
}

/** Each test that began, in order, with what became of it. */
export const outcomesOf = ({ tests }) =>
  tests.map(
    ({ titles, outcome }) => `${titles.join(' ')}: ${outcome === 'passed' ? outcome : 'failed'}`,
  );

export const failedIn = ({ failed }) => failed.map(({ titles }) => titles.join(' '));

/** Progress follows it in the output. */
const jsonIn = ({ output }) => JSON.parse(/^\{$.*?^\}/ms.exec(output)[0]);

/** A suite for each kind of state, in which the second test fails after the first. `api` is `vi` or `jest`. */
export const kindsOfState = (api, head = '') => ({
  'node_modules/counter/package.json': '{ "main": "index.js" }',
  'node_modules/counter/index.js': 'let n = 0; exports.add = () => n++; exports.count = () => n;',
  'src/mail.ts': `export const send = (): string => 'sent';`,
  'src/shop.ts': `
    interface Priced {
      price: number;
    }
    export class Till {
      #sum = 0;
      add(item: Priced): void {
        this.#sum += item.price; // guilty
      }
      get sum(): number {
        return this.#sum;
      }
    }
    export const till = new Till();
    export const ids = (() => {
      let last = 0;
      return {
        async next(): Promise<void> {
          await null;
          last++; // guilty
        },
        last: () => last,
      };
    })();`,
  'state.test.ts': `${head}
    import counter from 'counter';
    import { send } from './src/mail';
    import { ids, till } from './src/shop';
    ${api}.mock('./src/mail', () => ({ send: ${api}.fn(() => 'mocked') }));
    const seen: string[] = [];
    const load = ${api}.fn((): number => 1);
    const pair = (name: string, first: any, second: any) =>
      describe(name, () => {
        test('first', first);
        test('second', second);
      });
    pair('one-time stub', () => {
      load.mockReturnValueOnce(2); // guilty
    }, () => expect(load()).toBe(1));
    pair('factory', () => {
      (send as any).mockReturnValue('lost'); // guilty
    }, () => expect(send()).toBe('mocked'));
    pair('spy', () => {
      ${api}.spyOn(Math, 'hypot').mockReturnValue(0); // guilty
    }, () => expect(Math.hypot(3, 4)).toBe(5));
    pair('private', () => till.add({ price: 1 }), () => expect(till.sum).toBe(0));
    pair('closure', () => ids.next(), () => expect(ids.last()).toBe(0));
    pair('package', () => {
      counter.add(); // guilty
    }, () => expect(counter.count()).toBe(0));
    pair('environment', () => {
      process.env.SHOP = 'shut'; // guilty
    }, () => expect(process.env.SHOP).toBeUndefined());
    pair('late', () => {
      setTimeout(() => {
        seen.push('late'); // guilty
      }, 5);
    }, async () => {
      await new Promise((resolve) => setTimeout(resolve, 30));
      expect(seen).not.toContain('late');
    });
    describe('hook', () => {
      describe('inner', () => {
        afterAll(() => {
          seen.push('hook'); // guilty
        });
        test('first', () => {});
      });
      test('second', () => expect(seen).not.toContain('hook'));
    });
    pair('timers', () => {
      ${api}.useFakeTimers({ now: 0 }); // guilty
    }, () => expect(Date.now()).toBeGreaterThan(0));`,
});

const VICTIMS = [
  ...['one-time stub', 'factory', 'spy', 'private', 'closure'],
  ...['package', 'environment', 'late', 'hook', 'timers'],
].map((kind) => `${kind} second`);

/** Each victim fails while steps are counted, and passes without the steps at the guilty lines. */
export function expectLinesFound(made, flags = [], victims = VICTIMS) {
  const traced = made.run({ trace: 'steps' }, flags);
  expect(failedIn(traced), traced.output).toEqual(victims);
  const only = traced.tests.map(({ place }) => place);
  const omit = made.guiltySteps(traced).map(({ address }) => address);
  const mended = made.run({ only, omit }, flags);
  expect(failedIn(mended), mended.output).toEqual([]);
  expect(mended.tests).toHaveLength(only.length);
}

/** Tests of every mode, and hooks that fail. `log` has what ran. */
export const MODES = {
  'a.test.js': `
    const log = (text) => process.getBuiltinModule('node:fs').appendFileSync('log', text + ' ');
    describe('outer', () => {
      beforeAll(() => log('outer'));
      test.each([1, 2])('same', (n) => log('same' + n));
      test.skip('skipped', () => log('skipped'));
      test.todo('planned');
    });
    describe('other', () => {
      beforeAll(() => log('other'));
      test('plain', () => log('plain'));
    });
    test('last', () => log('last'));`,
  'b.test.js': `
    describe('before', () => {
      beforeAll(() => { throw new Error('before all'); });
      test('one', () => {});
    });
    describe('after', () => {
      afterAll(() => { throw new Error('after all'); });
      test('two', () => {});
    });
    test('counted', () => { expect.assertions(1); });`,
  'c.test.js': `
    test('left out', () => {});
    test.only('focused', () => {});`,
};

export function expectOutcomes(made, flags) {
  expect(outcomesOf(made.run({}, flags)).sort()).toEqual([
    'after two: failed',
    'before one: failed',
    'counted: failed',
    'focused: passed',
    'last: passed',
    'other plain: passed',
    'outer same: passed',
    'outer same: passed',
  ]);
}

export function expectOrder(made, flags) {
  const only = ['c.test.js#2', 'a.test.js#3', 'a.test.js#1.2', 'a.test.js#1.1'];
  const run = made.run({ only }, flags);
  expect(run.tests.map(({ place }) => place)).toEqual(only);
  expect(run.outcomeOf('b.test.js#0')).toBeUndefined();
  expect(made.read('log')).toBe('last outer same2 same1 ');
  expect(run.ending.status).toBe(0);
}

/** Snapshots that are new, wrong and no longer used. */
export const SNAPSHOTS = {
  'a.test.js': `
    test('new', () => expect(1).toMatchSnapshot());
    test('inline', () => expect(1).toMatchInlineSnapshot());
    test('wrong', () => expect(1).toMatchInlineSnapshot('2'));`,
  '__snapshots__/gone.test.js.snap': '',
};

export const causesIn = (result) =>
  jsonIn(result).findings.map(({ test, verdict, causes }) => [
    test.name,
    verdict,
    ...causes.map(({ name, site, proved }) => [name, `${site?.file}:${site?.line}`, proved]),
  ]);
