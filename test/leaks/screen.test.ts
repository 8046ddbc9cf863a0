import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../src/host/index.js';
import { startSwitches } from '../../src/leaks/start.js';
import { fileLifetime } from '../../src/lifetime/lifetime.js';
import { observers } from '../../src/lifetime/observers.js';
import { shared } from '../../src/runtime/state.js';
import { innerTest, reportOf } from '../support/lifetimes.js';
import { load, withFreshModules } from './modules.js';

withFreshModules();

const WHY = '`npx megaspy why`';
const range = (length) => Array.from({ length }, (_, i) => i);
const firstSuspect = (report) => report.split('\n')[1].trim();

function switchOn(leaks, spied = []) {
  const { switchesStarted } = shared;
  shared.switchesStarted = false;
  startSwitches({ leaks, ignored: [], spied } as any);
  shared.switchesStarted = switchesStarted;
}

function endOfFile(): string {
  const print = vi.spyOn(host, 'print').mockImplementation(() => {});
  onTestFinished(() => print.mockRestore());
  observers.list.at(-1).ended(fileLifetime(), undefined);
  return print.mock.calls.join('\n');
}

function expectScreen(text: string) {
  const lines = text.split('\n').filter(Boolean);
  expect(lines.length, text).toBeLessThanOrEqual(25);
  expect(lines.filter((line) => line.length > 120)).toEqual([]);
  expect(text.split(WHY)).toHaveLength(2);
}

/** Gives a function that runs 30 tests, each of which adds to a table and a cache of its own. */
function busyModule() {
  const names = range(30).flatMap((i) => [`table${i}`, `cache${i}`]);
  const app = load('busy.js', Object.fromEntries(names.map((name) => [name, {}])));
  const fill = (i) => {
    for (const j of range(10))
      app[`table${i}`][`${'key'.repeat(40)}${j}`] = app[`cache${i}`][j] = 'text '.repeat(40);
  };
  return () => range(30).map((i) => innerTest(() => fill(i), `${'suite > '.repeat(30)}busy ${i}`));
}

describe('however much has changed, one screen holds', () => {
  test("a failing test's report, with the latest test first and the rest counted", () => {
    const runBusy = busyModule();
    switchOn('report');
    runBusy();
    const report = reportOf(() => {});
    expectScreen(report);
    expect(firstSuspect(report)).toMatch(/^suite > .*….* busy 29$/);
    expect(report).toMatch(/^ {4}table29\.key.*….*0: \(absent\) → 'text/m);
    const [, folded] = /… and (\d+) more changes by 30 tests, in .* others$/m.exec(report);
    expect(Number(folded) + report.match(/→/g).length).toBe(600);
  });

  test("the list at a file's end", () => {
    const runBusy = busyModule();
    switchOn('report');
    runBusy();
    const text = endOfFile();
    expectScreen(text);
    expect(text).toMatch(/perhaps caches or scratch variables: cache0, .* and \d+ others$/m);
  });

  test('the error of fail, together with its report', () => {
    const runBusy = busyModule();
    switchOn('fail');
    const { errors, report } = runBusy().at(-1);
    expectScreen(`${errors[0]}\n${report}`);
    expect(errors[0]).toContain(WHY);
  });

  test('the report of MEGASPY_SPY alone', () => {
    const app = load('a.js', { table: {} });
    switchOn(undefined, [{ name: 'table' }]);
    for (const i of range(20))
      innerTest(() => range(9).map((j) => (app.table[`k${i}_${j}`] = 1)), `t${i}`);
    expectScreen(reportOf(() => {}));
  });
});

describe('among many changes, the first is', () => {
  function suspectAfter(guilty, title, failure = 'it failed') {
    const runBusy = busyModule();
    switchOn('report');
    innerTest(guilty, 'guilty');
    runBusy();
    return firstSuspect(innerTest(() => {}, title, failure).report);
  }

  test("a cache's entry whose value the failure shows", () => {
    const { priceCache } = load('a.js', { priceCache: new Map() });
    const guilty = () => priceCache.set('tea', 450);
    expect(suspectAfter(guilty, 'fails', 'expected 450 to be 900')).toBe('guilty');
  });

  test("a cache that the failing test's source reaches through other functions", () => {
    const priceCache = new Map();
    const lookUp = () => priceCache.get('tea');
    load('a.js', { priceCache, lookUp, price: () => lookUp() });
    load('a.test.js', {}, { isTest: true });
    const source = `test('charges', () => price());\ntest('other', () => table29);`;
    const read = vi.spyOn(host.files, 'read').mockReturnValue(source);
    onTestFinished(() => read.mockRestore());
    expect(suspectAfter(() => priceCache.set('tea', 1), 'shop > charges')).toBe('guilty');
  });

  test('a setting, even where its test filled a table first', () => {
    const app = load('a.js', { rows: [], shop: { config: { open: true } } });
    const guilty = () => [app.rows.push(...range(600)), (app.shop.config.open = false)];
    expect(suspectAfter(guilty, 'fails')).toBe('guilty');
  });
});

test('a swapped function or instance, a setting and a rewritten entry are not called caches', () => {
  class Clock {}
  const app: any = load('a.js', {
    send: () => 1,
    clock: new Clock(),
    last: new Clock(),
    config: { cacheSize: 1 },
    rateCache: new Map([['EUR', 1]]),
    pageCache: new Map(),
  });
  switchOn('report');
  innerTest(() => {
    Object.assign(app, { send: () => 2, clock: {}, last: new Clock() });
    app.config.cacheSize = 0;
    app.rateCache.set('EUR', 2);
    app.pageCache.set('/', '');
  });
  expect(endOfFile()).toMatch(/scratch variables: last, pageCache\n.*megaspy why/);
});
