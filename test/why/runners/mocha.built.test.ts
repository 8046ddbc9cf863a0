import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { endings, experiments, KINDS } from '../../support/experiments.js';
import { ROOT } from '../../support/project.js';
import { VARIANTS } from '../../support/variants.js';

const MOCHA = join(ROOT, 'node_modules/mocha/bin/mocha.js');
const EMPTY = "it('is empty', () => assert.equal(items.length, 0));";
const FILLS = "describe('a', () => { it('fills', () => { add('tea'); }); });";

/** The test files start with the two lines that load the store. */
function mocha(tests, flags = [], { kind = KINDS.cjs, others = {} } = {}) {
  const files = Object.entries(tests).map(([name, text]) => [name, `${kind.top}\n${text}`]);
  return experiments({ ...kind.files, ...others, ...Object.fromEntries(files) }, [
    MOCHA,
    '--timeout=60000',
    ...flags,
    ...Object.keys(tests),
  ]);
}

describe.runIf(VARIANTS)('choosing tests', () => {
  test('takes the chosen files and tests in their order, past --bail', () => {
    const { run } = mocha(
      {
        'a.js': `suite('s', () => { test('one', () => {}); test('two', () => assert(false)); test('three', () => {}); });`,
        'b.js': `suite('t', () => { test('four', () => {}); });`,
        'c.js': `suite('u', () => { test('five', () => {}); });`,
      },
      [],
      { others: { '.mocharc.json': '{ "ui": "tdd", "bail": true }' } },
    );
    const chosen = run({ only: ['b.js#1.1', 'a.js#1.2', 'a.js#1.1'] });
    expect(endings(chosen)).toEqual([
      't > four: passed',
      's > two: AssertionError',
      's > one: passed',
    ]);
    expect(chosen.all('load').map(({ file }) => file)).toEqual(['b.js', 'a.js']);
  });

  test('chooses among tests with .only', () => {
    const { run } = mocha({
      'a.js': `describe('s', () => { it('no', () => {}); it.only('one', () => {}); it.only('two', () => {}); });`,
    });
    expect(run().tests.map(({ place }) => place)).toEqual(['a.js#1.2', 'a.js#1.3']);
    expect(endings(run({ only: ['a.js#1.3'] }))).toEqual(['s > two: passed']);
  });

  test('always loads --file, root hooks and a file that declares no tests', () => {
    const { run } = mocha(
      {
        '_helper.js': 'before(() => { globalThis.second = first; });',
        'a.js': "it('has all', () => assert(second && third));",
      },
      ['--file=first.js', '--require=./hooks.js'],
      {
        others: {
          'first.js': "globalThis.first = true; it('is set up', () => {});",
          'hooks.js': 'exports.mochaHooks = { beforeEach() { globalThis.third = true; } };',
        },
      },
    );
    expect(endings(run({ only: ['a.js#1'] }))).toEqual(['has all: passed']);
  });

  test("keeps a file's root hooks to itself under --parallel", () => {
    const { proveLine } = mocha(
      { 'a.js': `beforeEach(() => { items.length = 0; });\n${FILLS}`, 'b.js': EMPTY },
      ['--parallel', '--jobs=2'],
    );
    expect(proveLine(['a.js#1.1', 'b.js#1'], 'store.js:3')).toBe('body a.js#1.1');
  });

  test('waits for the tests under --delay', () => {
    const { run } = mocha(
      { 'a.js': "setTimeout(() => { it('one', () => {}); it('two', () => {}); run(); }, 20);" },
      ['--delay'],
    );
    expect(endings(run({ only: ['a.js#2'] }))).toEqual(['two: passed']);
  });
});

describe.runIf(VARIANTS)('outcomes', () => {
  test('tells how each test ended', () => {
    const { run } = mocha({
      'a.js': `describe('s', () => {
          let tries = 0;
          it('retries', function () { this.retries(2); assert(++tries > 1); });
          it('skips', function () { this.skip(); });
          it('is pending');
          it('calls back', (done) => setImmediate(done, new RangeError()));
          it('throws late', (done) => setImmediate(() => { throw new URIError(); }));
        });
        describe('first', () => { before(() => null.a); it.skip('no'); it('hook', () => {}); });
        describe('each', () => { afterEach(() => null.a); it('hook', () => {}); });
        describe('last', () => { after(() => null.a); it('no', () => {}); it('hook', () => {}); });
        describe('hook', function () {
          before(() => { this.addTest(this.tests[0].clone()); });
          it('adds', () => {});
        });
        describe('process', () => { it('exits', () => process.exit(0)); });`,
    });
    expect(endings(run())).toEqual([
      's > retries: passed',
      's > calls back: RangeError',
      's > throws late: URIError',
      'first > hook: TypeError',
      'each > hook: TypeError',
      'last > no: passed',
      'last > hook: TypeError',
      'hook > adds: passed',
      'process > exits: Crash',
    ]);
  });

  test('ends a run that an interval keeps open, but not before its teardown has ended', () => {
    const teardown = `exports.mochaGlobalTeardown = () =>
      new Promise((resolve) => setTimeout(resolve, 2500)).then(() => console.log('torn down'));`;
    const { run } = mocha(
      { 'a.js': "it('ticks', () => { setInterval(() => {}, 1000); assert(false); });" },
      ['--require=./end.js'],
      { others: { 'end.js': teardown } },
    );
    expect(run()).toMatchObject({
      ending: { status: 1 },
      output: expect.stringContaining('torn down'),
    });
  });
});

describe.runIf(VARIANTS)('lines', () => {
  const VICTIM = `describe('b', () => { ${EMPTY} });`;

  test.each([
    ['ES modules', 'mjs', [], {}],
    ['TypeScript through tsx', 'ts', ['--import=tsx'], { 'package.json': '{ "type": "module" }' }],
    ['megaspy/mocha', 'cjs', ['--require=./node_modules/megaspy/dist/runners/mocha.js'], {}],
  ])('cuts at a line with %s', (_, ending, flags, others) => {
    const kind = KINDS[ending];
    const [a, b] = [`a.${ending}`, `b.${ending}`];
    const { proveLine } = mocha({ [a]: FILLS, [b]: VICTIM }, flags, { kind, others });
    expect(proveLine([`${a}#1.1`, `${b}#1.1`], kind.line)).toBe(`body ${a}#1.1`);
  });

  test.each([
    ['beforeAll a.js#1', "before((done) => { add('tea'); done(); }); it('a', () => {});"],
    ['afterEach a.js#1.1', "afterEach(() => { add('tea'); }); it('a', () => {});"],
    ['body a.js#1.1', "it('a', (done) => { setTimeout(() => { add('tea'); done(); }); });"],
    ['load a.js#0', "it('a', () => {}); add('tea');"],
  ])('cuts at a line in %s', (activity, text) => {
    const { proveLine } = mocha({ 'a.js': `describe('a', () => { ${text} });`, 'b.js': VICTIM });
    expect(proveLine(['a.js#1.1', 'b.js#1.1'], 'store.js:3')).toBe(activity);
  });

  test.each([
    ['before', 'beforeAll'],
    ['beforeEach', 'beforeEach'],
  ])("puts %s at a later file's top down to that file", (hook, kind) => {
    const { proveLine } = mocha({
      'a.js': VICTIM,
      'b.js': `${hook}(() => { add('tea'); }); it('b', () => {});`,
    });
    expect(proveLine(['a.js#0', 'b.js#0', 'a.js#1.1'], 'store.js:3')).toBe(`${kind} b.js#0`);
  });
});

describe.runIf(VARIANTS)('the whole command', () => {
  test('finds fake timers that were left on', () => {
    const { why } = mocha({
      'a.js': `it('is harmless', () => { add('tea'); });
        it('stops the clock', () => {
          require('sinon').useFakeTimers();
          assert.equal(Date.now(), 0);
        });
        it('knows the date', () => assert(Date.now() > 0));`,
    });
    expect(JSON.parse(why('--json').stdout).findings).toMatchObject([
      {
        verdict: 'polluted',
        causes: [{ name: 'stops the clock', site: { file: 'a.js', line: 5 }, proved: true }],
      },
    ]);
  });

  test('names the module that does not compile', () => {
    const { why } = mocha({ 'a.mjs': EMPTY }, [], {
      kind: KINDS.mjs,
      others: { 'store.mjs': '\nexport const = 1;' },
    });
    expect(why()).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/a\.mjs does not compile[^]*SyntaxError[^]*store\.mjs:2/),
    });
  });

  test('names a file of --require that does not compile', () => {
    const { why } = mocha({ 'a.js': EMPTY }, ['--require=./bad.js'], {
      others: { 'bad.js': 'const = 1;' },
    });
    expect(why()).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/bad\.js:1[^]*SyntaxError/),
    });
  });

  test('says that there are no tests', () => {
    expect(mocha({ 'a.js': '' }).why()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('ran no tests'),
    });
  });
});
