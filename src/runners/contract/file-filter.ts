import picomatch from 'picomatch';
import { host } from '../../host/index.js';
import { slashed } from '../../runtime/text.js';
import type { FilePattern, PluginOptions } from '../../config/plugin-options.js';

/** A backslash parts folders, as on Windows, unless it escapes a character that globs give a meaning. */
const SEPARATOR = host.paths.ownFolder.endsWith('\\')
  ? /\\(?![()[\]{}!+@|])/g
  : /\\(?![()[\]{}!+@|*?])/g;
const IMPORTS_MEGASPY = /\b(from|import|require)\s*\(?\s*["']megaspy["']/;

function matcher(patterns: FilePattern): (file: string, root: string) => boolean {
  const tests = [patterns].flat().map((pattern) => {
    if (typeof pattern !== 'string') return (file: string) => file.search(pattern) >= 0;
    const isMatch = picomatch(pattern.replace(SEPARATOR, '/'), { dot: true });
    return (file: string, root: string) => isMatch(relativeTo(root, file)) || isMatch(file);
  });
  return (file, root) => tests.some((test) => test(file, root));
}
/** Files that are scripts by the time that they reach us. */
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro|marko|mdx)$/;

function relativeTo(root: string, file: string): string {
  const [from, to] = [root, file].map((path) => slashed(path).split('/').filter(Boolean)) as [
    string[],
    string[],
  ];
  const same = from.findIndex((part, i) => part !== to[i]);
  return (
    same < 0 ? to.slice(from.length) : [...from.slice(same).map(() => '..'), ...to.slice(same)]
  ).join('/');
}

/** Which files are transformed. `roots` are those of the projects that share the file. */
export function fileFilter({
  include,
  exclude = [],
}: PluginOptions): (file: string, code: string, roots: string[]) => boolean {
  const included = include && matcher(include);
  const excluded = matcher(exclude);
  const own = slashed(host.paths.ownFolder);
  return (given, code, roots) => {
    const file = slashed(given);
    if (file.startsWith('\0') || file.startsWith(own) || roots.some((root) => excluded(file, root)))
      return false;
    const isOwnScript = SCRIPT.test(file) && !file.includes('/node_modules/');
    // A test's own `patch` calls have to be transformed, wherever the test lies.
    return roots.some((root) =>
      included ? included(file, root) || (isOwnScript && IMPORTS_MEGASPY.test(code)) : isOwnScript,
    );
  };
}
