import { PassThrough } from 'node:stream';
import axios from 'axios';
import { configure, patch, spy } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { LeakFinder } from '../../src/leaks/leaks.js';
import { currentLifetime, fileLifetime } from '../../src/lifetime/lifetime.js';
import { observers } from '../../src/lifetime/observers.js';
import { moduleRegistry } from '../../src/patch/modules/module-registry.js';
import { contract } from '../../src/runners/contract/contract.js';
import { innerTest, reportOf } from '../support/lifetimes.js';
import { load, withFreshModules } from './modules.js';

withFreshModules();

function findLeaks(mode: any = 'fail', ignored = []): LeakFinder {
  const finder = new LeakFinder(mode, ignored);
  observers.list.push(finder);
  return finder;
}

const changesIn = (text = '') => text.match(/(?<=^ +)\S.*→.*/gm) ?? [];
const leaksOf = (body) => changesIn(innerTest(body).errors[0]);

function printed(method: 'print' | 'warn') {
  const fn = vi.spyOn(host, method).mockImplementation(() => {});
  onTestFinished(() => fn.mockRestore());
  return () => fn.mock.calls.flat();
}

function globalNamed(name: string, descriptor?: PropertyDescriptor): any {
  if (descriptor) Object.defineProperty(globalThis, name, { configurable: true, ...descriptor });
  onTestFinished(() => delete globalThis[name]);
  return globalThis;
}

describe('under fail', () => {
  test('the test that leaves a change fails, with the way to its line', () => {
    const app = load('src/a.js', { rules: { n: 0 } });
    findLeaks();
    expect(innerTest(() => app.rules.n++).errors).toMatchInlineSnapshot(`
      [
        "This test left shared state changed:
        rules.n: 0 → 1
      To find the line, run again with MEGASPY_SPY=src/a.js:rules
      Put it back, or change it with patch(). If it is a cache, list its name in MEGASPY_LEAKS_IGNORE.",
      ]
    `);
    expect(leaksOf(() => {})).toEqual([]);
  });

  test('neither a change that is taken back fails, nor putting back an earlier one', () => {
    const app = load('a.js', { n: 0 });
    findLeaks();
    expect(leaksOf(() => [app.n++, app.n--])).toEqual([]);
    expect(leaksOf(() => app.n++)).toEqual(['n: 0 → 1']);
    expect(leaksOf(() => app.n--)).toEqual([]);
  });

  test("what a suite's hook changes is not its next test's", () => {
    const app = load('a.js', { n: 0 });
    findLeaks();
    const suite = contract.open(currentLifetime(), false);
    app.n++;
    const within = leaksOf(() => {});
    app.n++;
    expect([within, contract.endSuite(suite, []), leaksOf(() => {})]).toEqual([[], [], []]);
  });

  test('tests that ran together share the blame', () => {
    const app = load('a.js', { n: 0 });
    findLeaks();
    const pair = [1, 2].map(() => contract.open(currentLifetime(), true));
    app.n++;
    const [error] = pair.flatMap(
      (each) => contract.endTest(each, { title: 'a', errors: [] }).errors,
    );
    expect(error.stack).toBe(`AssertionError: ${error.message}`);
    expect(error.message).toMatch(/^This test, or one that ran beside it, left shared state/);
    expect(reportOf(() => {})).toContain('\n  a (or a test that ran beside it)\n');
  });

  test("a subtest's change is its own, and not its parent's", () => {
    const app = load('a.js', { n: 0 });
    findLeaks();
    const inner = () => expect(innerTest(() => app.n++).errors[0]).toMatch(/^This test left/);
    expect(leaksOf(inner)).toEqual([]);
  });

  test('a patch of an outer scope is no leak, whatever it is on', () => {
    const app = load('a.js', { rules: { n: 0 } });
    const outer = currentLifetime();
    findLeaks();
    const leaks = leaksOf(() =>
      contract.visit(outer, (leave) => {
        patch.assign(app.rules, { n: 1 });
        patch.assign(process.env, { SHOP: 'open' });
        patch.assign(globalThis as any, { shop: 1 });
        leave();
      }),
    );
    expect(leaks).toEqual([]);
  });

  test('the command is quoted for a shell', () => {
    const app = load("it's.js", { n: 0 });
    findLeaks();
    expect(innerTest(() => app.n++).errors[0]).toContain(`MEGASPY_SPY='it'\\''s.js:n'\n`);
  });

  test('without the transform each test fails, and says how to get it', () => {
    moduleRegistry.wasUsed = false;
    findLeaks();
    expect(innerTest(() => {}).errors).toEqual([
      expect.stringMatching(/^MEGASPY_LEAKS needs megaspy's plugin, which is not active here. In /),
    ]);
  });
});

describe('a module that a test loads', () => {
  test('fails only the next test to change it, but is in its report', () => {
    let app;
    findLeaks();
    expect(leaksOf(() => (app = load('a.js', { n: 0 })).n++)).toEqual([]);
    expect(changesIn(reportOf(() => {}))).toEqual(['n: 0 → 1']);
    expect(leaksOf(() => app.n++)).toEqual(['n: 1 → 2']);
  });

  test('is no longer shared once it is loaded anew, unless the file has it', () => {
    const first = load('a.js', { n: 0 });
    findLeaks('report');
    innerTest(() => [load('a.js', { n: 10 }).n++, first.n++]);
    innerTest(() => load('a.js', { n: 20 }));
    expect(changesIn(reportOf(() => {}))).toEqual(['n: 0 → 1']);
  });
});

describe('under report', () => {
  test('nothing fails, and a later failure names the test, scratch variables last and once', () => {
    const app = load('a.js', { _last: 0, rules: { n: 0 } });
    findLeaks('report');
    expect(innerTest(() => (app._last = 1), 'first').errors).toEqual([]);
    innerTest(() => app.rules.n++, 'second');
    innerTest(() => (app._last = 2), 'third');
    expect(reportOf(() => {})).toMatchInlineSnapshot(`
      "Left changed by earlier tests:
        second
          rules.n: 0 → 1
        third
          _last: 1 → 2
      To find the line, run again with MEGASPY_SPY=a.js:rules
      To find the line, run again with MEGASPY_SPY=a.js:_last"
    `);
  });

  test("a change that a spy has seen too is told once, with the spy's line", () => {
    const { rules } = load('a.js', { rules: spy({ n: 0 }, { name: 'rules' }) });
    findLeaks('report');
    innerTest(() => rules.n++);
    expect(changesIn(reportOf(() => {}))).toEqual(['rules.n: 0 → 1   <site>']);
  });

  test('the end of the file prints what was left, and caches apart', () => {
    const app: any = load('a.js', {
      n: 0,
      _id: 0,
      a: { myCache: 0 },
      b: { memoized: 0 },
      made: undefined,
      gone: {},
      items: new Map(),
    });
    const [finder, output] = [findLeaks('report'), printed('print')];
    innerTest(() => {
      Object.assign(app, { n: 1, _id: 1, made: {}, gone: null });
      app.a.myCache++;
      app.b.memoized++;
      app.items.set('_id', {});
      globalNamed('_shop')._shop = {};
    });
    finder.ended(currentLifetime(), undefined);
    expect(output()).toEqual([]);
    finder.ended(fileLifetime(), undefined);
    finder.ended(fileLifetime(), undefined);
    expect(output()).toMatchInlineSnapshot(`
      [
        "MEGASPY_LEAKS: these tests left shared state changed:
        inner
          n: 0 → 1
          globalThis._shop: (absent) → {}
          items.get('_id'): (absent) → {}
      To find the line, run again with MEGASPY_SPY=a.js:n
      To find the line, run again with MEGASPY_SPY=a.js:items
      MEGASPY_LEAKS: changed, but perhaps caches or scratch variables: _id, made, gone, a, b",
      ]
    `);
  });

  test('but not under fail', () => {
    const app = load('a.js', { n: 0 });
    const [finder, output] = [findLeaks(), printed('print')];
    innerTest(() => app.n++);
    finder.ended(fileLifetime(), undefined);
    expect(output()).toEqual([]);
  });
});

describe('the shared state', () => {
  class Counter {
    static count = 0;
    n = 0;
  }

  test("has instances, and the statics of a module's own classes", () => {
    const foreign = Object.assign(() => {}, { n: 0 });
    const app = load('a.js', { Counter, one: new Counter(), holder: { foreign }, fake: vi.fn() });
    findLeaks();
    const leaks = leaksOf(() => [Counter.count++, app.one.n++, foreign.n++, app.fake()]);
    expect(leaks).toEqual(['Counter.count: 0 → 1', 'one.n: 0 → 1']);
  });

  test("has not a test file's names", () => {
    const own = load('a.test.js', { n: 0 }, { isTest: true });
    findLeaks();
    expect(leaksOf(() => own.n++)).toEqual([]);
  });

  test('has not the inside of timers and streams, which change by themselves', () => {
    const app = load('a.js', { timer: setTimeout(() => {}, 1e6), stream: new PassThrough() });
    findLeaks();
    expect(leaksOf(() => [clearTimeout(app.timer), app.stream.write('a')])).toEqual([]);
  });

  test('survives a revoked proxy, and a name of __proto__', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const app = load('a.js', { proxy, ['__proto__']: { n: 0 }, n: 0 });
    findLeaks();
    expect(leaksOf(() => app.n++)).toEqual(['n: 0 → 1']);
  });

  test("has the environment, but not the runner's part of it", () => {
    const names = [
      'SHOP',
      'VITEST_X',
      'JEST_X',
      'NODE_TEST_X',
      '__VITEST_X',
      '__vi_x',
      '__megaspy_x',
      'MY_JEST_X',
    ];
    process.env.GONE = 'a';
    onTestFinished(() => names.forEach((name) => delete process.env[name]));
    findLeaks();
    const { errors } = innerTest(() => {
      for (const name of names) process.env[name] = 'a';
      delete process.env.GONE;
    });
    expect(
      changesIn(errors[0])
        .map((line) => line.split(':')[0])
        .sort(),
    ).toEqual(['process.env.GONE', 'process.env.MY_JEST_X', 'process.env.SHOP']);
    expect(errors[0]).toContain('run again with MEGASPY_SPY=process.env\n');
  });

  test('has the globals, and looks into those that are data', () => {
    const values = { plain: {}, list: [], map: new Map(), set: new Set(), one: new Counter() };
    for (const [name, value] of Object.entries(values)) globalNamed(name, { value });
    findLeaks();
    const { errors } = innerTest(() => {
      Object.assign(values.plain, { n: 1 });
      [values.list.push(1), values.map.set(1, 1), values.set.add(1), values.one.n++];
      globalNamed('__VUE__').__VUE__ = true;
      globalNamed('__shop').__shop = true;
    });
    expect(errors).toMatchInlineSnapshot(`
      [
        "This test left shared state changed:
        globalThis.__shop: (absent) → true
        globalThis.plain.n: (absent) → 1
        globalThis.list[0]: (absent) → 1
        globalThis.map.get(1): (absent) → 1
        globalThis.set.has(1): false → true
      Put it back, or change it with patch(). If it is a cache, list its name in MEGASPY_LEAKS_IGNORE.",
      ]
    `);
  });

  test('leaves out an ignored name, its object under any other, and a key of that name', () => {
    const cache = { n: 0 };
    const app = load('a.js', { cache, alias: cache, holder: { cache: 0 } });
    const [named, other] = ['b.js', 'c.js'].map((file) => load(file, { pool: 0 }));
    findLeaks('fail', [{ name: 'cache' }, { name: 'pool', file: 'b.js' }]);
    const leaks = leaksOf(() => [cache.n++, app.holder.cache++, named.pool++, (other.pool += 2)]);
    expect(leaks).toEqual(['pool: 0 → 2']);
  });

  test('leaves out, with a warning, only the name that reaches too much', () => {
    const app = load('a.js', { rows: Array(2000).fill(0), rules: { n: 0 } });
    const warnings = printed('warn');
    configure({ maxValues: 1500 });
    findLeaks();
    expect(leaksOf(() => [app.rows[0]++, app.rules.n++])).toEqual(['rules.n: 0 → 1']);
    expect(warnings()).toMatchInlineSnapshot(`
      [
        "MEGASPY_LEAKS does not compare rows: it reaches more than 1,500 values. Raise maxValues in configure(), or list it in MEGASPY_LEAKS_IGNORE.",
      ]
    `);
  });
});

describe('a value that is made on first use', () => {
  test('is a pattern where there was nothing', () => {
    const app: any = load('a.js', { unset: undefined, table: {}, set: /a/, text: undefined });
    findLeaks();
    const leaks = leaksOf(() => {
      app.table.word = /b/;
      Object.assign(app, { unset: /b/, set: /b/, text: 'b' });
    });
    expect(leaks).toEqual(['set: /a/ → /b/', `text: undefined → 'b'`]);
  });

  test('is what takes the place of a getter, but not its removal', () => {
    const lazy = {
      get made() {
        return 1;
      },
      get gone() {
        return 1;
      },
    };
    load('a.js', { lazy });
    findLeaks();
    expect(leaksOf(() => Object.defineProperty(lazy, 'made', { value: 1 }))).toEqual([]);
    expect(leaksOf(() => Reflect.deleteProperty(lazy, 'gone'))).toHaveLength(1);
  });

  test.each([
    ['a class of its name', class Lazy {}, 0],
    ['an instance', new (class Other {})(), 0],
    ['a function of another name', function other() {}, 1],
    ["a runner's mock", Object.defineProperty(vi.fn(), 'name', { value: 'Lazy' }), 1],
    ['plain data', {}, 1],
    ['a number', 1, 1],
  ])('of a global getter is judged by what it is: %s', (_, value, count) => {
    globalNamed('Lazy', { get: () => value });
    findLeaks();
    expect(leaksOf(() => globalNamed('Lazy', { value }))).toHaveLength(count);
  });
});

test('two default exports are each called by their file', () => {
  const [a, b] = ['src/a.js', 'src/b.js'].map((file) => load(file, { default: { n: 0 } }));
  findLeaks();
  expect(leaksOf(() => [a.default.n++, b.default.n++])).toEqual([
    'src/a.js:default.n: 0 → 1',
    'src/b.js:default.n: 0 → 1',
  ]);
});

describe("a package's state", () => {
  function importing(source: string, name: string, value: unknown, isTest = false) {
    load('a.js', {}, { imports: [{ source, name, foreign: true }], imported: () => value, isTest });
  }

  test.each([
    ['a module imports it', 'default', async () => axios, false],
    ['a test imports its namespace', '*', () => import('axios'), true],
  ])('has its settings, where %s', async (_, name, value, isTest) => {
    importing('axios', name, await value(), isTest);
    onTestFinished(() => {
      delete axios.defaults.baseURL;
      axios.interceptors.request.clear();
    });
    findLeaks();
    expect(leaksOf(() => axios.create().getUri({ url: '/a', params: { n: 1 } }))).toEqual([]);
    expect(leaksOf(() => (axios.defaults.baseURL = '/api'))).toEqual([
      "axios.defaults.baseURL: (absent) → '/api'",
    ]);
    expect(leaksOf(() => axios.interceptors.request.use((config) => config))[0]).toMatch(
      /^axios\.interceptors\.request\.handlers\[0\]/,
    );
    expect(leaksOf(() => patch.assign(axios.defaults, { timeout: 5 }))).toEqual([]);
  });

  test('has not its caches, and its other data fails no test', () => {
    const client = { _id: 0, cache: {}, seen: new Map(), models: {}, retries: 0 };
    importing('@acme/http-client', 'default', client);
    findLeaks();
    const leaks = leaksOf(() => {
      client._id++;
      client.seen.set('a', 1);
      Object.assign(client.cache, { a: 1 });
      Object.assign(client.models, { User: 1 });
      client.retries++;
    });
    expect(leaks).toEqual(['httpClient.retries: 0 → 1']);
    expect(changesIn(reportOf(() => {}))).toEqual([
      'httpClient.retries: 0 → 1',
      'httpClient.models.User: (absent) → 1',
    ]);
  });

  test('can be ignored by its name', () => {
    const settings = { n: 0 };
    importing('shop', 'settings', settings);
    findLeaks('fail', [{ name: 'settings' }]);
    expect(leaksOf(() => settings.n++)).toEqual([]);
  });
});
