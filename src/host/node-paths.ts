import type { Paths } from './interface.js';

const { basename, dirname, isAbsolute, normalize, relative, resolve, sep } =
  process.getBuiltinModule('node:path');
const { fileURLToPath } = process.getBuiltinModule('node:url');

// Taken once, since tests mock `process.cwd`.
const root = process.cwd();
// Each shipped file lies in `dist`, one folder below it, or in `jest/build`.
const here = dirname(fileURLToPath(import.meta.url)).replace(/(?<=dist[/\\]jest)[/\\]build$/, '');

export const paths: Paths = {
  ownFolder: (basename(here) === 'dist' ? here : dirname(here)) + sep,

  fromLocation(location) {
    if (!location.startsWith('file:')) return isAbsolute(location) ? normalize(location) : location;
    try {
      // Node resolves a source map's plain paths as URLs, which leaves a lone `%` unescaped.
      return fileURLToPath(location.replace(/%(?![\da-f]{2})/gi, '%25'));
    } catch {
      return location; // A URL of another host names no file here.
    }
  },

  isAbsolute,

  shorten(path) {
    const inside = isAbsolute(path) ? relative(root, path) : path;
    return inside.startsWith('..') ? path : inside;
  },

  inProject: (...parts) => resolve(root, ...parts),
};
