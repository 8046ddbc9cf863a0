import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { write } from './write.js';

/** The declarations that the entry points reach, for each format. */
export function writeTypes(entries) {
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
