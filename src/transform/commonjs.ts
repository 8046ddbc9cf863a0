/** Lists what a CommonJS file exports, be it written by hand or a compiler's output. */
import type { AnyNode, AssignmentExpression, CallExpression, Program } from 'acorn';
import { lazy } from '../runtime/lazy.js';
import { isName, keyOf, lastOf, writtenKey } from '../syntax/parser.js';
import type { Module } from './module.js';
import { compiledDefault } from './names.js';
import type { Requires } from './requires.js';

// Its ES module entry has WebAssembly to start, and only CommonJS files need it.
const lexer = lazy('cjs-module-lexer');

/** Spelt so that cjs-module-lexer does not take the footer's assignments for the file's. */
const EXPORTS = 'module["exports"]';

function eachAtTop(program: Program, visit: (node: AnyNode) => void): void {
  const descend = (node: AnyNode | null | undefined): void => {
    if (!node) return;
    visit(node);
    if (node.type === 'ExpressionStatement') descend(node.expression);
    else if (node.type === 'VariableDeclaration') node.declarations.forEach(descend);
    else if (node.type === 'VariableDeclarator') descend(node.init);
    else if (node.type === 'AssignmentExpression') descend(node.right);
    else if (node.type === 'SequenceExpression') node.expressions.forEach(descend);
  };
  program.body.forEach(descend);
}

function isVoid(node: AnyNode): boolean {
  if (node.type === 'AssignmentExpression') return isVoid(node.right);
  return node.type === 'UnaryExpression' && node.operator === 'void';
}

function isExports(node: AnyNode): boolean {
  if (node.type !== 'MemberExpression') return isName(node, 'exports');
  return isName(node.object, 'module') && keyOf(node) === 'exports';
}

/** The `key` of `exports.key`. */
function exportedKey(node: AnyNode): string | undefined {
  return node.type === 'MemberExpression' && isExports(node.object) ? writtenKey(node) : undefined;
}

/** Runs after the names are opened. An export with no name of its own becomes one, and so does the whole. */
export function listExports(module: Module, requires: Requires | undefined): void {
  const { program, footer, scopes, bindings } = module;
  if (scopes.top.has('module')) return;
  const keys = new Set<string>();
  const passedOn = new Set<string>();
  let read = EXPORTS;
  const link = (name: AnyNode, key: string | undefined): void => {
    if (name.type === 'Identifier' && key !== undefined && bindings.has(name.name))
      footer.links.push({ name: name.name, key });
  };
  const addExport = (key: string | undefined, value: AnyNode, isInLiteral = false): void => {
    if (key === undefined) return;
    // tsc starts with `exports.a = exports.b = void 0`, also for what it goes on to define as getters.
    if (!isVoid(value) || isInLiteral) keys.add(key);
    if (value.type === 'MemberExpression') passedOn.add(key);
    link(value, key);
    // tsc writes `export default LIMIT` as `exports.default = exports.LIMIT`.
    const own = exportedKey(value);
    if (own && key === 'default') footer.links.push({ name: own, key });
    requires?.linkExport(key, value);
  };
  const addAssigned = ({ left, right }: AssignmentExpression): void => {
    const value = lastOf(right);
    if (!isExports(left)) return addExport(exportedKey(left), value);
    requires?.linkExport('exports', value);
    if (!/Object|Function|Class|New/.test(value.type))
      read = `${footer.helper('whole')}(${EXPORTS})`;
    if (value.type === 'Identifier' && bindings.has(value.name))
      footer.wholes.push({ name: value.name });
    for (const part of value.type === 'ObjectExpression' ? value.properties : []) {
      if (part.type === 'Property' && part.kind === 'init')
        addExport(writtenKey(part), part.value, true);
    }
  };
  eachAtTop(program, (node) => {
    if (node.type === 'AssignmentExpression') addAssigned(node);
    if (node.type !== 'VariableDeclarator' || !node.init) return;
    const [value, constant] = [lastOf(node.init), compiledDefault(node)];
    if (value.type === 'AssignmentExpression') link(node.id, exportedKey(value.left));
    for (const name of constant ? [node.id, constant] : []) link(name, 'default');
  });
  for (const key of keys) {
    const isLinked = footer.links.some((each) => each.key === key && each.from === undefined);
    if (key === '__esModule' || bindings.has(key) || isLinked) continue;
    const index = footer.addName(key, `${EXPORTS}[${JSON.stringify(key)}]`);
    if (passedOn.has(key)) footer.copies.push(index);
    footer.links.push({ name: key, key });
  }
  footer.exports = footer.addName('exports', EXPORTS, read);
}

/**
 * Jest finds the names that an ES module can import from a CommonJS file by running cjs-module-lexer on
 * the transformed code. It knows only certain spellings, so the footer repeats the names that it saw before.
 */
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
