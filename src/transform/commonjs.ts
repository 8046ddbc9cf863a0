/** Lists what a CommonJS file exports, be it written by hand or a compiler's output. */
import type { AnyNode, Identifier, Program } from 'acorn';
import { staticKey } from '../syntax/parser.js';
import { keyOf, lastOf } from './expressions.js';
import type { Module } from './module.js';
import { compiledDefault } from './names.js';
import type { Requires } from './requires.js';

/** Spelt so that cjs-module-lexer does not take the footer's assignments for the file's. */
const EXPORTS = 'module["exports"]';

/** An ES module may have no `import` or `export` either, and then it makes no difference. */
export function isCommonJs(program: Program, code: string): boolean {
  return (
    !program.body.some(({ type }) => /^(Import|Export)/.test(type)) &&
    /\brequire\s*\(|\bexports\b/.test(code)
  );
}

function eachAtTop(program: Program, visit: (node: AnyNode) => void): void {
  const descend = (node: AnyNode | null | undefined): void => {
    if (!node) return;
    visit(node);
    if (node.type === 'ExpressionStatement') descend(node.expression);
    else if (node.type === 'VariableDeclaration') node.declarations.forEach(descend);
    else if (node.type === 'VariableDeclarator') descend(node.init);
    else if (node.type === 'AssignmentExpression') descend(node.right);
    else if (node.type === 'SequenceExpression') node.expressions.forEach(descend);
    else if (node.type === 'ObjectExpression') node.properties.forEach(descend);
  };
  program.body.forEach(descend);
}

function isVoid(node: AnyNode): boolean {
  return node.type === 'AssignmentExpression'
    ? isVoid(node.right)
    : node.type === 'UnaryExpression' && node.operator === 'void';
}

function isExports(node: AnyNode): boolean {
  if (node.type === 'Identifier') return node.name === 'exports';
  return (
    keyOf(node) === 'exports' &&
    ((node as { object: AnyNode }).object as Identifier).name === 'module'
  );
}

/** The key that `exports.key = …` assigns. */
function exportedKey(node: AnyNode | null | undefined): string | undefined {
  const left = node?.type === 'AssignmentExpression' ? node.left : undefined;
  return left?.type === 'MemberExpression' && isExports(left.object)
    ? staticKey(left.property, left.computed)
    : undefined;
}

/** Runs after the names are opened. An export with no name of its own becomes one, and so does the whole. */
export function listExports(module: Module, requires: Requires | undefined): void {
  const { program, footer, scopes, bindings } = module;
  if (scopes.top.has('module')) return;
  const keys = new Set<string>();
  const passedOn = new Set<string | undefined>();
  const link = (name: AnyNode, key: string | undefined): void => {
    if (name.type === 'Identifier' && key !== undefined && bindings.has(name.name))
      footer.links.push({ name: name.name, key });
  };
  let read = EXPORTS;
  eachAtTop(program, (node) => {
    if (node.type === 'VariableDeclarator')
      link(node.id, exportedKey(node.init && lastOf(node.init)));
    const constant = compiledDefault(node);
    if (constant && node.type === 'VariableDeclarator')
      for (const name of [node.id, constant]) link(name, 'default');
    if (node.type !== 'AssignmentExpression') return;
    const [key, value] = [exportedKey(node), lastOf(node.right)];
    // tsc starts with `exports.a = exports.b = void 0`, also for what it goes on to define as getters.
    if (key !== undefined && !isVoid(value)) keys.add(key);
    link(value, key);
    // tsc writes `export default LIMIT` as `exports.default = exports.LIMIT`.
    const own = value.type === 'MemberExpression' && isExports(value.object) && keyOf(value);
    if (own && key === 'default') footer.links.push({ name: own, key });
    if (key !== undefined) requires?.linkExport(key, value);
    if (isExports(node.left)) {
      requires?.linkExport('exports', value);
      if (!/Object|Function|Class|New/.test(value.type))
        read = `${footer.helper('whole')}(${EXPORTS})`;
      if (value.type === 'Identifier' && bindings.has(value.name))
        footer.wholes.push({ name: value.name });
    }
    if (value.type === 'MemberExpression') passedOn.add(key);
    for (const part of isExports(node.left) && value.type === 'ObjectExpression'
      ? value.properties
      : []) {
      if (part.type !== 'Property' || part.kind !== 'init') continue;
      link(part.value, staticKey(part.key, part.computed));
      requires?.linkExport(staticKey(part.key, part.computed) ?? '', part.value);
      if (part.value.type === 'MemberExpression') passedOn.add(staticKey(part.key, part.computed));
      keys.add(staticKey(part.key, part.computed) ?? '__esModule');
    }
  });
  for (const key of keys) {
    if (
      key === '__esModule' ||
      bindings.has(key) ||
      footer.links.some((each) => each.key === key && each.from === undefined)
    )
      continue;
    const index =
      footer.names.push({
        label: key,
        variable: `${EXPORTS}[${JSON.stringify(key)}]`,
        writable: true,
      }) - 1;
    if (passedOn.has(key)) footer.copies.push(index);
    footer.links.push({ name: key, key });
  }
  footer.exports =
    footer.names.push({ label: 'exports', variable: EXPORTS, read, writable: true }) - 1;
}
