import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project, WITH_PLUGIN } from '../support/project.js';

describe('a failure report', () => {
  const app = project(
    { 'vitest.config.js': WITH_PLUGIN() },
    { copy: { 'test/fixtures/who-changed': '.' } },
  );
  const env = {
    SHOP_TOKEN: 'zq7-very-secret-token',
    DB_PASS: 'zq7',
    DB_URL: 'pg://me:zq7hunter@db/x',
  };
  const { tests, output } = app.vitest([], { ...env, MEGASPY_TRACE_DIR: 'traces' });
  const report = (title) => tests[title].messages[0];

  test('keeps a write before reads, and marks what it left out', () => {
    expect(report('one write among reads')).toMatch(
      /table\[0\]: 0 → 7 +who.test.ts:9:.*set +table\[0\] = 7.*\n … 21 reads left out\n.*table\[39\]/s,
    );
  });

  test("folds a package's probes", () => {
    expect(report('probes')).toMatch(/12 events:\n … lodash looked at props 12 times: key0, .*…$/);
  });

  test('names doubles by their variables', () => {
    expect(report('names')).toMatch(
      /res.send was called once.*call +res.send\(\[mock req.body\]\)/s,
    );
  });

  test('masks secrets, as its page does', () => {
    const pages = readdirSync(join(app.folder, 'traces')).map((name) => app.read(`traces/${name}`));
    expect([output, ...pages].join()).not.toContain('zq7');
    expect(report('secrets')).toContain(`'[secret SHOP_TOKEN]'`);
  });

  test('names the earlier test and line that left a change', () => {
    expect(report('later')).toMatch(
      /earlier tests:\n.*> sets retries\n +config.retries: 3 → 0 +who.test.ts:\d+:\d+\n\n/,
    );
  });
});

test("the plugin's options are the switches, and a reset of the modules or a restored fake is no leak", () => {
  const { failed, output } = project({
    'vitest.config.js': WITH_PLUGIN(
      { globals: true, restoreMocks: true },
      `{ leaks: 'fail', ignoreLeaks: ['cache'], spy: 'unloaded' }`,
    ),
    'other.js': 'export const unloaded = {};',
    'lib.js': 'export const state = { n: 0, get() {} }, cache = {}, rows = Array(1e6).fill(0);',
    'a.test.js': `
      import { patch } from 'megaspy';
      import { cache, state } from './lib.js';
      test('patches and fakes', () => { patch(state.n, 1); vi.spyOn(state, 'get'); cache.a = 1; });
      test.each([1, 2])('resets %i', async () => { vi.resetModules(); (await import('./lib.js')).state.n++; });
      test('leaks', () => void state.n++);
      test('stubs', () => void vi.stubGlobal('crypto', {}));`,
  }).vitest();
  expect(failed, output).toEqual(['leaks', 'stubs']);
  expect(output).toMatch(/does not compare rows: it reaches more than 100,000/);
});

test('MEGASPY_SPY keeps identities, and finds the line in statics and aliases', () => {
  const { failed, output } = project({
    'vitest.config.js': WITH_PLUGIN({ globals: true }),
    'lib.js': `export const items = [], config = { db: { host: 'a' } }, { db } = config;
      export let current = null;
      export const choose = (it) => (current = it);
      export class Ids { static n = 0; static next() { return Ids.n++; } }`,
    'a.test.js': `import { choose, config, current, db, Ids, items } from './lib.js';
      test('as ever', () => {
        const it = { n: 1 };
        items.push(choose(it));
        expect([items.findIndex((each) => each === it), current === it, config.db === db, new Ids().constructor === Ids]).toEqual([0, true, true, true]);
        expect(structuredClone(config)).toStrictEqual({ db: { host: 'a' } });
      });
      test('leaks', () => { Ids.next(); db.host = 'b'; config.extra = 1; });
      test('trips', () => expect(Ids.n).toBe(0));`,
  }).vitest([], { MEGASPY_SPY: 'items,current,config,Ids' });
  expect(failed, output).toEqual(['trips']);
  for (const line of [
    /Ids.n: 0 → 1 +lib.js:4:/,
    /config.db.host: 'a' → 'b' +a.test.js:8:/,
    /config.extra: .* a.test.js:8:/,
  ])
    expect(output).toMatch(line);
});
