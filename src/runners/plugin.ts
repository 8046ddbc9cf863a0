import { createRequire } from 'node:module';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import picomatch from 'picomatch';
import { FOLDER_VARIABLE } from '../checker/protocol.js';
import { startChecker } from '../checker/start.js';
import { checkOptions, type Rule } from '../input/options.js';
import { checkSwitches, followsTypes, SWITCH_RULES, switchesAsEnv } from '../switches/settings.js';
import { transform } from '../transform/index.js';
import { joinInPlace, type TransformContext } from './vitest/source-map.js';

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

/** As much of Vite's `Plugin` as users need, so that these types fit any version of Vite. */
export interface VitePlugin {
  name: string;
}

interface TestConfig {
  setupFiles?: string | string[];
  browser?: { enabled?: boolean };
  server?: { deps?: { external?: (string | RegExp)[] } };
}

interface ViteConfig {
  plugins: VitePlugin[];
  server: { fs: { allow: string[] } };
}

type DefineCacheKey = (generate: () => string) => void;

interface VitestContext {
  project: {
    config: {
      onStackTrace?: (error: unknown, frame: { file: string }) => unknown;
      env?: Record<string, string>;
      root: string;
      setupFiles: string[];
      browser?: { enabled?: boolean };
    };
    vite: { config: ViteConfig };
  };
  vitest: { config: { coverage: { enabled: boolean; provider?: string } } };
  defineCacheKeyGenerator?: DefineCacheKey;
  experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');
const SETUP_FILE = slashed(fileURLToPath(new URL('vitest.js', import.meta.url)));
const OWN_FOLDER = `${dirname(dirname(SETUP_FILE))}/`;
/** Files that are scripts by the time that they reach us. */
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro|marko|mdx)$/;
/** A backslash parts folders, as on Windows, unless it escapes a character that globs give a meaning. */
const SEPARATOR = process.platform === 'win32' ? /\\(?![()[\]{}!+@|])/g : /\\(?![()[\]{}!+@|*?])/g;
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
    const isMatch = picomatch(pattern.replace(SEPARATOR, '/'), { dot: true });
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
  const rules = { include: PATTERNS, exclude: PATTERNS, ...SWITCH_RULES };
  const { include, exclude = [], ...switches } = checkOptions('megaspy()', options, rules);
  const env = switchesAsEnv(switches);
  let spiedNames: string[] = [];
  const included = include && matcher(include);
  const excluded = matcher(exclude);
  /** Set by Vitest alone, so a dev server that a test starts stays as it is. */
  const roots = new WeakMap<object, string[]>();
  let usesIstanbul = false;

  const wanted = (file: string, code: string, root: string): boolean => {
    if (file.startsWith('\0') || file.startsWith(OWN_FOLDER)) return false;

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

    configResolved({ plugins }: ViteConfig): void {
      // Other late plugins compile too, as Svelte's does its modules. Vitest's own must follow us.
      const own = plugins.indexOf(plugin);
      const next = plugins.findIndex(({ name }) =>
        /^vitest:(coverage-transform|mocks)$/.test(name),
      );
      if (own >= 0 && next > own) plugins.splice(next - 1, 0, ...plugins.splice(own, 1));
    },

    configureVitest(context: VitestContext): void {
      const { config, vite } = context.project;
      roots.set(vite.config, [...(roots.get(vite.config) ?? []), config.root]);
      // A DOM environment loads the setup file as a browser would, so the server must allow it.
      vite.config.server.fs.allow.push(OWN_FOLDER.slice(0, -1));
      // Vitest 5 leaves out of its `projects` what `config` added.
      if (!config.browser?.enabled && !config.setupFiles.includes(SETUP_FILE)) {
        config.setupFiles = [SETUP_FILE, ...config.setupFiles];
      }
      // Our hooks are on the stack of errors that Vitest makes itself, and it would show their code.
      const { onStackTrace } = config;
      config.onStackTrace = (error, frame) =>
        !slashed(frame.file).startsWith(OWN_FOLDER) && onStackTrace?.(error, frame);
      config.env = { ...env, ...config.env };
      spiedNames = checkSwitches({ ...process.env, ...config.env });
      if (followsTypes(config.env)) config.env[FOLDER_VARIABLE] = startChecker(config.root);
      const { enabled, provider } = context.vitest.config.coverage;
      usesIstanbul = enabled && provider === 'istanbul';
      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(() => {
        const { version } = createRequire(import.meta.url)('../../package.json') as {
          version: string;
        };
        return `megaspy ${version} ${String(include)} ${String(exclude)} ${spiedNames.join()}`;
      });
    },

    transform(this: TransformContext, code: string, id: string): object | undefined {
      // That environment runs `globalSetup` files, in a process with no tests.
      if (this.environment.name === '__vitest__' || /[?&](raw|url|type=style)\b/.test(id))
        return undefined;
      const file = id.replace(/\?.*$/, '');
      // Projects may share a server, and then its modules.
      const served = roots.get(this.environment.getTopLevelConfig()) ?? [];
      if (served.some((root) => excluded(file, root))) return undefined;
      if (!served.some((root) => wanted(file, code, root))) return undefined;
      const edits = transform(code, {
        id,
        anonymousName: '__vite_ssr_export_default__',
        ownLine: true,
        spiedNames,
        parse: (text) => this.parse(text),
      });
      if (!edits) return undefined;
      const map = edits.generateMap({ hires: 'boundary' });
      return { code: edits.toString(), map: usesIstanbul ? joinInPlace(this, map) : map };
    },
  };
  return plugin;
}
