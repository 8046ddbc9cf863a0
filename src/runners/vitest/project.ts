/** What the plugin changes in the configuration of a Vitest project. */
import { FOLDER_VARIABLE } from '../../typed-mocks/checker/protocol.js';
import { startChecker } from '../../typed-mocks/checker/start.js';
import { host } from '../../host/index.js';
import { slashed } from '../../runtime/text.js';
import { readSwitches } from '../../config/switches.js';
import { buildKey } from '../contract/build-key.js';
import { packPatterns, switchesAsEnv, type PluginOptions } from '../../config/plugin-options.js';
import { setUpBrowser, type ViteConfig } from './browser-server.js';

export interface TestConfig {
  setupFiles?: string | string[];
  browser?: { enabled?: boolean };
  server?: { deps?: { external?: (string | RegExp)[] } };
}

type DefineCacheKey = (generate: () => string) => void;

export interface VitestContext {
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

const OWN_FOLDER = slashed(host.paths.ownFolder);
const SETUP_FILE = `${OWN_FOLDER}runners/vitest.js`;

export function addSetUp(test: TestConfig): void {
  test.setupFiles = [SETUP_FILE, ...[test.setupFiles ?? []].flat()];
  // Linked from outside `node_modules`, megaspy would be compiled again for each test file.
  const deps = ((test.server ??= {}).deps ??= {});
  const folder = OWN_FOLDER.replace(/[^\w/]/g, '\\$&');
  deps.external = [...(deps.external ?? []), new RegExp(`^${folder}`)];
}

/** For a browser, and for a DOM environment, which loads the setup file as a browser would. */
export function serveOwnFiles({ server }: ViteConfig): void {
  server.fs.allow.push(OWN_FOLDER.slice(0, -1));
}

/** Gives the names to spy on, which the transform must know. */
export function setUpProject(context: VitestContext, options: PluginOptions): string[] {
  const { config, vite } = context.project;
  serveOwnFiles(vite.config);
  // Our hooks are on the stack of errors that Vitest makes itself, and it would show their code.
  const { onStackTrace } = config;
  config.onStackTrace = (error, frame) =>
    !slashed(frame.file).startsWith(OWN_FOLDER) && onStackTrace?.(error, frame);
  const patterns = packPatterns(options);
  config.env = {
    MEGASPY_FILES: JSON.stringify([config.root, patterns]),
    ...switchesAsEnv(options),
    ...config.env,
  };
  const { spiedNames, types } = readSwitches({ ...process.env, ...config.env });
  if (config.browser?.enabled) {
    setUpBrowser(config, types);
    return spiedNames;
  }
  // Vitest 5 leaves out of its `projects` what `addSetUp` added.
  if (!config.setupFiles.includes(SETUP_FILE))
    config.setupFiles = [SETUP_FILE, ...config.setupFiles];
  if (types) config.env[FOLDER_VARIABLE] = startChecker(config.root);
  const define = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
  let build: string | undefined;
  define?.(
    () => `megaspy ${(build ??= buildKey('runners/plugin.js'))} ${patterns} ${spiedNames.join()}`,
  );
  return spiedNames;
}
