// Compiles src/ to dist/, then makes one file each of the trace page and of the Vitest setup file.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });

const bundle = (file) =>
  buildSync({ entryPoints: [`src/trace/page/${file}`], bundle: true, minify: true, write: false })
    .outputFiles[0].text;

const script = bundle('main.ts');
const page = readFileSync('src/trace/page/index.html', 'utf8')
  .replace('SCRIPT_HASH', `sha256-${createHash('sha256').update(script).digest('base64')}`)
  .replace(
    '<link rel="stylesheet" href="style.css" />',
    () => `<style>${bundle('style.css')}</style>`,
  )
  .replace('<script src="main.ts"></script>', () => `<script>${script}</script>`);
writeFileSync('dist/trace/page.html', page);

// Every test file loads the setup file, and each import of its would be a round trip to Vite. The
// copy of megaspy's state code that this makes shares its state with the rest, as any two copies do.
buildSync({
  entryPoints: ['dist/runners/vitest.js'],
  outdir: 'dist/runners',
  allowOverwrite: true,
  bundle: true,
  platform: 'node',
  format: 'esm',
  external: ['vitest', './dist/runners/contract/core.js', './dist/checker/worker.js'],
});
