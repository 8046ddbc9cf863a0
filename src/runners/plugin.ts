import { createRequire } from 'node:module';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import picomatch from 'picomatch';
import { checkOptions, type Rule } from '../input/options.js';
import { transform } from '../transform/index.js';
import { joinInPlace, type TransformContext } from './vitest/source-map.js';

/** A glob relative to the project's root, or a pattern for the absolute path. */
export type FilePattern = string | RegExp | readonly (string | RegExp)[];

export interface PluginOptions {
  /** The files whose names can be patched. Default: all JavaScript and TypeScript outside `node_modules`. */
  include?: FilePattern;
  /** Files to leave exactly as they are. */
  exclude?: FilePattern;
}

/** As much of Vite's `Plugin` as users need, so that these types fit any version of Vite. */
export interface VitePlugin {
  name: string;
}

interface TestConfig {
  setupFiles?: string | string[];
  browser?: { enabled?: boolean };
  server?: { deps?: { external?: (string | RegExp)[] } };
}

type DefineCacheKey = (generate: () => string) => void;

interface VitestContext {
  project: { config: { root: string } };
  vitest: { config: { coverage: { enabled: boolean; provider?: string } } };
  defineCacheKeyGenerator?: DefineCacheKey;
  experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');
const SETUP_FILE = slashed(fileURLToPath(new URL('vitest.js', import.meta.url)));
const OWN_FOLDER = `${dirname(dirname(SETUP_FILE))}/`;
const SCRIPT = /\.[cm]?[jt]sx?$/;
const IMPORTS_MEGASPY = /\b(from|import)\s*\(?\s*["']megaspy["']/;

const PATTERNS: Rule = {
  wanted: 'a glob, a RegExp or an array of those',
  type: 'any',
  allows: (given: unknown) =>
    [given].flat().every((each) => (typeof each === 'string' && each) || each instanceof RegExp),
};

function matcher(patterns: FilePattern): (file: string, root: string) => boolean {
  const tests = [patterns].flat().map((pattern) => {
    if (typeof pattern !== 'string') return (file: string) => file.search(pattern) >= 0;
    const isMatch = picomatch(slashed(pattern), { dot: true });
    return (file: string, root: string) => isMatch(slashed(relative(root, file))) || isMatch(file);
  });
  return (file, root) => tests.some((test) => test(file, root));
}

/**
 * Lets tests patch by reference, and adds `megaspy/vitest` to the setup files. It acts only under Vitest.
 *
 * @example
 * export default defineConfig({ plugins: [megaspy()] });
 */
export default function megaspy(options?: PluginOptions): VitePlugin {
  const rules = { include: PATTERNS, exclude: PATTERNS };
  const { include, exclude = [] } = checkOptions('megaspy()', options, rules);
  const included = include && matcher(include);
  const excluded = matcher(exclude);
  /** Set by Vitest alone, so a dev server that a test starts stays as it is. */
  let root: string | undefined;
  let usesIstanbul = false;

  const wanted = (file: string, code: string): boolean => {
    if (!root || file.startsWith('\0') || file.startsWith(OWN_FOLDER)) return false;
    if (excluded(file, root)) return false;
    const isOwnScript = SCRIPT.test(file) && !file.includes('/node_modules/');
    // A test's own `patch` calls have to be transformed, wherever the test lies.
    return included
      ? included(file, root) || (isOwnScript && IMPORTS_MEGASPY.test(code))
      : isOwnScript;
  };

  const plugin = {
    name: 'megaspy',
    // After TypeScript and JSX are compiled away, and before `vi.mock` is hoisted.
    enforce: 'post',

    apply: (_: unknown, { command }: { command: string }): boolean =>
      command === 'serve' && Boolean(process.env.VITEST),

    config(config: { test?: TestConfig }): void {
      const test = (config.test ??= {});
      if (test.browser?.enabled) return;
      test.setupFiles = [SETUP_FILE, ...[test.setupFiles ?? []].flat()];
      // Linked from outside `node_modules`, megaspy would be compiled again for each test file.
      const deps = ((test.server ??= {}).deps ??= {});
      const folder = OWN_FOLDER.replace(/[^\w/]/g, '\\$&');
      deps.external = [...(deps.external ?? []), new RegExp(`^${folder}`)];
    },

    configureVitest(context: VitestContext): void {
      root = context.project.config.root;
      const { enabled, provider } = context.vitest.config.coverage;
      usesIstanbul = enabled && provider === 'istanbul';
      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(() => {
        const { version } = createRequire(import.meta.url)('../../package.json') as {
          version: string;
        };
        return `megaspy ${version} ${String(include)} ${String(exclude)}`;
      });
    },

    transform(this: TransformContext, code: string, id: string): object | undefined {
      // That environment runs `globalSetup` files, in a process with no tests.
      if (this.environment?.name === '__vitest__' || /[?&](raw|url)\b/.test(id)) return undefined;
      if (!wanted(id.replace(/\?.*$/, ''), code)) return undefined;
      const edits = transform(code, {
        id,
        anonymousName: '__vite_ssr_export_default__',
        ownLine: true,
      });
      if (!edits) return undefined;
      const map = edits.generateMap({ hires: 'boundary' });
      return { code: edits.toString(), map: usesIstanbul ? joinInPlace(this, map) : map };
    },
  };
  return plugin;
}
