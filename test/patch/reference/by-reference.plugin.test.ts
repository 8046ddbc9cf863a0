import fs, { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { EOL, hostname } from 'node:os';
import * as path from 'node:path';
import { distance } from 'fastest-levenshtein';
import { LRUCache } from 'lru-cache';
import * as megaspy from 'megaspy';
import { Mega, mock, patch, patch as renamed } from 'megaspy';
import picomatch from 'picomatch';
import { afterEach, beforeEach, describe, expect, vi } from 'vitest';
import { untouched } from './app/excluded.js';
import { swap, test } from './app/fixtures.js';
import { FROZEN, loadAll, loadJson, queue } from './app/loaders.js';
import { levy, RETRIES } from './app/outer-barrel.js';
import * as shop from './app/shop.js';
import anonymous, * as taxes from './app/tax.js';
import { config, discount, Ledger, ledger, limits, MAX_RETRIES, tax, total } from './app/tax.js';
import timeout from './app/timeout.js';

beforeEach(() => {
  expect([total(100), limits(), shop.viaBarrels(), shop.viaDefaults(), loadAll()]).toEqual([
    110,
    [3, 3, 'EUR'],
    [20, 20, 3],
    ['real default', 30],
    ['real', 'real', 'real', 'real'],
  ]);
});
afterEach(() => void vi.restoreAllMocks());

describe("the user's modules", () => {
  test('a function and an arrow constant, in calls from their own file', () => {
    const declaredJustAbove = 1;
    patch(tax, declaredJustAbove);
    const handle = patch(discount, (cents) => cents / 2);
    expect(total(100)).toBe(51);
    expect([Mega(tax).calledOnceWith(100), handle.calledOnce(), handle.original(100)]).toEqual([
      true,
      true,
      10,
    ]);
    expect(Mega(tax).lastCall.site).toMatchObject({
      file: expect.stringMatching(/tax.ts$/),
      line: 12,
      column: 18,
    });
  });

  test('through two barrels and a rename, and through a namespace', () => {
    patch(levy, 1);
    patch(RETRIES, 0);
    expect([shop.viaBarrels(), total(100)]).toEqual([[1, 1, 0], 91]);
    patch(taxes.tax, 2);
    patch(taxes.MAX_RETRIES, 7);
    expect(shop.viaBarrels()).toEqual([2, 2, 7]);
  });

  test('one of two equal constants, which still cannot be assigned', () => {
    const [older, newer] = [patch(MAX_RETRIES, 0), patch(MAX_RETRIES, 1)];
    older.stop();
    expect([limits(), newer.original]).toEqual([[1, 3, 'EUR'], 3]);
    expect(taxes.breakConstant).toThrow(new TypeError('Assignment to constant variable.'));
  });

  test('default exports', () => {
    patch(anonymous, 'fake');
    patch(timeout, 0);
    expect(shop.viaDefaults()).toEqual(['fake', 0]);
  });

  test('a class and an object, with mocks of their shapes', () => {
    Mega(patch(Ledger).instance.add).returns(7);
    patch(ledger);
    Mega(ledger.add).returns(8);
    patch(config, { ...config, currency: 'GBP' });
    expect([shop.useLedgers(), limits()[2], Mega(Ledger).calledOnce()]).toEqual([
      [7, 8],
      'GBP',
      true,
    ]);
  });

  test('with a spy', () => {
    const [fn, object] = [patch.spy(tax), patch.spy(config)];
    expect([total(100), limits()[2], fn.calledWith(100), object.read('currency')]).toEqual([
      110,
      'EUR',
      true,
      true,
    ]);
  });

  test('aliases and tables, static ones among them; a frozen one is out of reach', () => {
    const handle = patch(loadJson, 'fake');
    expect([loadAll(), FROZEN.loadJson()]).toEqual([['fake', 'fake', 'fake', 'fake'], 'real']);
    queue.shift();
    handle.stop();
    expect(queue).toEqual([loadJson]);
  });

  test('twice, where the older patch stops first', () => {
    const [older, newer] = [patch(loadJson, 'older'), patch(loadJson, 'newer')];
    older.stop();
    expect([loadAll()[3], newer.original()]).toEqual(['newer', 'real']);
  });

  test('two functions with one replacement stay two', () => {
    const shared = mock.fn(0);
    patch(tax, shared);
    patch(discount, shared);
    patch(tax, 5);
    expect(total(100)).toBe(105);
  });

  test('a module that loads during the patch, and its copies afterwards', async () => {
    const [taxed, read] = [patch(tax, 1), patch(readFileSync)];
    const late = await import('./app/late.js');
    expect(late.viaTable()).toEqual([1, read.value]);
    patch.stopAll();
    expect([late.viaTable(), taxed.active]).toEqual([[20, read.original], false]);
  });

  test('dynamic imports', async () => {
    const { MAX_USERS, tax: vat } = await import('./app/tax.js');
    const namespace = await import('./app/tax.js');
    patch(MAX_USERS, 9);
    patch(vat, 0);
    patch(namespace.discount, 0);
    expect([limits()[1], total(100)]).toEqual([9, 100]);
  });

  test('a module that vi.resetModules runs again', async () => {
    patch(MAX_RETRIES, 0);
    patch(tax, 0);
    vi.resetModules();
    const again = await import('./app/tax.js');
    expect([again.limits()[0], again.total(100)]).toEqual([0, 90]);
    patch.stopAll();
    expect([again.limits()[0], again.total(100)]).toEqual([3, 110]);
  });
});

describe('members', () => {
  test('of an instance, a prototype and a class', () => {
    const other = new Ledger();
    const handle = patch(other.add, 50);
    patch(Ledger.prototype.add, 60);
    patch(Ledger.open, other);
    patch(Ledger.Row);
    patch(config['currency'], 'GBP');
    expect([
      Ledger.open().add(),
      ledger.add(),
      `${new Ledger.Row().kind}`,
      config.currency,
    ]).toEqual([50, 60, '[mock new Ledger.Row().kind]', 'GBP']);
    handle.stop();
    expect(Object.hasOwn(other, 'add')).toBe(false);
  });

  test('with no getter run', () => {
    const getter = vi.fn();
    const owner: any = Object.defineProperty({}, 'n', { get: getter, configurable: true });
    const handle = patch(owner.n, 1);
    expect(owner.n).toBe(1);
    handle.stop();
    expect(getter).not.toHaveBeenCalled();
  });

  test('of process.env', () => {
    const handle = patch(process.env.MEGASPY_UNSET, 'on');
    expect(process.env.MEGASPY_UNSET).toBe('on');
    handle.stop();
    expect('MEGASPY_UNSET' in process.env).toBe(false);
  });
});

describe('what the modules import', () => {
  test('a built-in under every import style, with the real module left to the runner', async () => {
    patch(readFileSync, 'x');
    expect(await shop.readEveryWay('missing')).toEqual(['x', 'x', 'x', 'x']);
    expect(() => createRequire(import.meta.url)('node:fs').readFileSync('missing')).toThrow(
      'ENOENT',
    );
    patch(fs.readFileSync, 'y');
    expect(await shop.readEveryWay('missing')).toEqual(['y', 'y', 'y', 'y']);
    expect(Mega(fs.readFileSync).callCount).toBe(4);
    patch.stopAll();
    await expect(shop.readEveryWay('missing')).rejects.toThrow('ENOENT');
  });

  test('fs.promises', async () => {
    patch(readFile, 'x');
    expect(await shop.readLater('missing')).toBe('x');
  });

  test('built-ins that a barrel passes on', () => {
    patch(path.basename, 'name');
    patch(hostname, 'host');
    patch(EOL, '|');
    expect([shop.builtInsViaBarrels(), shop.lineEnds()]).toEqual([
      ['name', 'host'],
      ['|', '|', '|'],
    ]);
  });

  test('ES and CommonJS packages', () => {
    patch(distance, 9);
    patch(picomatch.isMatch, false);
    const { instance } = patch(LRUCache);
    expect([shop.usePackages(), shop.makeCache()]).toEqual([[9, true, false], instance]);
    patch(picomatch, () => () => 'default' as any);
    expect(shop.usePackages()[1]).toBe('default');
  });

  test('a global', async () => {
    const handle = patch(fetch).resolves(new Response('fake'));
    expect([await shop.download(), handle.calledWith('data:,real')]).toEqual(['fake', true]);
    handle.stop();
    expect(await shop.download()).toBe('real');
  });

  test('beside vi.spyOn', () => {
    const theirs = vi.spyOn(config, 'describe').mockReturnValue('vi');
    const ours = patch(config.describe, 'ours');
    expect(config.describe()).toBe('ours');
    ours.stop();
    expect([config.describe(), theirs.mock.calls.length]).toEqual(['vi', 1]);
  });
});

test('patch works under other names, and from a fixture', ({ noUsers }) => {
  const { patch: local } = megaspy;
  const seen = [
    renamed(MAX_RETRIES, 4),
    megaspy.patch(MAX_RETRIES, 5),
    swap(MAX_RETRIES, 6),
    local(MAX_RETRIES, 7),
  ];
  expect([seen.map((handle) => handle.value), limits(), noUsers.active]).toEqual([
    [4, 5, 6, 7],
    [7, 0, 'EUR'],
    true,
  ]);
});

test("another library's patch gets its arguments untouched", () => {
  const patch = (...args) => args;
  const holder = megaspy.spy({ a: 1 });
  expect([patch(MAX_RETRIES), patch(holder.a, 2)]).toEqual([[3], [1, 2]]);
  expect(Mega(holder).events).toMatchObject([{ key: 'a', site: { file: import.meta.filename } }]);
});

test('what cannot be patched throws, and changes nothing', () => {
  const [copy, local] = [MAX_RETRIES, () => {}];
  expect(() => patch(copy, 0)).toThrow(/does not say which constant/);
  expect(() => patch(3, 0)).toThrow(/does not say which constant/);
  expect(() => patch(local)).toThrow(/no module-level name, import or global holds it/);
  expect(() => patch(untouched)).toThrow(/include and exclude/);
  expect(() => patch(MAX_RETRIES)).toThrow(/no shape to mock/);
  expect(() => patch((taxes as any).txa)).toThrow(/no export 'txa'. Did you mean 'tax'/);
  expect(() => patch(FROZEN.loadJson)).toThrow(/frozen/);
  expect(patch.active).toEqual([]);
});

test('a check whose answer is thrown away throws, with the line and the fix', () => {
  const handle = patch(tax);
  expect(() => {
    Mega(tax).notCalled();
  }).toThrow(
    /by-reference.plugin.test.ts:\d+:\d+ is thrown away.*Write expect\(Mega\(…\).notCalled\(\)\).toBe\(true\)/,
  );
  expect(() => {
    handle.verify(1);
  }).toThrow(/verify\(…\).once\(\)/);
  const stream = { read: vi.fn() };
  stream.read();
  expect(stream.read.mock.contexts).toEqual([stream]);
  handle.clear();
});
