import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { packPatterns } from '../../../src/config/plugin-options.js';
import { addTransform } from '../../../src/runners/jest/transformer.js';

vi.mock('../../../src/runners/contract/build-key.js', () => ({ buildKey: () => 'build' }));

const folder = mkdtempSync(join(tmpdir(), 'megaspy-jest-'));
afterAll(() => rmSync(folder, { recursive: true }));

const CODE = 'const a = 1;';
const FILE = join(folder, 'a.js');
const script = (code = CODE, sourceMapPath = null) => ({ code, originalCode: code, sourceMapPath });

/** A transformer of Jest's that gives this script, with ours added. */
function giving(given, { cache = false, cacheDirectory = folder, spied = [] } = {}) {
  const transformer = { transform: () => given, transformAsync: async () => given } as any;
  const patterns = packPatterns({ exclude: ['**/skipped.js'] });
  addTransform(transformer, { rootDir: folder, cache, cacheDirectory }, patterns, spied);
  return transformer;
}

test('a script is rewritten in place, and once', () => {
  const given = script(`${CODE} return;`);
  const transformer = giving(given);
  const { code } = transformer.transform(FILE, {});
  expect(code).toMatch(/^let +a = 1;.*"names":/s);
  transformer.transform(FILE, {});
  expect(given.code).toBe(code);
});

test('an ES module is rewritten as one', async () => {
  const transformer = giving(script('export default () => 1;'));
  const { code } = await transformer.transformAsync(FILE, { supportsStaticESM: true });
  expect([code.includes('{"default":'), code.includes('"commonJs":')]).toEqual([true, false]);
});

test.each([
  ['skipped.js', {}],
  ['a.js', { isInternalModule: true }],
])('%s with %j is left as it is', (name, options) => {
  expect(giving(script()).transform(join(folder, name), options)).toEqual(script());
});

const MAP = JSON.stringify({ version: 3, sources: ['a.ts'], names: [], mappings: 'AAAA' });
writeFileSync(join(folder, 'a.map'), MAP);
test.each([
  ['no map', script(), FILE],
  ["Jest's map", script(CODE, join(folder, 'a.map')), 'a.ts'],
  ['a map beside it', script(`${CODE}\n//# source${''}MappingURL=a.map`), 'a.ts'],
  ['a map in it', script(`${CODE}\n//# source${''}MappingURL=data:;base64,${btoa(MAP)}`), 'a.ts'],
])('a script with %s maps to its source, for Jest and for debuggers', (_, given, source) => {
  const { code, sourceMapPath } = giving(given).transform(FILE, {});
  const map = readFileSync(sourceMapPath, 'utf8');
  expect(JSON.parse(map).sources).toEqual([source]);
  expect([...code.matchAll(/MappingURL=(.*)/g)].map(([, url]) => url)).toEqual([
    `data:application/json;charset=utf-8;base64,${btoa(map)}`,
  ]);
});

test('the cache is used only where it is on, and for the same code and rules', () => {
  const codeOf = (code, options) => giving(script(code), options).transform(FILE, {}).code;
  const { sourceMapPath } = giving(script()).transform(FILE, {});
  writeFileSync(sourceMapPath.replace(/\.map$/, ''), 'cached');
  const results = [
    codeOf(CODE, { cache: true }),
    codeOf('const b = 1;', { cache: true }),
    codeOf(CODE, { cache: true, spied: ['a'] }),
    codeOf(CODE, { cache: false }),
  ];
  expect(results.map((code) => code === 'cached')).toEqual([true, false, false, false]);
});

test('a fault of ours names the file', () => {
  const transformer = giving(script(), { cacheDirectory: join(folder, 'a.map') });
  expect(() => transformer.transform(FILE, {})).toThrow(`adapter for Jest, on ${FILE}: `);
});
