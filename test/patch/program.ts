// Small programs that Node's own loaders run in this thread, transformed as a runner would have them.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as megaspy from 'megaspy';
import { expect, onTestFinished, vi } from 'vitest';
import { moduleRegistry } from '../../src/patch/modules/module-registry.js';
import { transform } from '../../src/transform/index.js';

const HOME = Symbol.for('megaspy under test');
globalThis[HOME] = megaspy;

const BASE = {
  'package.json': '{ "type": "module" }',
  'node_modules/megaspy/index.js': `const own = globalThis[Symbol.for('${HOME.description}')];
    exports.patch = own.patch; exports.Mega = own.Mega; exports.mock = own.mock; exports.spy = own.spy;`,
};

export type Files = Record<string, string>;

/** Gives the way to load a file. A package, and a file in `plain/`, is not transformed. */
export function program(files: Files, options = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-')));
  // The adapter's own hook on `require` needs the build, and leaves such a folder alone.
  const folder = join(root, 'node_modules/app');
  // Node keeps the modules of earlier programs alive.
  Object.assign(moduleRegistry, { modules: [], skipped: undefined });
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, code] of Object.entries({ ...BASE, ...files })) {
    const id = join(folder, name);
    const format = name.endsWith('.cjs') ? 'commonjs' : 'module';
    const isOwn = !/^(node_modules|plain)\/|\.json$/.test(name);
    const style = { id, format, anonymousName: 'default', ownLine: false, ...options } as const;
    mkdirSync(dirname(id), { recursive: true });
    writeFileSync(id, `${(isOwn && transform(code, style)) || code}`);
  }
  const require = createRequire(join(folder, 'index.js'));
  return (name: string) => require(`./${name}`);
}

/** A test file that starts with `head`: an ES module if that imports anything, else CommonJS. */
export function testFile(files: Files, head: string, start: string, read = '0') {
  const isModule = /^\s*import\b/.test(head);
  const name = isModule ? 'main.js' : 'main.cjs';
  const functions = `{ start: () => [${start}], read: () => (${read}) }`;
  const code = isModule
    ? `import { patch, Mega, mock, spy } from 'megaspy';\n${head}\nexport const test = ${functions};`
    : `const { patch, Mega, mock, spy } = require('megaspy');\n${head}\nexports.test = ${functions};`;
  const load = program({ ...files, [name]: code });
  return { ...load(name).test, load };
}

/** What `read` gives before and during the patches that `start` lists. Afterwards it must give the first again. */
export function effect(files: Files, head: string, start: string, read: string) {
  const test = testFile(files, head, start, read);
  const before = test.read();
  const handles = test.start();
  const during = test.read();
  for (const handle of handles) handle.stop();
  expect(test.read()).toEqual(before);
  return [before, during];
}

/** The message of the error that `start` throws, with no folder in it. */
export function refusal(files: Files, head: string, start: string): string | undefined {
  const test = testFile(files, head, start);
  try {
    test.start();
  } catch (error) {
    expect(megaspy.patch.active).toEqual([]);
    return withoutFolder(error.message);
  }
}

export function warningsOf(files: Files, head: string, start: string): string[] {
  using emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  testFile(files, head, start).start();
  return emit.mock.calls.map(([text]) => withoutFolder(`${text}`));
}

export const withoutFolder = (text: string) => text.replace(/\S*node_modules.app./g, '');
