import * as os from 'node:os';
import { Mega, patch } from 'megaspy';
import { describe, expect, test } from 'vitest';
import {
  builtInsViaBarrels,
  greeting,
  lineEnds,
  usePackages,
  viaBarrels,
} from './reference/app/shop.js';
import * as taxes from './reference/app/tax.js';

describe('an import() in the call of patch', () => {
  test('mocks a package that the test does not import otherwise', async () => {
    const handle = patch(await import('fastest-levenshtein'));
    Mega(handle.value.distance).returns(7);
    expect(usePackages()[0]).toBe(7);
    expect(handle.events.map((event) => event.path)).toContain('fastest-levenshtein.distance');
    handle.stop();
    expect(usePackages()[0]).toBe(1);
  });

  test('names one export', async () => {
    patch((await import('fastest-levenshtein')).distance, 8);
    expect(usePackages()[0]).toBe(8);
  });

  test("mocks one of the user's modules, also while a package is patched", async () => {
    patch(os.hostname);
    Mega(patch(await import('./reference/app/greeting.js')).value.greet).returns('fake');
    expect(greeting()).toBe('fake');
  });
});

describe('a replacement of a namespace', () => {
  test("reaches those who import a built-in's exports by name", () => {
    const real = [builtInsViaBarrels(), lineEnds()];
    const handle = patch(os, { ...os, hostname: () => 'fake', EOL: '|' });
    expect([builtInsViaBarrels(), lineEnds()]).toEqual([
      ['b', 'fake'],
      ['|', '|', '|'],
    ]);
    handle.stop();
    expect([builtInsViaBarrels(), lineEnds()]).toEqual(real);
  });

  test("changes the exports that differ in one of the user's modules", () => {
    const handle = patch(taxes, { ...taxes, tax: () => 1, MAX_RETRIES: 9 as 3, MAX_USERS: 8 as 3 });
    expect([viaBarrels(), taxes.total(100), taxes.limits()]).toEqual([
      [1, 1, 9],
      91,
      [9, 8, 'EUR'],
    ]);
    expect(taxes.tax).toHaveBeenCalledTimes(3);
    handle.stop();
    expect(viaBarrels()).toEqual([20, 20, 3]);
  });

  test('reaches them in a compiled CommonJS package', async () => {
    const levenshtein = await import('fastest-levenshtein');
    patch(levenshtein, { ...levenshtein, distance: () => 9 });
    expect(usePackages()[0]).toBe(9);
  });

  test('must be an object', () => {
    expect(() => patch(taxes, 1 as never)).toThrow(
      'The replacement of the module taxes must be an object of its exports, but got 1.',
    );
  });
});

describe('a spy on a namespace', () => {
  test("sees the calls of a built-in's export that was imported by name", () => {
    const real = builtInsViaBarrels();
    patch.spy(os);
    expect(builtInsViaBarrels()).toEqual(real);
    expect(os.hostname).toHaveBeenCalledOnce();
  });

  test("sees the calls within one of the user's modules", () => {
    patch.spy(taxes);
    expect(taxes.total(100)).toBe(110);
    expect(taxes.discount).toHaveBeenCalledExactlyOnceWith(100);
  });
});
