/** Rewrites the uses of imports, and assignments to what was a `const`. */
import type { AnyNode, Identifier, ImportExpression } from 'acorn';
import { isTestTool, siteFor, sourceOf } from './imports.js';
import type { Module } from './module.js';

/** Vitest finds calls of these by name in the source, also where a fixture file exports them. */
const READ_BY_VITEST = /^(vi|vitest|test|it|describe|suite|expect)$/;

export function rewriteIdentifier(module: Module, id: Identifier, ancestors: AnyNode[]): void {
  const { name } = id;
  if (isAssigned(ancestors)) {
    const index = module.constants.has(name) ? module.bindingOf(name, ancestors) : undefined;
    if (index === undefined) return;
    return replace(module, id, ancestors, `${module.footer.helper('constant')}(${index}).value`);
  }
  const imported = module.importOf(name, ancestors);
  if (!imported || isTestTool(imported.site.source)) return;
  if (READ_BY_VITEST.test(name) && (!imported.site.foreign || name.startsWith('vi'))) return;

  const use = `${module.footer.helper('use')}(${name},${imported.index})`;
  const parent = ancestors.at(-2)!;
  if (parent.type !== 'CallExpression' || parent.callee !== id || module.code[id.end] !== '(') {
    return replace(module, id, ancestors, startsNew(ancestors) ? `(${use})` : use);
  }
  // Read through a key of its name, so that V8 still says which name "is not a function". The
  // parenthesis is part of the edit because V8 reports the call there, and it must map to the name.
  const statement = ancestors.findLast((node) => node.type === 'ExpressionStatement');
  // A statement that began with a parenthesis could join a line without a semicolon before it.
  const opening = statement?.start === id.start ? '0,' : '';
  const callee = `${opening}(0,{["${name}"]:${use}}.${name})(`;
  module.edits.update(id.start, id.end + 1, callee);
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

/** In `new a.B()`, a call put in the place of `a` would take the `new` for itself. */
function startsNew(ancestors: AnyNode[]): boolean {
  const { start } = ancestors.at(-1)!;
  return ancestors.some((node) => node.type === 'NewExpression' && node.callee.start === start);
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
  module.wrap(node, `${module.footer.helper('use')}(`, `,${index})`);
}
