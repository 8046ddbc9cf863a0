// Transforms every module under node_modules. The output must parse, and in a CommonJS file
// cjs-module-lexer must find the names and re-exports that it found before.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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

const lexer = createRequire(import.meta.url)('cjs-module-lexer');
const SCRIPT = { ecmaVersion: 'latest', allowReturnOutsideFunction: true };

/** Gives nothing for what is not CommonJS. */
function lex(code) {
  if (!/\brequire\(|\bexports\b/.test(code)) return undefined;
  try {
    parse(code, SCRIPT);
    return lexer.parse(code);
  } catch {
    return undefined;
  }
}

function checkCommonJs(code, file, before) {
  const output = transform(code, { id: file, format: 'commonjs', ...STYLES[0] }).toString();
  parse(output, SCRIPT);
  const after = lexer.parse(output);
  const lost = before.exports.filter((name) => !after.exports.includes(name));
  if (lost.length > 0) throw new Error(`It lost the exports ${lost}`);
  if (`${before.reexports}` !== `${after.reexports}`) throw new Error('Its re-exports changed');
  return output;
}

function checkModule(code, file, style) {
  const output = transform(code, { id: file, ...style }).toString();
  parse(output, OPTIONS);
  return output;
}

const seen = new Set();
let [passed, failed] = [0, 0];
for (const entry of readdirSync(join(ROOT, 'node_modules'), {
  recursive: true,
  withFileTypes: true,
})) {
  if (!entry.isFile() || !/\.[cm]?js$/.test(entry.name)) continue;
  const file = join(entry.parentPath, entry.name);
  const code = readFileSync(file, 'utf8');
  const digest = createHash('sha1').update(code).digest('hex');
  if (seen.has(digest)) continue;
  seen.add(digest);
  const lexed = lex(code);
  if (!lexed && !isModule(code)) continue;
  try {
    const output = lexed
      ? checkCommonJs(code, file, lexed)
      : checkModule(code, file, STYLES[passed % 2]);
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
