// Makes dist/: few files, since each costs every test file time to load.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { build } from 'esbuild';
import { splitParts } from './parts.js';

const write = (path, text) => (
  mkdirSync(dirname(path), { recursive: true }),
  writeFileSync(path, text)
);

/** The declarations that the entry points reach, for each format. */
function writeTypes(entries) {
  const folder = 'node_modules/.cache/megaspy-types';
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', folder], {
    stdio: 'inherit',
  });
  const names = new Set(entries);
  for (const name of names) {
    const text = readFileSync(join(folder, `${name}.d.ts`), 'utf8').replace(/^import '.*\n/gm, '');
    for (const [, path] of text.matchAll(/['"](\.[^'"]*)\.js['"]/g))
      names.add(join(dirname(name), path));
    write(`dist/${name}.d.ts`, text);
    write(`dist/${name}.d.cts`, text.replace(/(['"]\.[^'"]*)\.js(['"])/g, '$1.cjs$2'));
  }
}

/** One file, with its script and its styles inside. */
async function tracePage() {
  const bundle = async (file) =>
    (
      await build({
        entryPoints: [`src/trace/page/${file}`],
        bundle: true,
        minify: true,
        write: false,
      })
    ).outputFiles[0].text;
  const [script, style] = [await bundle('main.ts'), await bundle('style.css')];
  return readFileSync('src/trace/page/index.html', 'utf8')
    .replace('SCRIPT_HASH', `sha256-${createHash('sha256').update(script).digest('base64')}`)
    .replace('<link rel="stylesheet" href="style.css" />', () => `<style>${style}</style>`)
    .replace('<script src="main.ts"></script>', () => `<script>${script}</script>`);
}

const COMMON = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: 'warning',
};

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
const parts = await splitParts(COMMON);
for (const [name, text] of Object.entries(parts.texts)) write(`dist/parts/${name}.js`, text);

/** Leaves an import of another bundle as it is. All that import one lie a folder below `dist`. */
const linking = (links) => ({
  name: 'link',
  setup: ({ onResolve }) =>
    onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      const target =
        kind !== 'entry-point' &&
        links.find((name) => resolve(resolveDir, path) === resolve(`src/${name}.js`));
      return target
        ? { path: `../${target.replace('vitest/', 'vitest-')}.js`, external: true }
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
      plugins: [linking(['index', 'checker/worker']), parts.plugin],
    },
  ),
  bundle(
    {
      'checker/worker': 'checker/worker',
      'runners/plugin': 'runners/plugin',
      'runners/register': 'runners/register',
      'runners/mocha': 'runners/mocha',
      'runners/jest': 'runners/jest',
      'runners/loader': 'runners/node/loader',
      'runners/loader-thread': 'runners/node/loader-thread',
      'jest/transformer': 'runners/jest/transformer',
      'transform/index': 'transform/index',
      'checker/server': 'checker/server',
      'checker/thread': 'checker/thread',
    },
    { format: 'esm', splitting: true, chunkNames: 'chunks/[hash]', plugins: [linking(['index'])] },
  ),
  bundle(
    {
      index: 'index',
      'runners/jest': 'runners/jest',
      'jest/test-runner': 'runners/jest/test-runner',
      'jest/sandbox': 'runners/jest/sandbox',
    },
    {
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      define: { 'import.meta.url': 'ownUrl' },
      banner: {
        js: `'use strict';\nconst ownUrl = process.getBuiltinModule('node:url').pathToFileURL(__filename).href;`,
      },
    },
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
