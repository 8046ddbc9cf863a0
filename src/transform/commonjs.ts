/** Lists what a CommonJS file requires and exports, be it written by hand or a compiler's output. */
import type { AnyNode, Identifier, Program } from 'acorn';
import type { Import } from '../patch/modules/module-registry.js';
import { staticKey } from '../syntax/parser.js';
import { keyOf, lastOf } from './expressions.js';
import type { Module } from './module.js';
import { isTestTool } from './test-tools.js';

const EXPORTS = 'module.exports';
const INTEROP = /^_+(interop|import(Star|Default)|toESM)/i;

/** An ES module may have no `import` or `export` either, and then it makes no difference. */
export function isCommonJs(program: Program, code: string): boolean {
  return (
    !program.body.some(({ type }) => /^(Import|Export)/.test(type)) &&
    /\brequire\s*\(|\bexports\b/.test(code)
  );
}

/** The `require('x')` that the expression is, with or without an interop helper around it. */
function requireIn(
  given: AnyNode | null | undefined,
): { call: AnyNode; source: string } | undefined {
  const node = given && lastOf(given);
  if (node?.type !== 'CallExpression' || !node.arguments[0]) return undefined;
  const callee = lastOf(node.callee);
  const [first] = node.arguments;
  const name = callee.type === 'Identifier' ? callee.name : (keyOf(callee) ?? '');
  if (name === 'require' && callee.type === 'Identifier')
    return first.type === 'Literal' ? { call: node, source: String(first.value) } : undefined;
  // swc takes its helpers from a package, as `_interop_require_default._`.
  const helper = name === '_' ? ((callee as { object: AnyNode }).object as Identifier).name : name;
  return INTEROP.test(helper ?? '') ? requireIn(first) : undefined;
}

/** Runs before the names are opened: a name that holds a package's export is an import, and no name. */
export function listRequires(module: Module): void {
  const { program, footer } = module;
  const namespaces = new Map<string, { source: string; variable: string }>();
  const add = (
    declarator: AnyNode,
    local: AnyNode,
    from: { source: string; variable: string },
    name: string,
  ): void => {
    if (local.type !== 'Identifier') return;
    const site: Import = {
      source: from.source,
      name,
      foreign: isPackage(from.source),
      commonJs: true,
    };
    const whole = footer.addImport({ ...site, name: 'require()' }, from.variable);
    module.addImport(
      declarator,
      local.name,
      site,
      name === '*' ? local.name : `${from.variable}[${JSON.stringify(name)}]`,
    );
    if (name === '*') namespaces.set(local.name, from);
    if (site.foreign) module.foreignNames.add(local.name);
    else if (name !== '*') footer.links.push({ name: local.name, key: name, from: whole });
  };
  const kept = new Map<AnyNode, string>();
  const keep = ({
    call,
    source,
  }: {
    call: AnyNode;
    source: string;
  }): { source: string; variable: string } => {
    if (!kept.has(call)) {
      kept.set(call, footer.variable());
      module.wrap(call, `(${kept.get(call)}=`, ')');
    }
    return { source, variable: kept.get(call)! };
  };
  const originOf = (node: AnyNode): { source: string; variable: string } | undefined => {
    const required = requireIn(node);
    return required
      ? keep(required)
      : node.type === 'Identifier'
        ? namespaces.get(node.name)
        : undefined;
  };

  for (const statement of program.body) {
    for (const declarator of statement.type === 'VariableDeclaration'
      ? statement.declarations
      : []) {
      const { id } = declarator;
      const init = declarator.init && lastOf(declarator.init);
      const key = init && keyOf(init);
      const from = init && originOf(key ? (init as { object: AnyNode }).object : init);
      // `var _default = _x.default` is a copy of the user's own, and `require('fs').promises` no module.
      if (
        !from ||
        (key && (id.type !== 'Identifier' || !requireIn((init as { object: AnyNode }).object)))
      )
        continue;
      add(declarator, id, from, key ?? '*');
      for (const part of id.type === 'ObjectPattern' ? id.properties : []) {
        const name = part.type === 'Property' ? staticKey(part.key, part.computed) : undefined;
        if (name !== undefined) add(declarator, (part as { value: AnyNode }).value, from, name);
      }
    }
  }
  // What a barrel passes on, as in `module.exports = { ...require('./x') }`.
  eachAtTop(program, (node) => {
    const required =
      node.type === 'SpreadElement' || node.type === 'Property'
        ? requireIn(node.type === 'Property' ? node.value : node.argument)
        : undefined;
    if (required)
      footer.addImport(
        { source: required.source, name: 'require()', foreign: false, commonJs: true },
        keep(required).variable,
      );
  });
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
export function listExports(module: Module): void {
  const { program, footer, scopes, bindings } = module;
  if (scopes.top.has('module')) return;
  const keys = new Set<string>();
  const passedOn = new Set<string | undefined>();
  const link = (name: AnyNode, key: string | undefined): void => {
    if (name.type === 'Identifier' && key !== undefined && bindings.has(name.name))
      footer.links.push({ name: name.name, key });
  };
  eachAtTop(program, (node) => {
    if (node.type === 'VariableDeclarator')
      link(node.id, exportedKey(node.init && lastOf(node.init)));
    if (node.type !== 'AssignmentExpression') return;
    const [key, value] = [exportedKey(node), lastOf(node.right)];
    // tsc starts with `exports.a = exports.b = void 0`, also for what it goes on to define as getters.
    if (key !== undefined && !isVoid(value)) keys.add(key);
    link(value, key);
    if (value.type === 'MemberExpression') passedOn.add(key);
    for (const part of isExports(node.left) && value.type === 'ObjectExpression'
      ? value.properties
      : []) {
      if (part.type !== 'Property' || part.kind !== 'init') continue;
      link(part.value, staticKey(part.key, part.computed));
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
  footer.exports = footer.names.push({ label: 'exports', variable: EXPORTS, writable: true }) - 1;
}

/** A `require` inside a function, as a compiled `import()` is, has no name whose uses could be swapped. */
export function rewriteLateRequire(module: Module, call: AnyNode, ancestors: AnyNode[]): void {
  const required = requireIn(call);
  if (required?.call !== call || !isPackage(required.source) || isTestTool(required.source)) return;
  if (
    !ancestors.some(({ type }) => type.includes('Function')) ||
    module.scopes.resolve('require', ancestors)
  )
    return;
  const index = module.footer.addImport(
    { source: required.source, name: '*', foreign: true, commonJs: true },
    'void 0',
  );
  module.wrap(call, `${module.footer.helper('use')}(`, `,${index})`);
}

function isPackage(source: string): boolean {
  return !/^(\.{1,2}(\/|$)|\/|[a-z]:[/\\])/i.test(source);
}
