/** The hook of `require()`, around a stand-in for Node's own compile step. */
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import { scriptOf } from '../../../src/runners/node/script.js';

const fs = process.getBuiltinModule('node:fs');
const Module: any = process.getBuiltinModule('node:module');
const folder = fs.mkdtempSync(join(tmpdir(), 'megaspy-required-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const loader = {
  scriptOf,
  rewrite: (_url, { format, source }, id) => ({ source: `${format} ${id}: ${source}` }),
};
let callers: string[] = [];
vi.resetModules();
vi.doMock('../../../src/stack/capture.js', () => ({
  capture() {},
  framesOf: () => callers.map((file) => ({ file })),
}));
vi.doMock('../../../src/host/index.js', () => ({
  host: { ...host, paths: { ...host.paths, ownFolder: `${folder}/own/` } },
}));
const { hookRequiredModules } = await import('../../../src/runners/node/required-modules.js');

/** Gives what Node's step gives. */
async function compiled(args: unknown[], step = (...given) => given as unknown, imports = true) {
  const real = Module.prototype._compile;
  const requires = vi.spyOn(Module, 'createRequire').mockReturnValue(() => loader);
  Module.prototype._compile = step;
  try {
    await hookRequiredModules({
      imports: () => imports,
      idOf: (file) => (file.includes('skipped') ? undefined : 'id'),
    });
    return Module.prototype._compile(...args);
  } finally {
    Module.prototype._compile = real;
    requires.mockRestore();
  }
}

test.each([
  ['a;', 'commonjs', 'commonjs id: a;'],
  ['a;', 'module', 'module id: a;'],
  ['export {};', undefined, 'module id: export {};'],
  ['{}', 'json', '{}'],
])('%s in the format %s is compiled as %j', async (source, format, code) => {
  expect(await compiled([source, '/app/a.js', format])).toEqual([code, '/app/a.js', format]);
});

test.each(['/app/skipped.js', '/app/node_modules/a/a.js', 'own/a.js'])(
  '%s is compiled as it is',
  async (name) => {
    const args = ['a;', name.startsWith('/') ? name : join(folder, name), 'commonjs'];
    expect(await compiled(args)).toEqual(args);
  },
);

const LOADER = ['node:fs', '/app/.pnp.cjs', 'node:internal/modules/esm/load'];
const ESM = 'export {};';

test.each([
  ['an import', {}, true],
  ['a file that the program reads', { from: ['node:fs', '/app/a.js', ...LOADER] }, false],
  ['an import that another hook transforms', { imports: false }, false],
  ['a file that CommonJS reads', { format: 'commonjs' }, false],
  ['an import that is not wanted', { name: 'skipped.js' }, false],
  ['an import of a package', { name: 'node_modules/a.js' }, false],
  ['an import that is no script', { name: 'a.json' }, false],
  ['an import of CommonJS', { source: 'exports.a = 1;' }, false],
])('whether %s is transformed as it is opened', async (_, given: any, isTransformed) => {
  const { name = 'a.mjs', source = ESM, from = LOADER, format = 'module', imports } = given;
  const [file, { openSync }] = [join(folder, name), fs];
  host.files.write(file, source);
  callers = from;
  const read = () => {
    const descriptor = fs.openSync(file, 'r');
    onTestFinished(() => fs.closeSync(descriptor));
    return fs.readFileSync(descriptor, 'utf8');
  };
  expect(await compiled([ESM, '/app/a.js', format], read, imports)).toBe(
    isTransformed ? `module id: ${source}` : source,
  );
  expect(fs.openSync).toBe(openSync);
});
