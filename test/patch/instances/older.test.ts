import { patch } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { shared } from '../../../src/runtime/state.js';
import { testFile, withoutFolder, type Files } from '../program.js';

vi.setConfig({ testTimeout: 30_000 });

const DB = `export class Db { query() { return 'real'; } }`;
const MODULES = {
  'db.js': DB,
  'app.js': `import { Db } from './db.js'; export const db = new Db(); const alias = db;`,
};
const HEAD = `import { Db } from './db.js'; import { db } from './app.js';`;

/** The warnings of two tests that each start these patches. */
function warnings(files: Files, head: string, start: string): string[] {
  using emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  shared.warned.clear();
  const file = testFile(files, head, start);
  patch.scope(file.start);
  patch.scope(file.start);
  return emit.mock.calls.map(([text]) => withoutFolder(`${text}`));
}

test('patch(Class) warns once of an older instance, by its name and file', () => {
  expect(warnings(MODULES, HEAD, 'patch(Db)')).toEqual([
    'patch(Db) does not reach db in app.js, an instance that was made before the patch and stays real. Use patch.instances(Db).',
  ]);
});

test.each([
  'const db = new Db(); module.exports = db;',
  'exports.db = new Db();',
  'const db = new (class extends Db {})();',
])('and in CommonJS: %s', (code) => {
  const files = {
    'db.cjs': 'exports.Db = class Db { query() {} };',
    'app.cjs': `const { Db } = require('./db.cjs'); ${code}`,
  };
  const head = `const { Db } = require('./db.cjs'); require('./app.cjs');`;
  expect(warnings(files, head, 'patch(Db)')).toEqual([expect.stringContaining('db in app.cjs')]);
});

test.each([
  'patch(Db), patch.instances(Db)',
  'patch.instances(Db), patch(Db)',
  'patch(Db), patch(db)',
  'patch(Db), patch(db.query)',
  'patch(Db.prototype.query), patch(Db)',
  'patch.spy(Db)',
])('but not with %s', (start) => {
  expect(warnings(MODULES, HEAD, start)).toEqual([]);
});

test('nor of a date', () => {
  const files = { 'app.js': 'export const started = new Date();' };
  expect(warnings(files, `import './app.js';`, 'patch(Date)')).toEqual([]);
});

test('patch.instances reaches an override in a module that loads later', () => {
  const late = `import { Db } from './db.js'; export const db = new (class extends Db { query() { return 'real'; } })();`;
  const start = `Mega(patch.instances(Db).instance.query).returns('fake')`;
  const file = testFile({ 'db.js': DB, 'late.js': late }, `import { Db } from './db.js';`, start);
  file.start();
  expect(file.load('late.js').db.query()).toBe('fake');
});

test('patch.instances warns of a method that a module has copied', () => {
  const app = `export class Db { query = () => 1; } const db = new Db(); const { query } = db; export { db };`;
  expect(
    warnings({ 'app.js': app }, `import { Db } from './app.js';`, 'patch.instances(Db)'),
  ).toEqual([expect.stringContaining('The patch of Db.query does not reach query in app.js')]);
});
