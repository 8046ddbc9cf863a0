import os from 'node:os';
import { patch } from 'megaspy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isFileOf, moduleRegistry } from '../../../src/patch/modules/module-registry.js';
import { effect, refusal, testFile } from '../program.js';

const PACKAGES = {
  'node_modules/old/index.js': `exports.get = () => 'real'; exports.twice = () => exports.get(); exports.N = 3; exports.M = 3;`,
  'node_modules/new/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/new/index.js': `export const get = () => 'real', N = 3, M = 3; export default { own: 1 };`,
  'node_modules/type/index.js': `module.exports = class Type { static make = () => 'real'; n = 1; };`,
  'node_modules/client/index.js': `module.exports = new (class Client { #n = 1; open = () => 'real'; count() { return this.#n; } })();`,
  'node_modules/frozen/index.js': `module.exports = Object.freeze({ get: () => 'real' });`,
};

describe.each(['old', 'new'])('the package %s', (name) => {
  test.each([
    [`import { get, N, M } from '${name}';`, '[get(), N, M]'],
    [`import * as all from '${name}';`, '[all.get(), all.N, all.M]'],
    [
      `import * as all from '${name}'; const kept = { all };`,
      '[kept.all.get(), kept.all.N, kept.all.M]',
    ],
    [`import { get, count, M } from './named.js';`, '[get(), count, M]'],
    [`import { get, N, M } from './star.js';`, '[get(), N, M]'],
    [`import { get, count, M } from './local.js';`, '[get(), count, M]'],
  ])('is patched after %s', (imports, read) => {
    const files = {
      ...PACKAGES,
      'named.js': `export { get, N as count, M } from '${name}';`,
      'star.js': `export * from '${name}'`,
      'local.js': `import { get, N, M } from '${name}'; export { get, N as count, M };`,
      'app.js': `${imports} export const seen = () => ${read};`,
    };
    const head = `import { get, N } from '${name}'; import { seen } from './app.js';`;
    expect(effect(files, head, `patch(get, 'fake'), patch(N, 9)`, 'seen()')).toEqual([
      ['real', 3, 3],
      ['fake', 9, 3],
    ]);
  });
});

test('a namespace that is kept during one patch shows a later one, though a member was read first', () => {
  const app = `import * as all from 'node:os'; export const kept = []; export function keep() { kept.push(all.EOL, all); }`;
  const head = `import { hostname } from 'node:os'; import { join } from 'node:path'; import * as app from './app.js';`;
  const steps = `patch(join, 'other'), app.keep(), patch(hostname, 'fake')`;
  const { start, load } = testFile({ 'app.js': app }, head, steps);
  start();
  expect(load('app.js').kept[1].hostname()).toBe('fake');
});

test.each(['old.N', '[old]'])('the use %s, which no patch concerns, asks only once', (use) => {
  const app = `import old from 'old'; export const read = () => ${use};`;
  const head = `import { hostname } from 'node:os';`;
  const { start, load } = testFile({ ...PACKAGES, 'app.js': app }, head, `patch(hostname, 'home')`);
  const { read } = load('app.js');
  start();
  const asked = vi.spyOn(moduleRegistry, 'use');
  read();
  read();
  const times = asked.mock.calls.length;
  asked.mockRestore();
  expect(times).toBe(1);
});

test.each([
  ['./lib', true],
  ['./lib/index.js', true],
  ['../src/./lib', true],
  ['/app/src/lib', true],
  ['lib', false],
  ['../lib', false],
  ['./lib/other', false],
])('whether %s names the CommonJS file lib/index.cjs', (source, isIt) => {
  const asks = (commonJs) =>
    isFileOf(
      { id: '/app/src/lib/index.cjs', commonJs } as never,
      { id: '/app/src/a.js' } as never,
      { source } as never,
    );
  expect([asks({}), asks(undefined)]).toEqual([isIt, false]);
});

test('an exported object of functions is no module, so it is replaced as a whole', () => {
  const files = { 'api.js': `export const api = { get: () => 'real' };` };
  const head = `import { api } from './api.js';`;
  const { start, load } = testFile(files, head, 'patch(api)');
  const { api } = load('api.js');
  start();
  expect(load('api.js').api === api).toBe(false);
});

test('a required class is no module, so it is patched itself', () => {
  const head = `const Type = require('type');`;
  expect(effect(PACKAGES, head, 'patch(Type)', 'new Type().n === 1')).toEqual([true, false]);
});

test.each([
  [`import { load as fetchAll } from './a.js';`, 'fetchAll', 'fetchAll'],
  [`import * as all from './a.js';`, 'all.load', 'load'],
])('after %s the patch of %s is named %s', (head, written, name) => {
  const files = { 'a.js': 'function inner() {} export { inner as load };' };
  const { start, read } = testFile(files, head, `patch(${written})`, `${written}()`);
  const [handle] = start();
  read();
  expect(handle.lastCall.path).toBe(name);
});

test('a CommonJS package that calls itself through its exports sees the patch', () => {
  expect(
    effect(PACKAGES, `import old from 'old';`, `patch(old.get, 'fake')`, 'old.twice()')[1],
  ).toBe('fake');
});

test('a built-in stays real for code that is not transformed', () => {
  const files = {
    'plain/a.js': `import os from 'node:os'; export const real = () => os.hostname();`,
  };
  const head = `import os from 'node:os'; import { real } from './plain/a.js';`;
  expect(effect(files, head, `patch(os.hostname, 'home')`, '[os.hostname(), real()]')[1]).toEqual([
    'home',
    os.hostname(),
  ]);
});

test('a class whose static is patched still makes its own instances', () => {
  const read =
    '[Type.make(), new Type().n, new Type() instanceof Type, Type.prototype.constructor.name]';
  expect(effect(PACKAGES, `import Type from 'type';`, `patch(Type.make, 'fake')`, read)[1]).toEqual(
    ['fake', 1, true, 'Type'],
  );
});

test("an instance's other methods still find its private fields", () => {
  const read = '[client.open(), client.count()]';
  expect(
    effect(PACKAGES, `import client from 'client';`, `patch(client.open, 'fake')`, read)[1],
  ).toEqual(['fake', 1]);
});

test('an assignment to the exports of a patched package reaches them', () => {
  const { start, load } = testFile(
    { ...PACKAGES, 'a.js': `import old from 'old'; old.extra = 1;` },
    `import { get } from 'old';`,
    'patch(get)',
  );
  start();
  load('a.js');
  expect(load('node_modules/old').extra).toBe(1);
});

test('a copy that a helper makes of required exports by their descriptors has the patch', () => {
  const head = `const old = require('old'), copy = (from) => Object.create(null, Object.getOwnPropertyDescriptors(from));`;
  expect(effect(PACKAGES, head, `patch(old.N, 9)`, '[copy(old).N, copy(old).M]')[1]).toEqual([
    9, 3,
  ]);
});

test('a member of frozen exports is patched where they are required', () => {
  expect(
    effect(
      PACKAGES,
      `const frozen = require('frozen');`,
      `patch(frozen.get, 'fake')`,
      'frozen.get()',
    )[1],
  ).toBe('fake');
});

describe('a patch of a default import as a whole', () => {
  const files = {
    ...PACKAGES,
    'app.js': `import { get, N, M } from 'old'; const kept = get; export const seen = () => [get(), kept(), N, M];`,
  };
  const head = `import old from 'old'; import { seen } from './app.js';`;

  test('reaches those who import its members, and leaves what the replacement lacks', () => {
    expect(effect(files, head, `patch(old, { get: () => 'fake', N: 9 })`, 'seen()')[1]).toEqual([
      'fake',
      'fake',
      9,
      3,
    ]);
  });

  test("leaves the test's own copy, to call through", () => {
    const start = `patch(old, { get: () => real() + '!' })`;
    const app = {
      ...files,
      'app.js': `import { get } from 'old'; export const seen = () => get();`,
    };
    expect(effect(app, `${head} const real = old.get;`, start, 'seen()')[1]).toBe('real!');
  });
});

test('a dynamic import is swapped, whether it is awaited or not', async () => {
  const app = `export const seen = async () => {
    const { hostname, EOL: end } = await import('node:os'), all = await import('node:os');
    return [hostname(), end, all.hostname(), await import('node:os').then((os) => os.hostname())];
  };`;
  const { start, load } = testFile(
    { 'app.js': app },
    `import { hostname, EOL } from 'node:os';`,
    `patch(hostname, 'home'), patch(EOL, '|')`,
  );
  start();
  expect(await load('app.js').seen()).toEqual(['home', '|', 'home', 'home']);
});

test('a constant of process is patched as an import and as a property', () => {
  const head = `import { platform } from 'node:process';`;
  for (const name of ['platform', 'process.platform'])
    expect(effect({}, head, `patch(${name}, 'toy')`, '[platform, process.platform]')[1]).toEqual([
      'toy',
      'toy',
    ]);
});

test('a getter of process is patched without being run', () => {
  const get = vi.fn(() => 'real');
  Object.defineProperty(process, 'toy', { get, configurable: true });
  onTestFinished(() => void Reflect.deleteProperty(process, 'toy'));
  const { start, read } = testFile({}, '', `patch(process.toy, 'fake')`, 'process.toy');
  start();
  expect([read(), get.mock.calls.length]).toEqual(['fake', 0]);
  patch.stopAll();
});

test('a function that is also a global is patched as both', () => {
  const head = `import { atob as decode } from 'node:buffer'; import { cwd } from 'node:process';`;
  const read = `[globalThis.atob('YQ=='), decode('YQ=='), process.cwd()]`;
  expect(effect({}, head, `patch(decode, 'fake'), patch(cwd, '/toy')`, read)[1]).toEqual([
    'fake',
    'fake',
    '/toy',
  ]);
});

test('a missing export is refused, with the nearest name', () => {
  expect(refusal(PACKAGES, `import * as all from 'new';`, 'patch(all.gett)')).toBe(
    `Cannot patch all.gett: the module has no export 'gett'. Did you mean 'get'?`,
  );
});
