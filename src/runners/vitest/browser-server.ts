/** The plugin's part in Vitest's browser mode. */
import { host } from '../../host/index.js';
import { slashed } from '../../runtime/text.js';
import { traceFolder } from '../../config/switches.js';

export interface ViteConfig {
  root: string;
  plugins: { name: string }[];
  server: { fs: { allow: string[] } };
}

const own = slashed(host.paths.ownFolder);
const SETUP_FILE = `${own}browser/vitest.js`;
const DEPENDENCIES = [
  'acorn',
  'acorn-walk',
  'error-stack-parser',
  'fastest-levenshtein',
  '@jridgewell/trace-mapping',
];

export function isBrowserServer({ plugins }: ViteConfig): boolean {
  return plugins.some(({ name }) => name === 'vitest:browser');
}

/** Where the project's own server is the browser's too. */
export function hasBrowserPlugins({ plugins }: ViteConfig): boolean {
  return plugins.some(({ name }) => name.startsWith('vitest:browser'));
}

/** Ours is served as it is, so that stacks can tell its frames. What it imports must be known before the page loads. */
export function browserConfig(): object {
  return {
    optimizeDeps: {
      exclude: ['megaspy'],
      include: DEPENDENCIES.map((name) => `megaspy > ${name}`),
    },
  };
}

export const BROWSER_ENTRY = `${own}browser/index.js`;

export function setUpBrowser(
  config: { setupFiles: string[]; env?: Record<string, string> },
  types: boolean,
): void {
  if (types) {
    throw new Error(
      `Mocks cannot follow their types in browser mode, where a page cannot wait for the compiler. Turn the types option off for this project.`,
    );
  }
  const MEGASPY_TRACE_DIR = traceFolder();
  config.env = { ...(MEGASPY_TRACE_DIR && { MEGASPY_TRACE_DIR }), ...config.env };
  config.setupFiles = [SETUP_FILE, ...config.setupFiles.filter((file) => !file.startsWith(own))];
}
