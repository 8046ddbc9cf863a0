// Makes dist/: few files, since each costs every test file time to load.
import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { tracePage } from './build/trace-page.js';
import { writeTypes } from './build/types.js';
import { write } from './build/write.js';

const COMMON = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  logLevel: 'warning',
};

const COMMONJS = {
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': 'ownUrl' },
  banner: {
    js: `'use strict';\nconst ownUrl = process.getBuiltinModule('node:url').pathToFileURL(__filename).href;`,
  },
};

/** Puts these packages into the bundle, with their licences. */
const inlining = (names) => ({
  alias: Object.fromEntries(names.map((name) => [name, fileURLToPath(import.meta.resolve(name))])),
  footer: {
    js: names
      .map((name) => `/* ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`)
      .join('\n'),
  },
});

const bundle = (entries, options) =>
  build({
    entryPoints: Object.entries(entries).map(([out, source]) => ({ out, in: `src/${source}.ts` })),
    outdir: 'dist',
    ...COMMON,
    ...options,
  });

rmSync('dist', { recursive: true, force: true });
const page = await tracePage();
write('dist/trace/page.html', page);

/** Leaves an import of another bundle as it is. All that import one lie a folder below `dist`. */
const linking = (links) => ({
  name: 'link',
  setup: ({ onResolve }) =>
    onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      const target =
        kind !== 'entry-point' &&
        links.find((name) => resolve(resolveDir, path) === resolve(`src/${name}.js`));
      return target
        ? {
            path: `../${target.replace('vitest/', 'vitest-').replace('typed-mocks/', '')}.js`,
            external: true,
          }
        : undefined;
    }),
});

await Promise.all([
  // Vitest compiles a setup file anew for each test file, so all that it does is left to Node.
  bundle(
    { 'runners/vitest': 'runners/vitest' },
    { format: 'esm', plugins: [linking(['runners/vitest/on-node'])] },
  ),
  // What a test file loads: the entry point, Vitest's adapter, and one file of what they share.
  bundle(
    { index: 'index', 'runners/vitest-on-node': 'runners/vitest/on-node' },
    {
      format: 'esm',
      splitting: true,
      chunkNames: 'runners/shared',
      plugins: [linking(['index', 'typed-mocks/checker/client'])],
    },
  ),
  bundle(
    {
      'checker/client': 'typed-mocks/checker/client',
      'runners/plugin': 'runners/plugin',
      'runners/register': 'runners/register',
      'runners/mocha': 'runners/mocha',
      'runners/jest': 'runners/jest',
      'runners/loader': 'runners/node/loader',
      'runners/loader-thread': 'runners/node/loader-thread',
      'transform/index': 'transform/index',
      'checker/server': 'typed-mocks/checker/server',
      'checker/thread': 'typed-mocks/checker/thread',
    },
    { format: 'esm', splitting: true, chunkNames: 'chunks/[hash]', plugins: [linking(['index'])] },
  ),
  bundle(
    {
      index: 'index',
      'runners/jest': 'runners/jest',
      // Jest leaves the frames of any `jest/build` folder out of the stacks that it prints.
      'jest/build/sandbox': 'runners/jest/sandbox',
    },
    COMMONJS,
  ),
  // Jest requires this one, which not every Node and package manager allows of an ES module.
  bundle(
    { 'jest/runtime': 'runners/jest/runtime' },
    { ...COMMONJS, ...inlining(['magic-string', '@jridgewell/sourcemap-codec']) },
  ),
  bundle(
    { 'browser/index': 'index', 'browser/vitest': 'runners/vitest-browser' },
    {
      format: 'esm',
      platform: 'browser',
      splitting: true,
      chunkNames: 'browser/[name]-[hash]',
      define: { TRACE_PAGE: JSON.stringify(page) },
      inject: ['src/host/browser-kinds.ts'],
      plugins: [
        {
          name: 'host',
          setup: ({ onResolve }) =>
            onResolve({ filter: /host\/index\.js$/ }, () => ({
              path: resolve('src/host/browser.ts'),
            })),
        },
      ],
    },
  ),
]);
writeTypes([
  'index',
  ...['vitest', 'plugin', 'register', 'mocha', 'jest'].map((name) => `runners/${name}`),
]);
