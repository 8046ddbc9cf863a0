// Tests that pass or fail by what ran before them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { suite } from '../../support/asking-why.js';
import { VARIANTS } from '../../support/variants.js';
import { VITEST } from '../runners/vitest-jest-runs.js';

const STATE = `module.exports = { list: [] };`;
const HEAD = `const state = require('../state.js');`;
const one = (text, others = {}) =>
  suite({ 'state.js': STATE, 'test/a.js': `${HEAD}\n${text}`, ...others });

test('the report names the test and the line, and its command shows the failure', () => {
  const project = one(
    `
    describe('coupons', () => {
      it('leaks harmlessly', () => { state.other = 1; });
      it('applies', () => {
        require('../coupons.js').apply('TEA');
      });
    });
    describe('cart', () => {
      it('is empty', () => assert.equal(state.list.length, 0));
    });`,
    {
      'coupons.js': `const { list } = require('./state.js');\nexports.apply = (code) => {\n  list.push({ code });\n};`,
    },
  );
  const { stdout, status } = project.report();
  expect(stdout.replace(/See it[^]*/, '')).toMatchInlineSnapshot(`
    "✗ cart › is empty   polluted: passes alone, fails after others
      test/a.js: AssertionError: 1 == 0

      It is broken by  coupons › applies   (test/a.js:5)
      at  coupons.js:3   list.push({ code });
          called from test/a.js:6

      Stopped before that line, the later test passes; stopped after it, it fails.
      Left changed: list[0]: undefined → { code: 'TEA' }

      "
  `);
  expect(status).toBe(1);
  const replayed = project.shell(/See it: (.*)/.exec(stdout)[1]);
  expect([replayed.status, replayed.stdout]).toEqual([
    1,
    expect.stringMatching(/1 passing.*\n.*1 failing/),
  ]);
  expect(replayed.stdout).not.toContain('harmlessly');
});

describe.runIf(VARIANTS)('polluted', () => {
  test('two tests together are named in their order, each with its line', () => {
    const { told } = one(`
      it('first', () => { state.a = 1; });
      it('between', () => { state.c = 1; });
      it('second', () => { state.b = 1; });
      it('victim', () => assert(!(state.a && state.b)));`).why();
    expect(told).toEqual([
      [
        'victim',
        'polluted',
        expect.stringMatching(/^first: .*state.a = 1; }\);$/),
        expect.stringMatching(/^second: .*state.b = 1; }\);$/),
      ],
    ]);
  });

  test.each([
    ['vitest', 'concurrent: true', 'task.name', [VITEST, 'run']],
    ['node:test', 'concurrency: true', 'name', ['--test']],
  ])(
    'under %s, a hook belongs to its own test among concurrent ones',
    (from, option, name, args) => {
      const text = `
      import assert from 'node:assert';
      import { afterEach, describe, it } from '${from}';
      let isDirty = false;
      const wait = (time) => new Promise((done) => setTimeout(done, time));
      describe('both', { ${option} }, () => {
        afterEach((context) => {
          if (context.${name} === 'guilty')
            isDirty = true;
        });
        it('guilty', () => wait(20));
        it('victim', async () => {
          for (let i = 0; i < 20; i++) await wait(20);
          assert(!isDirty);
        });
      });`;
      expect(
        suite({ 'a.test.mjs': text, 'vitest.config.mjs': 'export default {};' }, [
          'node',
          ...args,
        ]).why().told,
      ).toEqual([['both › victim', 'polluted', 'both › guilty: isDirty = true;']]);
    },
  );

  test.each([
    ['fetch', `(path) => fetch(url + path).then((reply) => reply.text())`],
    ['node:http', `(path) => new Promise((done) => http.get(url + path, done)).then(text)`],
  ])('a request by %s is followed into the server that a hook has started', (_, get) => {
    const { told } = one(`
      const [http, { text }] = [require('node:http'), require('node:stream/consumers')];
      const get = ${get};
      let url;
      const server = http.createServer(({ url: path }, reply) => {
        try {
          if (path === '/add')
            state.list.push(1);
        } finally {
          reply.end(String(state.list.length));
        }
      });
      before((done) => { server.listen(0, '127.0.0.1', done); });
      before(() => { url = 'http://127.0.0.1:' + server.address().port; });
      after(() => { server.close().closeAllConnections(); });
      it('guilty', async () => {
        await get('/count');
        await get('/add');
      });
      it('victim', async () => assert.equal(await get('/count'), '0'));`).why();
    expect(told).toEqual([['victim', 'polluted', 'guilty: state.list.push(1);']]);
  });

  test('no line is named where every cut keeps the later file from loading', () => {
    const { findings } = suite({
      'plugin.mjs': `export const name = 'plugin';\nglobalThis.isOn = true;`,
      'test/a.mjs': `import '../plugin.mjs';\nit('first', () => {});`,
      'test/b.mjs': `
        const { isOn } = globalThis;
        await import('../plugin.mjs');
        it('victim', () => assert(!isOn));`,
    }).why();
    expect(findings[0].causes).toMatchObject([{ file: 'test/a.mjs', proved: false }]);
    expect(findings[0].causes[0].site).toBeUndefined();
  });

  test('an order that a hook of the project has made is kept to', () => {
    const { told } = one(`
      before(function () { this.test.parent.tests.reverse(); });
      it('victim', () => assert(!state.x));
      it('guilty', () => {
        state.x = 1;
      });`).why();
    expect(told).toEqual([['victim', 'polluted', 'guilty: state.x = 1;']]);
  });

  test('a change that is taken back is passed over', () => {
    const { told } = one(`
      it('guilty', () => {
        state.user = 'for a moment';
        assert(state.user);
        state.user = undefined;
        state.user = 'for good';
        assert(state.user);
      });
      it('victim', () => assert(!state.user));`).why();
    expect(told).toEqual([['victim', 'polluted', `guilty: state.user = 'for good';`]]);
  });

  const HIDDEN = `
    it('guilty', () => {
      state.busy = true;
      state.list.push(1);
      state.busy = false;
    });
    it('victim', () => assert(!state.busy && state.list.length === 0));`;

  test('a leak inside a passing change is not proved, until --omit finds it', () => {
    const project = one(HIDDEN);
    expect(project.report().stdout).toContain('Not proved: what that line changes is taken back');
    expect(project.why('--omit').told).toEqual([
      ['victim', 'polluted', 'guilty: state.list.push(1);'],
    ]);
  });

  test('without --omit, what a stub holds back never runs', () => {
    const project = one(`
      state.send = () => require('node:fs').writeFileSync('sent', '');
      it('guilty', () => {
        state.send = Object.assign(() => {}, { isStub: true });
        state.send();
      });
      it('victim', () => assert(!state.send.isStub));`);
    expect(project.why().findings[0].causes[0].proved).toBe(true);
    expect(existsSync(join(project.folder, 'sent'))).toBe(false);
    expect(project.report('--omit').stdout).toContain(
      'With just that line left out, the later test passes.',
    );
    expect(existsSync(join(project.folder, 'sent'))).toBe(true);
  });

  test('an exception that skipped the restoring line is shown', () => {
    const { stdout } = one(`
      function as(user, work) {
        state.user = user;
        work();
        state.user = undefined;
      }
      it('guilty', () => assert.throws(() => as('root', () => { throw new Error(); })));
      it('victim', () => assert(!state.user));`).report();
    expect(stdout).toMatch(
      /at {2}test\/a.js:4 {3}state.user = user;[^]*An exception at test\/a.js:5 then skipped\n +test\/a.js:6 {3}state.user = undefined;/,
    );
  });

  test.each([
    [
      'a beforeAll hook of outer',
      `describe('outer', () => {\nbefore(() => {\nstate.x = 1;\n});\nit('a', () => {});\nit('b', () => {});\n});`,
    ],
    [
      'an afterEach hook of outer › a',
      `describe('outer', () => {\nafterEach(() => {\nstate.x = 1;\n});\nit('a', () => {});\n});`,
    ],
    ['late', `it('late', () => {\nsetTimeout(() => {\nstate.x = 1;\n});\n});`],
  ])('it can be broken by %s', (name, text) => {
    const victim = `describe('later', () => it('victim', async () => { await new Promise((done) => setTimeout(done, 50)); assert(!state.x); }));`;
    expect(one(`${text}\n${victim}`).report().stdout).toMatch(
      new RegExp(`broken by  ${name} .*\n.*state.x = 1;[^]*Stopped before`),
    );
  });

  test('where the loading of a file is guilty, none of its tests is blamed', () => {
    const { told } = one(`state.x = 1;\nit('innocent', () => {});`, {
      'test/b.js': `${HEAD} it('victim', () => assert(!state.x));`,
    }).why();
    expect(told).toEqual([['victim', 'polluted', 'test/a.js: state.x = 1;']]);
  });

  test('victims of one test share the search, and those of another get their own', () => {
    const { told, runs } = one(`
      it('x', () => {
        state.x = 1;
      });
      it('y', () => {
        state.y = 1;
      });
      for (let i = 0; i < 20; i++) it('of x', () => assert(!state.x));
      it('of y', () => assert(!state.y));`).why();
    expect(told).toEqual([
      ...Array(20).fill(['of x', 'polluted', 'x: state.x = 1;']),
      ['of y', 'polluted', 'y: state.y = 1;'],
    ]);
    expect(runs).toBeLessThan(40);
  });
});

describe.runIf(VARIANTS)('a file that tests share', () => {
  const FILES = `
    const fs = require('node:fs');
    it('writes', () => {
      fs.writeFileSync('lock', '');
    });
    it('victim', () => assert(!fs.existsSync('lock')));`;
  const TOLD = [['victim', 'polluted', `writes: fs.writeFileSync('lock', '');`]];

  test('is put back after each run', () => {
    const project = one(FILES);
    const { told, findings } = project.why();
    expect([told, findings[0].notes]).toEqual([
      TOLD,
      [expect.stringContaining('lock outlasts the run')],
    ]);
    expect(existsSync(join(project.folder, 'lock'))).toBe(false);
  });

  test('that an earlier run has left is found too, and stays as it is', () => {
    const project = one(FILES, { lock: 'old' });
    const { told, findings } = project.why();
    expect([told, findings[0].notes]).toEqual([
      TOLD,
      [expect.stringContaining('until you delete it')],
    ]);
    expect(project.read('lock')).toBe('old');
  });

  test('that another program reads is found too', () => {
    const project = one(
      FILES.replace(
        `assert(!fs.existsSync('lock'))`,
        `require('node:child_process').execSync('test ! -e lock')`,
      ),
    );
    expect(project.why().told).toEqual(TOLD);
  });

  test('that a broken test does not need is left as an ordinary run leaves it', () => {
    const project = one(FILES.replace(`!fs.existsSync('lock')`, 'false'));
    expect([project.why().told, project.read('lock')]).toEqual([[['victim', 'broken']], '']);
  });

  test('that another program writes is told of, and nothing is called flaky', () => {
    const { told, findings } = one(`
      const { execFileSync } = require('node:child_process');
      it('writes', () => execFileSync('touch', ['row']));
      it('victim', () => assert(!require('node:fs').existsSync('row')));
      it('cleans', () => execFileSync('rm', ['row']));`).why();
    expect([told, findings[0].suspects]).toEqual([
      [['victim', 'unexplained']],
      [{ file: 'test/a.js', name: 'writes' }],
    ]);
    expect(findings[0].notes[0]).toContain('outlasts a run');
  });
});

describe.runIf(VARIANTS)('other verdicts', () => {
  const RELIES = `
    it('signs in', () => {
      state.user = 'ann';
    });
    it('greets', () => assert(state.user));`;
  const TOLD = [['greets', 'dependent', `signs in: state.user = 'ann';`]];

  test('--shuffle finds a test that relies on another, and prints its seed', () => {
    const project = one(RELIES);
    expect(project.why().status).toBe(0);
    const { told, seed, findings } = project.why('--shuffle');
    expect([told, seed]).toEqual([TOLD, expect.any(Number)]);
    expect(project.shell(findings[0].reproduce).status).toBe(1);
  });

  test('--test runs a test that passes alone', () => {
    expect(one(RELIES).report('--test', 'greets').stdout).toMatch(
      /It relies on {2}signs in[^]*the later test fails; stopped after it, it passes/,
    );
  });

  test('a test that fails because it comes too early is dependent', () => {
    const { told } = one(`
      it('greets', () => assert(state.user));
      it('signs in', () => {
        state.user = 'ann';
      });`).why();
    expect(told).toEqual(TOLD);
  });

  test('tests that rely on the same one share the search', () => {
    const { told, runs } = one(
      `${RELIES}\nfor (let i = 0; i < 9; i++) it('greets', () => assert(state.user));`,
    ).why('--seed', '1');
    expect(told).toEqual(Array(10).fill(TOLD[0]));
    expect(runs).toBeLessThan(25);
  });

  test('a test that fails alone is broken, whatever leaked before it', () => {
    const { told, runs } = one(
      `it('leaks', () => { state.x = 1; });\nit('wrong', () => assert.equal(state.x, 2));`,
    ).why();
    expect([told, runs]).toEqual([[['wrong', 'broken']], 3]);
  });

  test('a failure that does not come back is unexplained', () => {
    const { told, findings } = one(`
      const fs = require('node:fs');
      it('once', () => {
        if (fs.existsSync('seen')) return;
        fs.writeFileSync('seen', '');
        assert.fail();
      });`).why();
    expect([told, findings[0].notes]).toEqual([
      [['once', 'unexplained']],
      [expect.stringContaining('did not come back')],
    ]);
  });
});
