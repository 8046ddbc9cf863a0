import { once } from 'node:events';
import fs from 'node:fs';
import { cwd, platform } from 'node:process';
import { escape } from 'node:querystring';
import { patch } from 'megaspy';
import { expect, test, vi } from 'vitest';
import * as app from './app/platform.js';
import * as taxes from './app/tax.js';
import { config, limits, tax, total } from './app/tax.js';
import { testConfig } from './app/test-config.js';

const { MAX_USERS } = taxes;
const { currency } = config;
const realTax = tax;

test("a test's copy of a constant leads to its source, or throws", () => {
  patch(MAX_USERS, 0);
  expect(limits()[1]).toBe(0);
  expect(() => patch(currency, 'GBP')).toThrow(/currency: it is a copy/);
});

test('a replacement can call the original through an alias', () => {
  patch(tax, (cents) => realTax(cents) * 2);
  expect(total(100)).toBe(130);
});

const twice = (cents) => realTax(cents) * 2;

test('also by way of another function', () => {
  patch(tax, (cents) => twice(cents));
  expect(total(100)).toBe(130);
});

test('an alias that the replacement merely mentions is patched', () => {
  patch(tax, (cents) => ({ realTax: cents }).realTax + 'realTax'.length);
  expect(realTax(1)).toBe(8);
});

test('a module that loads during a patch keeps the replacement that it imported itself', async () => {
  const handle = patch(config, testConfig);
  const { byName } = await import('./app/environments.js');
  handle.stop();
  expect([byName.test.currency, testConfig.currency, config.currency]).toEqual([
    'XXX',
    'XXX',
    'EUR',
  ]);
});

test('process is patched as a global and as a module, whichever the test names', () => {
  patch.scope(() => {
    patch(cwd, '/a');
    patch(platform, 'aix');
    expect(app.where()).toEqual(['/a', '/a', 'aix', 'aix']);
  });
  patch(process.cwd, '/b');
  patch(process.platform, 'sunos');
  expect(app.where()).toEqual(['/b', '/b', 'sunos', 'sunos']);
});

test("a member of a built-in's member reaches those who import it by name", async () => {
  patch(fs.promises.readFile, 'x');
  expect(await app.readByName('missing')).toBe('x');
});

test('a namespace that a module kept from before is reached', async () => {
  expect(await app.escape(' ')).toBe('%20');
  const handle = patch(escape, 'x');
  expect(await app.escape(' ')).toBe('x');
  handle.stop();
  expect(await app.escape(' ')).toBe('%20');
});

test('a class stays itself while one of its statics is patched', () => {
  patch.spy(once);
  expect(app.emitterIsItself()).toBe(true);
});

test('import.meta.env, and a global that the runner uses', async () => {
  patch(import.meta.env.MODE, 'prod');
  const promises = patch.spy(Promise);
  await new Promise((resolve) => resolve(1));
  expect([import.meta.env.MODE, promises.calledOnce()]).toEqual(['prod', true]);
});

test('an instance that vi.resetModules made earlier is patched too', async () => {
  vi.resetModules();
  const again = await import('./app/tax.js');
  patch(tax, 0);
  expect([again.total(100), total(100)]).toEqual([90, 90]);
});
