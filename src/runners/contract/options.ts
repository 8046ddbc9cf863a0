/** The options that a runner's set-up takes. */
import picomatch from 'picomatch';
import { host } from '../../host/index.js';
import { checkOptions, type Rule } from '../../input/options.js';
import { isRegExp } from '../../runtime/builtins.js';
import { SWITCH_RULES } from '../../switches/settings.js';

/** A glob relative to the project's root, or a pattern for the absolute path. */
export type FilePattern = string | RegExp | readonly (string | RegExp)[];

export interface PluginOptions {
  /** The files whose names can be patched. Default: all scripts and components outside `node_modules`. */
  include?: FilePattern;
  /** Files to leave exactly as they are. */
  exclude?: FilePattern;
  /** Compare the shared state around each test, as `MEGASPY_LEAKS` does. The variable wins. */
  leaks?: 'report' | 'fail' | 'off';
  /** Names that `leaks` leaves out, such as caches: `'cache'`, `'src/db.ts:pool'`. */
  ignoreLeaks?: readonly string[];
  /** Module-level names to spy on, as `MEGASPY_SPY` does. The variable wins. */
  spy?: string | readonly string[];
  /** Unstubbed members of mocks get values of their TypeScript types, as with `MEGASPY_TYPES=1`. Default false. */
  types?: boolean;
}

/** A backslash parts folders, as on Windows, unless it escapes a character that globs give a meaning. */
const SEPARATOR = host.paths.ownFolder.endsWith('\\')
  ? /\\(?![()[\]{}!+@|])/g
  : /\\(?![()[\]{}!+@|*?])/g;
const IMPORTS_MEGASPY = /\b(from|import|require)\s*\(?\s*["']megaspy["']/;

const PATTERNS: Rule = {
  wanted: 'a glob, a RegExp or an array of those',
  type: 'any',
  allows: (given: unknown) =>
    [given].flat().every((each) => (typeof each === 'string' && each) || each instanceof RegExp),
};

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
  const [from, to] = [root, file].map((path) =>
    path.replaceAll('\\', '/').split('/').filter(Boolean),
  ) as [string[], string[]];
  const same = from.findIndex((part, i) => part !== to[i]);
  return (
    same < 0 ? to.slice(from.length) : [...from.slice(same).map(() => '..'), ...to.slice(same)]
  ).join('/');
}

export function checkedOptions(caller: string, options: PluginOptions | undefined): PluginOptions {
  return checkOptions(caller, options, { include: PATTERNS, exclude: PATTERNS, ...SWITCH_RULES });
}

/** Which files are transformed. `roots` are those of the projects that share the file. */
export function fileFilter({
  include,
  exclude = [],
}: PluginOptions): (file: string, code: string, roots: string[]) => boolean {
  const included = include && matcher(include);
  const excluded = matcher(exclude);
  const own = host.paths.ownFolder.replaceAll('\\', '/');
  return (given, code, roots) => {
    const file = given.replaceAll('\\', '/');
    if (file.startsWith('\0') || file.startsWith(own) || roots.some((root) => excluded(file, root)))
      return false;
    const isOwnScript = SCRIPT.test(file) && !file.includes('/node_modules/');
    // A test's own `patch` calls have to be transformed, wherever the test lies.
    return roots.some((root) =>
      included ? included(file, root) || (isOwnScript && IMPORTS_MEGASPY.test(code)) : isOwnScript,
    );
  };
}

/** For another process, since JSON has no RegExp. */
export function packPatterns({ include, exclude }: PluginOptions): string {
  return JSON.stringify({ include, exclude }, (_, value: unknown) =>
    isRegExp(value) ? { source: value.source, flags: value.flags } : value,
  );
}

export function unpackPatterns(text: string): PluginOptions {
  return JSON.parse(text, (_, value: { source?: string; flags?: string }) =>
    value.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as PluginOptions;
}
