import { fileFilter } from './contract/file-filter.js';
import { checkedOptions, type FilePattern, type PluginOptions } from '../config/plugin-options.js';
import {
  BROWSER_ENTRY,
  browserConfig,
  hasBrowserPlugins,
  isBrowserServer,
  type ViteConfig,
} from './vitest/browser-server.js';
import { cachedTransform } from './vitest/cached-transform.js';
import {
  addSetUp,
  serveOwnFiles,
  setUpProject,
  type TestConfig,
  type VitestContext,
} from './vitest/project.js';
import { joinInPlace, type TransformContext } from './vitest/source-map.js';

export type { FilePattern, PluginOptions };

/**
 * What the plugin function returns. It names only the part of Vite's `Plugin` type that fits every
 * version of Vite.
 *
 * @example
 * import megaspy, { type VitePlugin } from 'megaspy/plugin';
 *
 * const plugin: VitePlugin = megaspy();
 * expect(plugin.name).toBe('megaspy');
 */
export interface VitePlugin {
  name: string;
}

/**
 * The Vite plugin that sets megaspy up for Vitest; it is the default export of `megaspy/plugin`. It
 * transforms your modules so that `patch` can reach them, and adds `megaspy/vitest` to the setup
 * files. Outside Vitest it does nothing.
 *
 * @example
 * ```ts
 * // vitest.config.ts
 * import megaspy from 'megaspy/plugin';
 *
 * export default { plugins: [megaspy()] };
 * ```
 *
 * ```console
 * $ npx vitest run tax.test.ts
 * Tests  1 passed (1)
 * ```
 */
export default function megaspy(options?: PluginOptions): VitePlugin {
  const checked = checkedOptions('megaspy()', options);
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
      addSetUp(test);
      return undefined;
    },

    configResolved(config: ViteConfig): void {
      const { plugins } = config;
      // Browser mode has a server of its own, which no other hook tells from a dev server.
      if (isBrowserServer(config)) {
        roots.set(config, [config.root]);
        browsers.add(config);
        serveOwnFiles(config);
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
      if (config.browser?.enabled && hasBrowserPlugins(vite.config)) browsers.add(vite.config);
      spiedNames = setUpProject(context, checked);
    },

    transform(this: TransformContext, code: string, id: string): object | undefined {
      // That environment runs `globalSetup` files, in a process with no tests.
      if (this.environment.name === '__vitest__' || /[?&](raw|url|type=style)\b/.test(id))
        return undefined;
      const file = id.replace(/\?.*$/, '');
      // Projects may share a server, and then its modules.
      const served = roots.get(this.environment.getTopLevelConfig()) ?? [];
      if (!wanted(file, code, served)) return undefined;
      const result = cachedTransform(code, {
        id,
        anonymousName: isInBrowser(this) ? 'default' : '__vite_ssr_export_default__',
        ownLine: true,
        spiedNames,
        parse: (text) => this.parse(text),
      });
      return result && usesIstanbul ? { ...result, map: joinInPlace(this, result.map) } : result;
    },
  };
  return plugin;
}
