// A copy of the checkout whose source says where it has been, for coverage and for mutation.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { ROOT, writeFiles } from './scratch.js';

const NOT_COPIED = ['.git', '.scratch', 'coverage', 'dist', 'examples', 'node_modules'];
const MOST_PROBES = 2 ** 18;

export const LOG = 'probes.log';
export const ACTIVE = 'active-probe';

/**
 * Writes a probe's number at its first hit, at once: runners kill their workers, and a sandbox has
 * no exit. It calls nothing that a test can have replaced. In a browser it stays silent.
 */
const probeModule = (folder) => `// @ts-nocheck
const fs = globalThis.process?.getBuiltinModule?.('node:fs');
const write = fs?.writeSync;
const log = fs?.openSync(${JSON.stringify(join(folder, LOG))}, 'a');
const active = +fs?.readFileSync(${JSON.stringify(join(folder, ACTIVE))}, 'utf8');
const mark = globalThis.probeMark ?? '';
const seen = new Uint8Array(${MOST_PROBES});
export function probe(n: number): boolean {
  if (seen[n] !== 1) {
    seen[n] = 1;
    write?.(log, mark + n + '\\n');
  }
  return n === active;
}
`;

export const readSource = (file) => readFileSync(join(ROOT, file), 'utf8');

export function filesIn(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(ROOT, join(entry.parentPath, entry.name)))
    .sort();
}

export const sourceFiles = () => filesIn('src').filter((file) => /(?<!\.d)\.ts$/.test(file));

/** `sources` has the new text of files, which calls `__probe(n)`: true for the number in `ACTIVE`. */
export function probedCopy(folder, sources) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(ROOT).filter((each) => !NOT_COPIED.includes(each)))
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFiles(folder, { 'src/probe.ts': probeModule(folder), [LOG]: '', [ACTIVE]: '-1' });
  for (const [file, code] of Object.entries(sources)) {
    const probe = `./${relative(dirname(file), 'src/probe.js')}`;
    // Vitest reads an import through a getter, which is slow in a hot loop.
    const head = `import { probe as __imported } from '${probe}';\nconst __probe = __imported;`;
    // These count only at the top of a file.
    const references = code.match(/^\/\/\/ <reference .*\n/gm)?.join('') ?? '';
    const [, shebang = '', rest] = /^(#!.*\n)?([^]*)/.exec(code);
    writeFiles(folder, { [file]: `${shebang}// @ts-nocheck\n${references}${head}\n${rest}` });
  }
}
