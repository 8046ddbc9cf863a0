import { describe, expect, test } from 'vitest';
import { endings, experiments, KINDS } from '../../support/experiments.js';
import { VARIANTS } from '../../support/variants.js';

const NODE = parseInt(process.versions.node);
const SHARED = ['--test', `--${NODE < 24 ? 'experimental-' : ''}test-isolation=none`];
const NAMES = '{ describe, it, before, after, beforeEach, afterEach, mock }';
const EMPTY = "it('is empty', () => assert.equal(items.length, 0));";
const FILLS = "it('fills', () => { add('tea'); });";

/** The test files start with two lines, which load the store and `node:test`. */
function nodeTest(tests, flags = ['--test'], { kind = KINDS.cjs, others = {}, script } = {}) {
  const names =
    kind === KINDS.cjs
      ? `const ${NAMES} = require('node:test');`
      : `import ${NAMES} from 'node:test';`;
  const files = Object.entries(tests).map(([name, text]) => [name, `${kind.top}${names}\n${text}`]);
  return experiments({ ...kind.files, ...others, ...Object.fromEntries(files) }, [
    ...flags,
    ...(script ? [script] : Object.keys(tests)),
  ]);
}

describe.runIf(VARIANTS)('choosing tests', () => {
  const FILES = {
    'a.js': `it('one', () => {});
      describe('s', () => { it('two', () => {}); it('no', () => {}); it('three', () => {}); });
      describe('no', () => { before(() => process.exit(1)); it('no', () => {}); });`,
    'b.js': "it('four', () => {});",
    'c.js': "it('no', () => {});",
  };
  const RUN = "require('node:test').run({ files: ['a.js', 'b.js', 'c.js'] }).resume();";

  test.each([
    ['node --test', ['--test'], {}],
    ['run()', [], { script: 'run', others: { 'run.js': RUN } }],
    ...(NODE >= 22 ? [['one process', SHARED, {}]] : []),
  ])('takes the chosen files and tests in their order, with %s', (_, flags, options) => {
    const { run } = nodeTest(FILES, flags, options);
    const chosen = run({ only: ['b.js#1', 'a.js#2.3', 'a.js#2.1', 'a.js#1'] });
    expect(endings(chosen), chosen.output).toEqual([
      'four: passed',
      's > three: passed',
      's > two: passed',
      'one: passed',
    ]);
    expect(chosen.units.has('c.js#0')).toBe(false);
    expect(chosen.ending.status).toBe(0);
  });

  test('chooses among subtests, and gives the last test all of its own', () => {
    const { run } = nodeTest({
      'a.js':
        "it('p', async (t) => { await t.test('one', () => {}); await t.test('two', () => {}); });",
    });
    expect(endings(run({ only: ['a.js#1.2'] }))).toEqual(['p: passed', 'p > two: passed']);
    expect(endings(run({ only: ['a.js#1'] }))).toHaveLength(3);
  });

  test.each(['--test-only', '--test-name-pattern=yes'])('keeps places under %s', (flag) => {
    const { run } = nodeTest(
      { 'a.js': "it('no', () => {}); it.only('yes', () => {}); it.only('yes too', () => {});" },
      ['--test', flag],
    );
    expect(run().tests.map(({ place }) => place)).toEqual(['a.js#2', 'a.js#3']);
    expect(endings(run({ only: ['a.js#3'] }))).toEqual(['yes too: passed']);
  });
});

describe.runIf(VARIANTS)('outcomes', () => {
  test('tells how each test of a plain script ended', () => {
    const { run } = nodeTest(
      {
        'a.js': `it('skips', (t) => t.skip());
          it.todo('is to do', () => null.a);
          it('calls back', (t, done) => { setImmediate(done, new RangeError()); });
          it('throws late', (t, done) => { setImmediate(() => { throw new URIError(); }); });
          it('parent', (t) => t.test('child', () => null.a));
          describe('first', () => { before(() => null.a); it.skip('no'); it('hook', () => {}); });
          describe('each', () => { afterEach(() => null.a); it('hook', () => {}); });
          describe('last', () => { after(() => null.a); it('no', () => {}); it('hook', () => {}); });
          it('exits', () => process.exit(0));`,
      },
      [],
    );
    const whole = run();
    expect(whole.all('runner')).toMatchObject([{ name: 'node:test' }]);
    expect(endings(whole)).toEqual([
      'calls back: RangeError',
      'throws late: URIError',
      'parent: passed',
      'parent > child: TypeError',
      'first > hook: TypeError',
      'each > hook: TypeError',
      'last > no: passed',
      'last > hook: TypeError',
      'exits: Crash',
    ]);
  });

  test("puts a failure of the file's last hook down to the last test", () => {
    const { run } = nodeTest(
      { 'a.js': "after(() => null.a); it('one', () => {}); it('two', () => {});" },
      [],
    );
    expect(endings(run())).toEqual(['one: passed', 'two: TypeError']);
  });

  test('ends a file that an interval keeps open, but not while it is still loading', () => {
    const { run } = nodeTest(
      {
        'a.mjs': `await it('ticks', () => { setInterval(() => {}, 1000); });
          await new Promise((resolve) => setTimeout(resolve, 2500));
          it('is late', () => {});`,
      },
      ['--test'],
      { kind: KINDS.mjs },
    );
    const whole = run();
    expect(endings(whole)).toEqual(['ticks: passed', 'is late: passed']);
    expect(whole.ending.status).toBe(0);
  });
});

describe.runIf(VARIANTS)('lines', () => {
  const AS_MODULE = { 'package.json': '{ "type": "module" }' };

  test.each([
    ['a plain ES module', 'mjs', [], {}],
    ['TypeScript through tsx', 'ts', ['--import=tsx', '--test'], {}],
    ['megaspy/register', 'mjs', ['--import=megaspy/register', '--test'], {}],
    ...(NODE >= 22 ? [["Node's own TypeScript", 'ts', ['--test'], AS_MODULE]] : []),
  ])('cuts at a line with %s', (_, ending, flags, others) => {
    const [kind, file] = [KINDS[ending], `a.${ending}`];
    const { proveLine } = nodeTest({ [file]: FILLS + EMPTY }, flags, { kind, others });
    expect(proveLine([`${file}#1`, `${file}#2`], kind.line)).toBe(`body ${file}#1`);
  });

  test.each([
    ['beforeAll a.js#1', "before((t, done) => { add('tea'); done(); }); it('a', () => {});"],
    ['afterEach a.js#1.1', "afterEach(() => { add('tea'); }); it('a', () => {});"],
    ['afterAll a.js#1.1', "it('a', (t) => t.after(() => { add('tea'); }));"],
  ])('cuts at a line in %s', (activity, text) => {
    const { proveLine } = nodeTest({ 'a.js': `describe('a', () => { ${text} }); ${EMPTY}` }, []);
    expect(proveLine(['a.js#1.1', 'a.js#2'], 'store.js:3')).toBe(activity);
  });

  test.runIf(NODE >= 22).each([[[]], [['--import=megaspy/register']]])(
    "cuts at a later file's top where files share a process, with %j",
    (flags) => {
      const { proveLine } = nodeTest({ 'a.js': EMPTY, 'b.js': "add('tea');" }, [
        ...flags,
        ...SHARED,
      ]);
      expect(proveLine(['a.js#0', 'b.js#0', 'a.js#1'], 'store.js:3')).toBe('load b.js#0');
    },
  );
});

describe.runIf(VARIANTS)('the whole command', () => {
  test('finds mock timers that were left on', () => {
    const { why } = nodeTest({
      'a.js': `it('is harmless', (t) => { t.mock.method(Date, 'now', () => 0); });
        it('stops the clock', () => {
          mock.timers.enable();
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

  test('finds one subtest that breaks another, in a plain script', () => {
    const { why } = nodeTest(
      {
        'a.js': `it('p', async (t) => {
      await t.test('fills', () => { add('tea'); });
      await t.test('is empty', () => {
        assert.equal(items.length, 0);
      });
    });`,
      },
      [],
    );
    expect(JSON.parse(why('--json').stdout).findings).toMatchObject([
      { verdict: 'polluted', causes: [{ site: { file: 'store.js', line: 3 }, proved: true }] },
    ]);
  });

  test.each([[['--test']], ...(NODE >= 22 ? [[SHARED]] : [])])(
    'names the module that does not compile, with %j',
    (flags) => {
      const others = { 'store.mjs': '\nexport const = 1;' };
      expect(nodeTest({ 'a.mjs': EMPTY }, flags, { kind: KINDS.mjs, others }).why()).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/a\.mjs does not compile[^]*SyntaxError[^]*store\.mjs:2/),
      });
    },
  );

  test('says that there are no tests', () => {
    expect(nodeTest({ 'a.js': '' }).why()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('ran no tests'),
    });
  });
});
