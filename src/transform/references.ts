/** Rewrites the uses of imports, and assignments to what was a `const`. */
import type { AnyNode, Identifier, ImportExpression } from 'acorn';
import { namespaceImport, siteFor, sourceOf } from './imports.js';
import type { ImportedName, Module } from './module.js';
import { isTestTool } from './test-tools.js';
import { keepWording } from './wording.js';

/** Vitest finds calls of these by name in the source, also where a fixture file exports them. */
const READ_BY_VITEST = /^(vi|vitest|test|it|describe|suite|expect)$/;

/** Where V8 quotes an expression in its errors. */
const NAMED_IN_ERRORS = /^(MemberExpression|NewExpression|ForOf|SpreadElement|VariableDeclarator)/;

export function rewriteIdentifier(module: Module, id: Identifier, ancestors: AnyNode[]): void {
  const { name } = id;
  // The walker takes the `lib` of `export * as lib` for a use.
  if (ancestors.at(-2)!.type === 'ExportAllDeclaration') return;
  if (isAssigned(ancestors)) {
    const index = module.constants.has(name) ? module.bindingOf(name, ancestors) : undefined;
    if (index === undefined) return;
    return replace(module, id, ancestors, `${module.footer.helper('constant')}(${index}).value`);
  }
  const imported = module.importOf(name, ancestors) ?? swappedVariable(module, id, ancestors);
  if (!imported || isTestTool(imported.site.source)) return;
  // What a CommonJS file requires of the user's is in names and tables, which a patch writes.
  if (imported.site.commonJs && !imported.site.foreign && !imported.site.followed) return;
  if (READ_BY_VITEST.test(name) && (!imported.site.foreign || name.startsWith('vi'))) return;

  const parent = ancestors.at(-2)!;
  const forMembers =
    (parent.type === 'MemberExpression' && parent.object === id) ||
    (parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern');
  let use = `${module.footer.helper('use')}(${name},${imported.index}${forMembers ? ',1' : ''})`;
  use = keepWording(module, ancestors, imported, use);
  const isCalled =
    (parent.type === 'CallExpression' && parent.callee === id) ||
    parent.type === 'TaggedTemplateExpression';
  if (!isCalled && !NAMED_IN_ERRORS.test(parent.type)) return replace(module, id, ancestors, use);

  if (isCalled && module.footer.mocksModules) {
    const namespace = namespaceImport(
      module,
      imported.site.source,
      module.scopes.resolve(name, ancestors),
    );
    if (namespace !== undefined) use = `${module.footer.helper('method')}(${use},${namespace})`;
  }
  // Read through a key of its name, so that V8 still says which name "is not a function".
  const holder = name === '__proto__' ? `{["${name}"]:${use}}` : `{${name}:${use}}`;
  const read = isCalled ? `(0,${holder}.${name})` : `(${holder}).${name}`;
  // A statement that began with a parenthesis could join a line without a semicolon before it.
  const statement = ancestors.findLast((node) => node.type === 'ExpressionStatement');
  const opening = statement?.start === id.start ? '0,' : '';
  // V8 reports a call at its parenthesis, which must map to the name, so the edit takes that in.
  const paren = isCalled && module.code[id.end] === '(' ? '(' : '';
  module.edits.update(id.start, id.end + paren.length, opening + read + paren);
}

function swappedVariable(
  module: Module,
  { name }: Identifier,
  ancestors: AnyNode[],
): ImportedName | undefined {
  const followed = module.followedOf(name, ancestors);
  if (!followed?.isSwapped) return undefined;
  // The first is rewritten as a whole. The others may be applied to a name that does not exist.
  const parent = ancestors.at(-2);
  const takesName =
    parent?.type === 'ExportDefaultDeclaration' ||
    (parent?.type === 'UnaryExpression' && /typeof|delete/.test(parent.operator));
  return takesName ? undefined : followed;
}

/** For a name in a pattern, which may be declared there rather than assigned. */
export function rewritePatternName(module: Module, id: Identifier, ancestors: AnyNode[]): void {
  if (module.constants.has(id.name) && isAssigned(ancestors))
    rewriteIdentifier(module, id, ancestors);
}

function replace(module: Module, id: Identifier, ancestors: AnyNode[], text: string): void {
  const holder = ancestors.slice(-4, -1).findLast((node) => 'properties' in node);
  const isShorthand =
    holder !== undefined &&
    'properties' in holder &&
    holder.properties.some((p) => p.type === 'Property' && p.shorthand && p.start === id.start);
  module.edits.update(id.start, id.end, isShorthand ? `["${id.name}"]:${text}` : text);
}

function isAssigned(ancestors: AnyNode[]): boolean {
  for (let i = ancestors.length - 1; i > 0; i--) {
    const node = ancestors[i]!;
    const parent = ancestors[i - 1]!;
    switch (parent.type) {
      case 'UpdateExpression':
        return true;
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        return parent.left === node;
      case 'AssignmentPattern':
        if (parent.left !== node) return false;
        break;
      case 'ObjectPattern':
        if (parent.properties.some((p) => p.type === 'Property' && p.computed && p.key === node)) {
          return false;
        }
        break;
      case 'ArrayPattern':
      case 'RestElement':
        break;
      default:
        return false;
    }
  }
  return false;
}

export function rewriteDynamicImport(
  module: Module,
  node: ImportExpression,
  ancestors: AnyNode[],
): void {
  const source = sourceOf(node);
  // `vi.mock(import('./x.js'))` is a path in disguise, which Vitest takes out again.
  const call = ancestors.slice(-3, -1).findLast((each) => each.type === 'CallExpression');
  const isPath = call && /^(vi|vitest)\s*\./.test(module.code.slice(call.start, node.start));
  if (isPath || isTestTool(source) || module.awaitedImports.has(node)) return;
  const index = module.footer.addImport(siteFor(source, 'import()'), 'void 0');
  // In place of the keyword, so that the new start of the expression maps to the old one.
  module.edits.update(
    node.start,
    node.start + 'import'.length,
    `${module.footer.helper('use')}(import`,
  );
  module.edits.appendLeft(node.end, `,${index})`);
}
