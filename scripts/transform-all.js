// Transforms every ES module under node_modules, and checks that the output is still one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'acorn';
import { transform } from '../dist/transform/index.js';
import { ROOT } from './scratch.js';

const OPTIONS = { ecmaVersion: 'latest', sourceType: 'module' };
const STYLES = [
  { anonymousName: 'default', ownLine: false },
  { anonymousName: '__vite_ssr_export_default__', ownLine: true },
];

function isModule(code) {
  try {
    return (
      /\b(import|export)\b/.test(code) &&
      parse(code, OPTIONS).body.some(({ type }) => /^(Import|Export)/.test(type))
    );
  } catch {
    return false;
  }
}

let [passed, failed] = [0, 0];
for (const entry of readdirSync(join(ROOT, 'node_modules'), {
  recursive: true,
  withFileTypes: true,
})) {
  if (!entry.isFile() || !/\.m?js$/.test(entry.name)) continue;
  const file = join(entry.parentPath, entry.name);
  const code = readFileSync(file, 'utf8');
  if (!isModule(code)) continue;
  try {
    const output = transform(code, { id: file, ...STYLES[passed % 2] }).toString();
    parse(output, OPTIONS);
    if (output.includes('could not be parsed: ') && !code.includes('could not be parsed: '))
      throw new Error('It was skipped');
    passed++;
  } catch (error) {
    failed++;
    console.error(`${file}: ${error.message}`);
  }
}
console.log(`transform: ${passed} passed, ${failed} failed`);
if (failed > 0 || passed < 1000) process.exitCode = 1;
