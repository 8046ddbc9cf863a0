/** Makes every module-level name assignable, the default export among them. */
import {
  tokTypes,
  type AnyNode,
  type ExportDefaultDeclaration,
  type Identifier,
  type ExportSpecifier,
} from 'acorn';
import { staticKey } from '../syntax/parser.js';
import { namesIn, unexported } from '../syntax/scopes.js';
import { findToken, lastOf } from './expressions.js';
import { PREFIX } from './footer.js';
import type { Module } from './module.js';

const DEFAULT = `${PREFIX}default`;

export interface DefaultExportStyle {
  /** The `name` that this runner gives an anonymous default export. */
  anonymousName: string;
  /**
   * Puts the added `let` on a line of its own, which no source map covers, so that coverage does not
   * count it as a statement. Not for Node, which also reports lines that it has not mapped.
   */
  ownLine: boolean;
}

export function openNames(module: Module, style: DefaultExportStyle): void {
  const { program, edits, scopes, footer, constants } = module;
  // Code in a direct `eval` could assign to a constant unseen.
  const hasEval = /(?<![.\w$])eval\s*\(/.test(module.code) && module.callsEval();
  const fixed = new Set<string>();

  for (const statement of program.body) {
    const node = unexported(statement);
    if (node.type === 'VariableDeclaration' && node.kind !== 'let' && node.kind !== 'var') {
      const isImport = node.declarations.every(({ id }) =>
        namesIn(id).every((name) => module.foreignNames.has(name)),
      );
      const opens =
        node.kind === 'const' && !hasEval && !(isImport && module.foreignNames.size > 0);
      // Of the same width, so that nothing on the line moves.
      if (opens) edits.update(node.start, node.start + 'const'.length, 'let  ');
      for (const name of node.declarations.flatMap((each) => namesIn(each.id))) {
        (opens ? constants : fixed).add(name);
      }
    } else if (statement.type === 'ExportDefaultDeclaration') {
      openDefault(module, statement, style);
    } else if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
      for (const specifier of statement.specifiers) exportConstantItself(module, specifier);
    }
  }
  for (const [name, declaration] of scopes.top) {
    if (declaration.type.startsWith('Import') || module.foreignNames.has(name)) continue;
    const index =
      footer.names.push({ label: name, variable: name, writable: !fixed.has(name) }) - 1;
    module.bindings.set(name, index);
    if (isCopy(declaration)) footer.copies.push(index);
  }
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
  return (
    id.type !== 'Identifier' ||
    !init ||
    init.type === 'Identifier' ||
    init.type === 'MemberExpression'
  );
}

function openDefault(
  module: Module,
  statement: ExportDefaultDeclaration,
  style: DefaultExportStyle,
): void {
  const { code, edits, footer } = module;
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

  footer.names.push({ label: 'default', variable: DEFAULT, writable: true });
  const name = JSON.stringify(style.anonymousName);
  if (value.type === 'FunctionDeclaration') {
    // It stays a declaration, so that it is still hoisted.
    edits.appendLeft(findToken(code, value, tokTypes.parenL).start, ` ${DEFAULT}`);
    footer.addStatement(`globalThis.Object.defineProperty(${DEFAULT},"name",{value:${name}});`);
    return;
  }
  // An anonymous function or class takes its name from the key that it is given.
  const keywordEnd = findToken(code, statement, tokTypes._default).end;
  const gap = style.ownLine ? '\n' : '';
  const opening = `export{${DEFAULT} as default};let ${DEFAULT}={${name}:`;
  edits.remove(statement.start, keywordEnd);
  edits.appendRight(keywordEnd, gap + opening + gap + lineBreaksUpTo(keywordEnd));
  const end = code[statement.end - 1] === ';' ? statement.end - 1 : statement.end;
  edits.appendRight(end, `}[${name}]${end === statement.end ? ';' : ''}`);
}
