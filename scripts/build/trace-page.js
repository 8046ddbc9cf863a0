import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

/** One file, with its script and its styles inside. */
export async function tracePage() {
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
