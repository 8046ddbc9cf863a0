import type { Files } from './interface.js';
import { paths } from './node-paths.js';

const fs = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { dirname, join } = process.getBuiltinModule('node:path');

// Inside a sandbox, the runner's own way to load modules is closed at times, and may give mocks.
const require =
  (Reflect.get(globalThis, Symbol.for('megaspy.require')) as NodeJS.Require | undefined) ??
  createRequire(import.meta.url);
const { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } = fs;
const realFs = { existsSync, readFileSync, realpathSync };
const { set } = Reflect;

/** Node's loader and `source-map-support` read through the public `fs`, which a test may have mocked. */
export function withRealFs<R>(body: () => R): R {
  const mocked = Object.entries(realFs).flatMap(([key, real]) => {
    const current: unknown = fs[key as keyof typeof realFs];
    return current !== real && set(fs, key, real) ? [{ key, current }] : [];
  });
  try {
    return body();
  } finally {
    for (const { key, current } of mocked) set(fs, key, current);
  }
}

export function load(name: string): unknown {
  return withRealFs((): unknown => require(name));
}

function writeFile(path: string, content: string, flag: 'w' | 'wx'): void {
  withRealFs(() => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag });
  });
}

function scriptsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.pnp.')) return []; // Yarn's own.
    if (!entry.isDirectory()) return /\.([cm]?[jt]sx?|vue|svelte)$/.test(path) ? path : [];
    return /^(\.|node_modules$)/.test(entry.name) ? [] : scriptsIn(path);
  });
}

export const files: Files = {
  scripts: (folder = paths.inProject()) => scriptsIn(folder),
  read(path) {
    try {
      return readFileSync(path, 'utf8');
    } catch {
      return undefined;
    }
  },

  write: (path, content) => writeFile(path, content, 'w'),

  create(path, content) {
    try {
      writeFile(path, content, 'wx');
      return true;
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code === 'EEXIST' && syscall === 'open') return false;
      throw error;
    }
  },
};
