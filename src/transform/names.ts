/** Makes every module-level name assignable, the default export among them, and watches assignments. */
import type {
  AnyNode,
  CallExpression,
  ExportDefaultDeclaration,
  ExportSpecifier,
  Identifier,
} from 'acorn';
import { findNodeAt } from 'acorn-walk';
import { isName, lastOf, staticKey } from '../syntax/parser.js';
import { namesIn, unexported } from '../syntax/scopes.js';
import { PREFIX } from './footer.js';
import type { Module } from './module.js';

const DEFAULT = `${PREFIX}default`;

export function openNames(module: Module): void {
  const { program, edits, scopes, footer, constants, foreignNames } = module;
  // Code in a direct `eval` could assign to a constant unseen.
  const hasEval = callsEval(module);
  const fixed = new Set<string>();

  for (const statement of program.body) {
    const node = unexported(statement);
    if (node.type === 'VariableDeclaration' && node.kind !== 'let' && node.kind !== 'var') {
      const names = node.declarations.flatMap((each) => namesIn(each.id));
      const isImport = foreignNames.size > 0 && names.every((name) => foreignNames.has(name));
      const opens = node.kind === 'const' && !hasEval && !isImport;
      // Of the same width, so that nothing on the line moves.
      if (opens) edits.update(node.start, node.start + 'const'.length, 'let  ');
      for (const name of names) (opens ? constants : fixed).add(name);
    } else if (statement.type === 'ExportDefaultDeclaration') {
      openDefault(module, statement);
    } else if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
      for (const specifier of statement.specifiers) exportConstantItself(module, specifier);
    }
  }
  for (const [name, declaration] of scopes.top) {
    if (declaration.type.startsWith('Import') || foreignNames.has(name)) continue;
    const index = footer.addName(name, fixed.has(name) ? '' : name, name);
    module.bindings.set(name, index);
    if (isCopy(declaration)) footer.copies.push(index);
  }
}

function callsEval({ code, program }: Module): boolean {
  const isEval = (type: string, node: unknown): boolean =>
    type === 'CallExpression' && isName((node as CallExpression).callee, 'eval');
  return /(?<![.\w$])eval\s*\(/.test(code) && !!findNodeAt(program, undefined, undefined, isEval);
}

export const COMPILED_DEFAULT = /_default\d*$/;

/** The `LIMIT` of `var _default = LIMIT`, which is how swc and esbuild write `export default LIMIT`. */
export function compiledDefault(node: AnyNode | undefined): Identifier | undefined {
  if (node?.type !== 'VariableDeclarator' || node.id.type !== 'Identifier') return undefined;
  const value = node.init && lastOf(node.init);
  return COMPILED_DEFAULT.test(node.id.name) && value?.type === 'Identifier' ? value : undefined;
}

function exportConstantItself(module: Module, { local, exported }: ExportSpecifier): void {
  if (local.type !== 'Identifier' || staticKey(exported, false) !== 'default') return;
  const constant = compiledDefault(module.scopes.top.get(local.name));
  if (constant && module.constants.has(constant.name))
    module.edits.update(local.start, local.end, constant.name);
}

function isCopy(declaration: AnyNode): boolean {
  if (declaration.type !== 'VariableDeclarator') return false;
  const { id, init } = declaration;
  return id.type !== 'Identifier' || !init || /^(Identifier|MemberExpression)$/.test(init.type);
}

function openDefault(module: Module, statement: ExportDefaultDeclaration): void {
  const { code, edits, footer, options } = module;
  const { declaration: value } = statement;
  const isDeclaration = value.type === 'FunctionDeclaration' || value.type === 'ClassDeclaration';
  if (isDeclaration && value.id) return;
  const lineBreaksUpTo = (end: number): string =>
    code.slice(statement.start, end).replace(/[^\n]/g, '');

  // A constant and its default export are one thing, and are patched as one.
  if (value.type === 'Identifier' && module.constants.has(value.name)) {
    const exported = `export{${value.name} as default};`;
    edits.update(statement.start, statement.end, exported + lineBreaksUpTo(statement.end));
    return;
  }

  footer.addName('default', DEFAULT);
  const name = JSON.stringify(options.anonymousName);
  if (value.type === 'FunctionDeclaration') {
    // It stays a declaration, so that it is still hoisted.
    edits.appendLeft(module.find('(', value).start, ` ${DEFAULT}`);
    footer.addStatement(`globalThis.Object.defineProperty(${DEFAULT},"name",{value:${name}});`);
    return;
  }
  // An anonymous function or class takes its name from the key that it is given.
  const keywordEnd = module.find('default', statement).end;
  const gap = options.ownLine ? '\n' : '';
  const opening = `export{${DEFAULT} as default};let ${DEFAULT}={${name}:`;
  edits.remove(statement.start, keywordEnd);
  edits.appendRight(keywordEnd, gap + opening + gap + lineBreaksUpTo(keywordEnd));
  const end = code[statement.end - 1] === ';' ? statement.end - 1 : statement.end;
  edits.appendRight(end, `}[${name}]${end === statement.end ? ';' : ''}`);
}

/** An assignment to what was a `const` must still throw. Says whether the name is assigned here. */
export function guardConstant(module: Module, id: Identifier, ancestors: AnyNode[]): boolean {
  if (!isAssigned(ancestors)) return false;
  const index = module.constants.has(id.name) ? module.bindingOf(id.name, ancestors) : undefined;
  if (index !== undefined)
    module.replace(id, ancestors, `${module.footer.helper('constant')}(${index}).value`);
  return true;
}

function isAssigned(ancestors: AnyNode[], at = ancestors.length - 1): boolean {
  const [parent, node] = [ancestors[at - 1], ancestors[at]];
  switch (parent?.type) {
    case 'UpdateExpression':
      return true;
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'AssignmentPattern':
      return parent.left === node && isAssigned(ancestors, at - 1);
    case 'ObjectPattern': {
      const isKey = parent.properties.some((p) => 'key' in p && p.computed && p.key === node);
      return !isKey && isAssigned(ancestors, at - 1);
    }
    case 'ArrayPattern':
    case 'RestElement':
      return isAssigned(ancestors, at - 1);
    default:
      return false;
  }
}

/** No Proxy sees an assignment to a name, so one to a name that is spied on reports itself. */
export function noteAssignment(
  module: Module,
  node: AnyNode,
  target: AnyNode,
  ancestors: AnyNode[],
): void {
  const { edits, footer, options } = module;
  for (const name of namesIn(target)) {
    if (!options.spiedNames?.includes(name) || module.constants.has(name)) continue;
    const index = module.bindingOf(name, ancestors);
    if (index === undefined) continue;
    // In place of the first character, so that the added call maps to the assignment.
    const opening = `${footer.helper('assigned')}(${index})(${edits.slice(node.start, node.start + 1)}`;
    edits.update(node.start, node.start + 1, opening, { overwrite: true });
    edits.appendLeft(node.end, ')');
  }
}
