/**
 * Jest finds the names that an ES module can import from a CommonJS file by running cjs-module-lexer
 * on the transformed code. It knows only certain spellings, so the footer repeats what it saw before the edits.
 */
import type { CallExpression } from 'acorn';
import { lazy } from '../runtime/lazy.js';
import { keyOf } from './expressions.js';
import type { Module } from './module.js';

// Its ES module entry has WebAssembly to start, and only CommonJS files need it.
const lexer = lazy('cjs-module-lexer');

/** Gives the names. */
export function repeatExportNames({ code, footer }: Module): Set<string> {
  const { parse } = lexer();
  let found: ReturnType<typeof parse>;
  try {
    found = parse(code);
  } catch {
    return new Set(); // Then the runner finds none either.
  }
  const names = found.exports.map((name) => `exports[${JSON.stringify(name)}]=`);
  const sources = found.reexports.map((source) => `...require(${JSON.stringify(source)})`);
  if (names.length > 0) footer.addStatement(`0&&(${names.join('0,')}0);`);
  if (sources.length > 0) footer.addStatement(`0&&(module.exports={${sources.join()}});`);
  return new Set(found.exports);
}

/** The lexer strikes out a name whose getter does more than read, as an edited one may. */
export function hideGetter(module: Module, call: CallExpression, names: Set<string>): void {
  const [owner, key] = call.arguments;
  if (keyOf(call.callee) !== 'defineProperty' || !owner || key?.type !== 'Literal') return;
  if (owner.type !== 'SpreadElement' && names.has(String(key.value))) module.wrap(owner, '(', ')');
}
