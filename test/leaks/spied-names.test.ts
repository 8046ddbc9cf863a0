import { types } from 'node:util';
import { Mega } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { spyOnNames } from '../../src/leaks/spied-names.js';
import { startSwitches } from '../../src/leaks/start.js';
import { observers } from '../../src/lifetime/observers.js';
import { loadedModules, moduleRegistry } from '../../src/patch/modules/module-registry.js';
import { contract } from '../../src/runners/contract/contract.js';
import { shared } from '../../src/runtime/state.js';
import { innerTest, reportOf } from '../support/lifetimes.js';
import { load, withFreshModules } from './modules.js';

withFreshModules();

/** Each test spies on names of its own, since a spy lasts as long as the process. */
function spyOn(...names: string[]): void {
  spyOnNames(
    names.map((each) => ({ name: each.split(':').at(-1), file: /.*(?=:)/.exec(each)?.[0] })),
  );
}

/** Under the test's own title, since a report has room for few changes of each. */
const leave = (change) => innerTest(change, expect.getState().currentTestName);

const leftIn = (name: string) =>
  reportOf(() => {}).match(new RegExp(String.raw`(?<=^ +)${name}\b.*`, 'gm')) ?? [];

describe('a spied name', () => {
  test('gives the line of a change, in a module loaded before or after', () => {
    const before = load('a.js', { rules: { a: 0 } });
    spyOn('rules');
    const after = load('b.js', { rules: { b: {} as any } });
    leave(() => [before.rules.a++, (after.rules.b.n = 1)]);
    expect(leftIn('rules')).toEqual([
      expect.stringMatching(/^rules.a: 0 → 1 +<site>$/),
      expect.stringMatching(/^rules.b.n: .* → 1 +<site>$/),
    ]);
  });

  test('is that of the named file only', () => {
    spyOn('b.js:table');
    const spied = ['a.js', 'b.js'].map((file) => types.isProxy(load(file, { table: {} }).table));
    expect(spied).toEqual([false, true]);
  });

  test('is not spied again where another module has taken it', () => {
    spyOn('taken');
    const { taken } = load('a.js', { taken: {} });
    expect(load('a.test.js', { taken }).taken).toBe(taken);
  });

  test('keeps its assignments where its module announces itself again', () => {
    spyOn('level');
    const app = load('a.js', { level: {} as unknown });
    const [module] = loadedModules();
    moduleRegistry.loaded(module);
    leave(() => moduleRegistry.assigned(module, 0)((app.level = 5)));
    expect(leftIn('level')).toEqual([expect.stringMatching(/^level: .* → 5 +<site>$/)]);
  });

  test('has its assignments as writes', () => {
    spyOn('count');
    const app = load('a.js', { other: 0, count: 0 });
    const [module] = loadedModules();
    leave(() => {
      expect(moduleRegistry.assigned(module, 1)((app.count = 5))).toBe(5);
      expect(moduleRegistry.assigned(module, 0)((app.other = 6))).toBe(6);
    });
    expect([app, leftIn('count')]).toEqual([{ other: 6, count: 5 }, ['count: 0 → 5   <site>']]);
  });

  test('keeps the identity of what has another name, is an instance, or comes later', () => {
    const [db, pool, later] = [
      { host: 'a' },
      new (class Pool {
        size = 0;
      })(),
      {},
    ];
    const config: any = { db, deep: { pool } };
    config.self = config;
    spyOn('config');
    const app = load('a.js', { config, db });
    leave(() => [(db.host = 'b'), pool.size++]);
    expect(leftIn('config').map((line) => line.endsWith('<site>'))).toEqual([true, true]);
    app.config.later = later;
    const { self, deep } = app.config;
    const same = [app.config.db === db, deep.pool === pool, app.config.later === later];
    expect([...same, self === app.config, deep === app.config.deep]).not.toContain(false);
  });

  test('of a class keeps the class, and sees its statics', () => {
    class Ids {
      static n = 0;
    }
    spyOn('Ids');
    expect(load('a.js', { Ids }).Ids).toBe(Ids);
    leave(() => Ids.n++);
    expect(leftIn('Ids')).toEqual(['Ids.n: 0 → 1   <site>']);
  });

  test('can be cloned', () => {
    spyOn('cloned');
    expect(structuredClone(load('a.js', { cloned: { n: 1 } }).cloned)).toEqual({ n: 1 });
  });

  test('is forgotten with an instance of its module that a test has replaced', () => {
    spyOn('own');
    let app;
    innerTest(() => (app = load('a.js', { own: { n: 0 } })));
    leave(() => app.own.n++);
    expect(leftIn('own')).toHaveLength(1);
    innerTest(() => load('a.js', { own: { n: 0 } }));
    expect(leftIn('own')).toEqual([]);
  });
});

describe('a name that no loaded module declares', () => {
  function errorsWith(source: string, name = 'ru$le') {
    const fakes = [
      vi.spyOn(host.files, 'scripts').mockReturnValue(['/app/other.js']),
      vi.spyOn(host.files, 'read').mockReturnValue(source),
    ];
    onTestFinished(() => fakes.forEach((fake) => fake.mockRestore()));
    spyOn(name);
    return innerTest(() => {}).errors;
  }

  test.each([
    'export const ru$le = 1',
    '\uFEFFlet a = 1, ru$le',
    'a();\nexport default async function ru$le() {}',
    'export const { a, b: ru$le } = c',
    'var [ru$le] = a',
    'abstract class ru$le {}',
  ])('may be declared on disk, as in %j', (source) => {
    expect(errorsWith(source)).toEqual([]);
  });

  test.each(['const ru$les = 1', '  const ru$le = 1', 'const a = ru$le'])(
    'is not by %j',
    (source) => {
      expect(errorsWith(source)).toEqual([
        'MEGASPY_SPY names ru$le, which no module declares at its top level.',
      ]);
    },
  );

  test('fails each test, with the names of that file', () => {
    load('a.js', { limits: 1, b: 1 });
    load('b.js', { c: 1 });
    expect(errorsWith('const limit = 1', 'a.js:limit')).toMatchInlineSnapshot(`
      [
        "MEGASPY_SPY names a.js:limit, which no module declares at its top level. Did you mean 'limits'? The modules that this test has loaded declare a.js:limits, a.js:b.",
      ]
    `);
  });

  test("lists thirty names at most, and none of a test's", () => {
    load('a.test.js', { mine: 1 }, { isTest: true });
    load('a.js', Object.fromEntries(Array.from({ length: 31 }, (_, i) => [`n${i}`, i])));
    expect(errorsWith('', 'no.js:x')[0]).toMatch(/ declare a.js:n0, .*, a.js:n29, ….$/);
  });

  test('is looked for on disk once, and fails no suite', () => {
    errorsWith('');
    expect(innerTest(() => {}).errors).toHaveLength(1);
    expect(host.files.scripts).toHaveBeenCalledOnce();
    expect(contract.endSuite(contract.open(contract.current(), false), [])).toEqual([]);
  });

  test('is not looked for in a file that has loaded', () => {
    load('other.js', {}, { id: '/app/other.js' });
    expect(errorsWith('const ru$le = 1')).toHaveLength(1);
  });

  test('asks for the transform where there is none', () => {
    moduleRegistry.wasUsed = false;
    expect(errorsWith('')).toEqual([expect.stringMatching(/^MEGASPY_SPY needs megaspy's plugin/)]);
  });
});

test('the switches start once, however many copies of megaspy ask', () => {
  const switches: any = {
    leaks: 'fail',
    ignored: [{ name: 'cache' }],
    spied: [{ name: 'started' }],
  };
  const app = load('a.js', { started: { n: 0 }, cache: 0 });
  shared.switchesStarted = false;
  startSwitches(switches);
  const count = observers.list.length;
  startSwitches(switches);
  expect([observers.list.length, types.isProxy(app.started)]).toEqual([count, true]);
  expect(leave(() => app.cache++).errors).toEqual([]);
  expect(leave(() => app.started.n++).errors).toEqual([
    expect.stringContaining('started.n: 0 → 1'),
  ]);
});

test('process.env is spied on with no transform', () => {
  moduleRegistry.wasUsed = false;
  spyOn('process.env');
  expect(innerTest(() => {}).errors).toEqual([]);
  process.env.SHOP;
  expect(Mega(process.env).reads('SHOP')[0].path).toBe('process.env.SHOP');
});
