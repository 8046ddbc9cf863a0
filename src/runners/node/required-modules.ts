/** `require()` goes round the loaders, and so do the imports of what it loads where Node has no in-thread hooks. */
import { host } from '../../host/index.js';
import { quietly } from '../../runtime/quiet.js';
import { capture, framesOf } from '../../stack/capture.js';
import type * as Loader from './loader.js';

const fs = process.getBuiltinModule('node:fs');
const Module = process.getBuiltinModule('node:module');
const { join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');

type Compile = (this: unknown, source: string, file: string, format?: string) => unknown;
type Open = typeof fs.openSync;

/** What changes the user's files. */
export type Rewriter = Pick<typeof Loader, 'scriptOf' | 'rewrite' | 'loadSync'>;

export interface RequireHook {
  /** The transform, unless another is given. */
  rewriter?: Rewriter | undefined;
  /** Whether the imports of a required ES module are to be transformed here too. */
  imports(): boolean;
  /** Gives nothing for a file that is to stay as it is. */
  idOf(file: string, code: string): string | undefined;
}

const { closeSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = fs;
const LOADER = join(host.paths.ownFolder, 'runners', 'loader.js');
let loaded: typeof Loader | undefined;

/** Loaded late, since most test files require nothing of the user's. */
export function loader(): typeof Loader {
  return (loaded ??= Module.createRequire(import.meta.url)(LOADER) as typeof Loader);
}

async function importLoader(): Promise<typeof Loader> {
  return (loaded ??= (await import(pathToFileURL(LOADER).href)) as typeof Loader);
}

function rewriterOf(hook: RequireHook): Rewriter {
  return hook.rewriter ?? loader();
}

export function isUsers(file: string): boolean {
  return !/[/\\]node_modules[/\\]/.test(file) && !file.startsWith(host.paths.ownFolder);
}

/** Yarn's Plug'n'Play puts its own file system between the two, and `megaspy why` a second hook like this one. */
function isCalledByLoader(open: Open): boolean {
  const caller = framesOf(capture(30, open)).find(
    ({ file }) => !/^node:fs$|\.pnp\.cjs$/.test(file) && !file.startsWith(host.paths.ownFolder),
  );
  return caller?.file === 'node:internal/modules/esm/load';
}

/** `open` may be that of an earlier hook, which hands out a text of its own. */
function readThrough(open: Open, url: string): string {
  const descriptor = open(new URL(url), 'r');
  try {
    return readFileSync(descriptor, 'utf8');
  } finally {
    closeSync(descriptor);
  }
}

/** The transformed text of an ES module that Node is about to read. */
function importedText(file: string, hook: RequireHook, open: Open): string | undefined {
  const url = pathToFileURL(file).href;
  const source = readThrough(open, url);
  const id = source && hook.idOf(file, source);
  if (!id) return undefined;
  const format = file.endsWith('ts') ? 'typescript' : undefined;
  const { scriptOf, rewrite } = rewriterOf(hook);
  const script = scriptOf(url, { format, source });
  if (!script?.isModule) return undefined;
  return rewrite(url, { format: 'module', source: script.code }, id).source as string;
}

/** Node reads the imports of a required module straight from disk, so it is handed another file. */
function withImportsTransformed<R>(hook: RequireHook, body: () => R): R {
  const open = fs.openSync;
  const openTransformed: Open = (path, ...rest) => {
    const file = host.paths.fromLocation(String(path));
    const isWanted = isUsers(file) && /\.m?[jt]s$/.test(file) && isCalledByLoader(openTransformed);
    const text = isWanted ? quietly(() => importedText(file, hook, open)) : undefined;
    if (text === undefined) return open(path, ...rest);
    const folder = mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'megaspy-'));
    try {
      writeFileSync(join(folder, 'module.js'), text);
      return open(join(folder, 'module.js'), 'r');
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  fs.openSync = openTransformed;
  try {
    return body();
  } finally {
    if (fs.openSync === openTransformed) fs.openSync = open;
  }
}

export async function hookRequiredModules(hook: RequireHook): Promise<void> {
  // A required ES module finds no import in the archives of Yarn's Plug'n'Play.
  if (!hook.rewriter && (process.versions.pnp || !process.features.require_module))
    await importLoader();
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const compile = prototype._compile;
  prototype._compile = function (source, file, format) {
    const id = isUsers(file) ? hook.idOf(file, source) : undefined;
    const url = pathToFileURL(file).href;
    const script = id && quietly(() => rewriterOf(hook).scriptOf(url, { format, source }));
    if (!script) return compile.call(this, source, file, format);
    const plain = { format: script.isModule ? 'module' : 'commonjs', source: script.code };
    const code = quietly(() => rewriterOf(hook).rewrite(url, plain, id).source as string);
    const run = (): unknown => compile.call(this, code, file, script.format);
    return script.isModule && hook.imports() ? withImportsTransformed(hook, run) : run();
  };
}
