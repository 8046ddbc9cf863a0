/** `require()` goes round the loaders: for CommonJS always, and for an ES module where Node has no in-thread hooks. */

import { host } from '../../host/index.js';
import { quietly } from '../../runtime/quiet.js';
import { capture, framesOf } from '../../stack/capture.js';
import { acorn } from '../../syntax/parser.js';

import type * as Loader from './loader.js';

const fs = process.getBuiltinModule('node:fs');
const Module = process.getBuiltinModule('node:module');
const { join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');

type Compile = (this: unknown, source: string, file: string, format?: string) => unknown;

const { mkdtempSync, openSync, rmSync, writeFileSync } = fs;

/** Loaded late, since most test files require nothing of the user's. */
export function loader(): typeof Loader {
  return Module.createRequire(import.meta.url)(
    join(host.paths.ownFolder, 'runners', 'loader.js'),
  ) as typeof Loader;
}

function transformed(url: string, source: string): string {
  return loader().rewrite(url, { format: 'module', source }).source as string;
}

/** A file with no declared format is an ES module if it has such syntax. */
function isModule(source: string, format: string | undefined): boolean {
  if (format || !/^\s*(import|export)\b/m.test(source)) return format === 'module';
  try {
    const { body } = acorn().parse(source, { ecmaVersion: 'latest', sourceType: 'module' });
    return body.some(({ type }) => /^(Import|Export)/.test(type));
  } catch {
    return false;
  }
}

/** Node reads the imports of a required module straight from disk, so it is handed another file. */
function openTransformed(...args: Parameters<typeof openSync>): number {
  const [url] = args;
  const isUsers =
    url instanceof URL && /\.m?js$/.test(url.pathname) && !url.href.includes('/node_modules/');
  const byLoader =
    isUsers && framesOf(capture(2, openTransformed))[1]?.file === 'node:internal/modules/esm/load';
  const source = byLoader ? host.files.read(host.paths.fromLocation(url.href)) : undefined;
  if (!byLoader || source === undefined || !isModule(source, undefined)) return openSync(...args);
  const folder = mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'megaspy-'));
  try {
    writeFileSync(join(folder, 'module.js'), transformed(url.href, source));
    return openSync(join(folder, 'module.js'), 'r');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export interface RequireHook {
  /** Whether ES modules are to be transformed here too. */
  modules: boolean;
  /** Gives nothing for a file that is to stay as it is. */
  idOf(file: string, code: string): string | undefined;
}

export function hookRequiredModules({ modules, idOf }: RequireHook): void {
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const compile = prototype._compile;
  prototype._compile = function (source, file, format) {
    const isUsers = !/[/\\]node_modules[/\\]/.test(file) && !file.startsWith(host.paths.ownFolder);
    const id = isUsers ? idOf(file, source) : undefined;
    const isEsm = id !== undefined && isModule(source, format);
    if (id === undefined || (isEsm && !modules)) return compile.call(this, source, file, format);
    if (!isEsm)
      return compile.call(
        this,
        quietly(() => loader().rewriteCommonJs(pathToFileURL(file).href, source, id)),
        file,
        format,
      );
    const code = transformed(pathToFileURL(file).href, source);
    const outer = fs.openSync;
    fs.openSync = openTransformed;
    try {
      return compile.call(this, code, file, format);
    } finally {
      if (fs.openSync === openTransformed) fs.openSync = outer;
    }
  };
}
