/** The real Mocha runs in this thread, with the adapter loaded as `--require` loads it. */
import { createRequire } from 'node:module';
import { mock, patch } from 'megaspy';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../../../src/runners/contract/contract.js';
import { finishLoading, notePatch, startLoading } from '../../../src/runners/mocha/loading.js';
import { runner } from '../../../src/runtime/runner.js';
import { breakOnce, failLater, innerFile } from '../../support/adapters.js';

vi.mock('../../../src/runners/node/hooks.js', () => ({ hookModules() {} }));
vi.mock('../../../src/typed-mocks/checker/client.js', () => ({
  typesFor: (file) => ({ warm: () => warmed.push(file) }),
}));

const Mocha = createRequire(import.meta.url)('mocha');
const { mochaHooks } = await import('../../../src/runners/mocha.js');
const warmed = [];
const settings = { rate: 0 };
const setRate = (rate: number) => () => void patch.object(settings, 'rate', rate);
const boom = () => {
  mock.fn()();
  throw new Error('boom');
};

function suiteApi(suite) {
  return {
    suite,
    it: (title, body, file?) => suite.addTest(Object.assign(new Mocha.Test(title, body), { file })),
    describe: (title) => suiteApi(Mocha.Suite.create(suite, title)),
  };
}

/** Gives each failure as its title and its message. */
async function run(define, load = () => {}): Promise<[string, string][]> {
  const file = innerFile();
  const mocha = new Mocha({ rootHooks: mochaHooks, timeout: 0, reporter: class {} });
  define(suiteApi(mocha.suite));
  contract.run(file, load);
  const failures = [];
  await new Promise((done) =>
    mocha.run(done).on('fail', (each, error) => failures.push([each.title, error])),
  );
  mocha.dispose();
  return failures.map(([title, error]) => [title, error.message]);
}

afterEach(() => startLoading());

test('messages name the remedy for Mocha', () => {
  expect(runner.words).toEqual({
    mock: 'mock function',
    addLifetimes: 'Pass --require megaspy/mocha.',
    addTransform: 'Pass --require megaspy/mocha.',
  });
});

test("a patch lasts through its test's hooks, its suite or its file", async () => {
  const seen = [];
  const see = (where) => () => void seen.push(`${where} ${settings.rate}`);
  const failures = await run(({ suite, describe }) => {
    suite.beforeAll(setRate(1));
    suite.afterAll(see('after file'));
    const first = describe('first');
    first.suite.beforeAll(setRate(2));
    first.suite.afterEach(see('after test'));
    first.suite.afterAll(see('after suite'));
    first.it('patches', setRate(3));
    first.it('is clean', see('next test'));
    first.describe('inner').it('patches', setRate(4));
    describe('second').it('is clean', see('next suite'));
  });
  expect([failures, settings.rate]).toEqual([[], 0]);
  expect(seen).toEqual([
    'after test 3',
    'next test 2',
    'after test 2',
    'after test 4',
    'after suite 2',
    'next suite 1',
    'after file 1',
  ]);
});

test('the outer hooks still see the patches of a test whose inner hook has failed', async () => {
  const seen = [];
  await run(({ suite, describe }) => {
    suite.afterEach(() => void seen.push(settings.rate));
    const inner = describe('inner');
    inner.suite.afterEach(boom);
    inner.suite.afterAll(() => void seen.push(settings.rate));
    inner.it('patches', setRate(3));
  });
  expect(seen).toEqual([3, 0]);
});

test('a skipped test leaves nothing open for the suite after it', async () => {
  const opened = vi.spyOn(contract, 'open');
  onTestFinished(() => opened.mockRestore());
  await run(({ suite, it, describe }) => {
    suite.beforeEach(function () {
      this.skip();
    });
    it('skipped', () => {});
    describe('next').it('skipped', () => {});
  });
  expect(opened.mock.results.map(({ value }) => [value.ended, value.concurrent])).toEqual(
    Array(4).fill([true, false]),
  );
});

describe('a failure', () => {
  test("of the test's own is told once, with the report", async () => {
    expect(await run(({ it }) => it('a', boom))).toEqual([
      ['a', expect.stringMatching(/^boom\n\nThis test's 1 event/)],
    ]);
  });

  test("of the test's own comes before one that the app has caught", async () => {
    const failures = await run(({ it }) =>
      it('a', () => {
        failLater('caught');
        boom();
      }),
    );
    expect(failures).toEqual([
      ['a', 'boom'],
      ['a', expect.stringMatching(/^caught\n\n/)],
    ]);
  });

  test('that the app has caught fails the try, so that Mocha retries', async () => {
    let tries = 0;
    const failures = await run(({ it }) =>
      it('a', function () {
        this.retries(1);
        if (tries++ === 0) failLater('caught');
      }),
    );
    expect([failures, tries]).toEqual([[], 2]);
  });

  test('in a hook fails its test, its suite or its file', async () => {
    const failures = await run(({ suite, describe }) => {
      suite.afterAll(() => failLater('of file'));
      const inner = describe('inner');
      inner.suite.afterEach(() => failLater('of test'));
      inner.suite.afterAll(() => failLater('of suite'));
      inner.it('a', () => {});
    });
    expect(failures).toEqual([
      ['a', expect.stringMatching(/^of test/)],
      ['"after all" hook: megaspy', 'of suite'],
      ['"after all" hook: megaspy', 'of file'],
    ]);
  });

  test('is given to the end of its test, with the full title', async () => {
    const ended = vi.spyOn(contract, 'endTest');
    onTestFinished(() => ended.mockRestore());
    const uncaught = Object.assign(new Error('late'), { uncaught: true });
    await run(({ describe }) => {
      const { it } = describe('suite');
      it('a', function () {
        this.retries(1);
        boom();
      });
      it('b', (done) => done(uncaught));
    });
    expect(
      ended.mock.calls.map(([, { title, errors, isCutShort }]) => [
        title,
        errors.length,
        isCutShort,
      ]),
    ).toEqual([
      ['suite > a', 1, false],
      ['suite > a', 1, false],
      ['suite > b', 1, true],
    ]);
  });

  test('of the adapter fails the run, which goes on', async () => {
    const next = vi.fn();
    const failures = await run(({ it }) => {
      it('a', () => breakOnce('endTest'));
      it('b', () => void next());
    });
    expect(failures).toEqual([
      ['"after all" hook: megaspy', expect.stringContaining('adapter for Mocha: Error: broken')],
    ]);
    expect(next).toHaveBeenCalledOnce();
  });
});

test('only the error that stops late code is kept from Mocha', () => {
  const mochas = new Mocha.Runner(new Mocha.Suite('', {}, true), { delay: true });
  const uncaught = (mochas.uncaught = vi.fn());
  const stopped = vi.spyOn(contract, 'stoppedLateCode').mockImplementation((it) => it === 'ours');
  mochas.run(() => {});
  mochas.uncaught('ours');
  mochas.uncaught('theirs');
  mochas.dispose();
  stopped.mockRestore();
  expect(uncaught.mock.calls).toEqual([['theirs']]);
});

test('a file that cannot load is ended', async () => {
  const file = innerFile();
  await expect(new Mocha().addFile('missing.cjs').loadFilesAsync()).rejects.toThrow('missing.cjs');
  expect(file.ended).toBe(true);
});

test('a run that is not watched does not start', () => {
  expect(() => mochaHooks.beforeAll.call({ test: { parent: {} } })).toThrow(
    /under Mocha \d+\.\d+\.\d+: its runner is not where megaspy looks for it/,
  );
});

test('types are made ready once for each file', async () => {
  onTestFinished(() => contract.lend({ types: undefined }));
  contract.lend({ types: { ask: vi.fn(), warm() {} } });
  await run(({ it }) => ['/a.ts', '/a.ts', '/b.ts'].forEach((file) => it('a', () => {}, file)));
  expect(warmed).toEqual(['/a.ts', '/b.ts']);
});

describe('a patch as a file loads', () => {
  const here = import.meta.filename;
  const REFUSAL =
    'test/runners/mocha/lifetimes.test.ts patches as it loads. Mocha loads all files before it runs any, so the patch would reach the others. Move it into a before() inside a describe().';

  test('stops a run of several files, also after an earlier run', async () => {
    const body = vi.fn();
    await run(({ it }) => it('earlier', () => {}));
    const failures = await run(
      ({ it }) => [here, '/other.js'].forEach((file) => it('a', () => body(), file)),
      setRate(1),
    );
    expect(failures).toEqual([[expect.stringContaining('"before all" hook'), REFUSAL]]);
    expect(body).not.toHaveBeenCalled();
  });

  test.each([
    ['the only file', [here]],
    ['no test file', ['/a.js', '/b.js']],
  ])('may be made by %s', (_, files) => {
    setRate(1)();
    expect(finishLoading(files)).toBeUndefined();
  });

  test('does no harm once it is undone', () => {
    notePatch();
    expect(finishLoading([here, '/other.js'])).toBeUndefined();
  });

  test('is not one that is made after loading', () => {
    finishLoading([]);
    setRate(1)();
    expect(finishLoading([here, '/other.js'])).toBeUndefined();
  });
});
