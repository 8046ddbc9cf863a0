// Compiles src/ to dist/, and makes the trace page one file with its script and styles inlined.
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
