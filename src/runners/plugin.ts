import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

import { FOLDER_VARIABLE } from '../checker/protocol.js';
import { startChecker } from '../checker/start.js';
import { checkSwitches, followsTypes, switchesAsEnv } from '../switches/settings.js';
import { transform } from '../transform/index.js';
import {
  checkedOptions,
  fileFilter,
  packPatterns,
  type FilePattern,
  type PluginOptions,
} from './contract/options.js';
import {
  BROWSER_ENTRY,
  browserConfig,
  isBrowserServer,
  setUpBrowser,
  type ViteConfig,
} from './vitest/browser-server.js';
import { joinInPlace, type TransformContext } from './vitest/source-map.js';

export type { FilePattern, PluginOptions };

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

/**
 * Lets tests patch by reference, and adds `megaspy/vitest` to the setup files. It acts only under Vitest.
 *
 * @example
 * export default defineConfig({ plugins: [megaspy()] });
 */
export default function megaspy(options?: PluginOptions): VitePlugin {
  const checked = checkedOptions('megaspy()', options);
  const env = switchesAsEnv(checked);
  const wanted = fileFilter(checked);
  let spiedNames: string[] = [];
  /** Set by Vitest alone, so a dev server that a test starts stays as it is. */
  const roots = new WeakMap<object, string[]>();
  const browsers = new WeakSet<object>();
  const isInBrowser = ({ environment }: TransformContext): boolean =>
    environment.name === 'client' && browsers.has(environment.getTopLevelConfig());
  let usesIstanbul = false;

  const plugin = {
    name: 'megaspy',
    // After TypeScript and JSX are compiled away, and before `vi.mock` is hoisted.
    enforce: 'post',

    apply: (_: unknown, { command }: { command: string }): boolean =>
      command === 'serve' && Boolean(process.env.VITEST),

    config(config: { test?: TestConfig }): object | undefined {
      const test = (config.test ??= {});
      if (test.browser?.enabled) return browserConfig();
      test.setupFiles = [SETUP_FILE, ...[test.setupFiles ?? []].flat()];
      // Linked from outside `node_modules`, megaspy would be compiled again for each test file.
      const deps = ((test.server ??= {}).deps ??= {});
      const folder = OWN_FOLDER.replace(/[^\w/]/g, '\\$&');
      deps.external = [...(deps.external ?? []), new RegExp(`^${folder}`)];
      return undefined;
    },

    configResolved(config: ViteConfig): void {
      const { plugins } = config;
      // Browser mode has a server of its own, which no other hook tells from a dev server.
      if (isBrowserServer(config)) {
        roots.set(config, [config.root]);
        browsers.add(config);
        config.server.fs.allow.push(OWN_FOLDER.slice(0, -1));
      }
      // Other late plugins compile too, as Svelte's does its modules. Vitest's own must follow us.
      const own = plugins.indexOf(plugin);
      const next = plugins.findIndex(({ name }) =>
        /^vitest:(coverage-transform|mocks)$/.test(name),
      );
      if (own >= 0 && next > own) plugins.splice(next - 1, 0, ...plugins.splice(own, 1));
    },

    resolveId: {
      order: 'pre',
      filter: { id: /^megaspy$/ },
      handler(this: TransformContext, id: string): string | undefined {
        return id === 'megaspy' && isInBrowser(this) ? BROWSER_ENTRY : undefined;
      },
    },

    configureVitest(context: VitestContext): void {
      const { config, vite } = context.project;
      const { enabled, provider } = context.vitest.config.coverage;
      usesIstanbul = enabled && provider === 'istanbul';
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
      config.env = {
        MEGASPY_FILES: JSON.stringify([config.root, packPatterns(checked)]),
        ...env,
        ...config.env,
      };
      spiedNames = checkSwitches({ ...process.env, ...config.env });
      if (
        config.browser?.enabled &&
        vite.config.plugins.some(({ name }) => name.startsWith('vitest:browser'))
      )
        browsers.add(vite.config);
      if (config.browser?.enabled) return setUpBrowser(config);
      if (followsTypes(config.env)) config.env[FOLDER_VARIABLE] = startChecker(config.root);

      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(() => {
        const { version } = createRequire(import.meta.url)('../../package.json') as {
          version: string;
        };
        return `megaspy ${version} ${packPatterns(checked)} ${spiedNames.join()}`;
      });
    },

    transform(this: TransformContext, code: string, id: string): object | undefined {
      // That environment runs `globalSetup` files, in a process with no tests.
      if (this.environment.name === '__vitest__' || /[?&](raw|url|type=style)\b/.test(id))
        return undefined;
      const file = id.replace(/\?.*$/, '');
      // Projects may share a server, and then its modules.
      const served = roots.get(this.environment.getTopLevelConfig()) ?? [];
      if (!wanted(file, code, served)) return undefined;
      const edits = transform(code, {
        id,
        anonymousName: isInBrowser(this) ? 'default' : '__vite_ssr_export_default__',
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
