/** Sends each use of an import through the footer's `use`, where a patch can swap it. */
import type { AnyNode, Identifier } from 'acorn';
import { keyOf } from '../syntax/parser.js';
import { namespaceImport } from './imports.js';
import { startsStatement, type ImportedName, type Module } from './module.js';
import { isTestTool } from './test-tools.js';

/** Vitest finds calls of these by name in the source, also where a fixture file exports them. */
const READ_BY_VITEST = /^(vi|vitest|test|it|describe|suite|expect)$/;

/** Where V8 quotes an expression in its errors. */
const NAMED_IN_ERRORS = /^(MemberExpression|NewExpression|ForOf|SpreadElement|VariableDeclarator)/;

export function rewriteUse(module: Module, id: Identifier, ancestors: AnyNode[]): void {
  const { name } = id;
  const { footer } = module;
  const parent = ancestors.at(-2) ?? id;
  const imported = swappedImport(module, name, parent, ancestors);
  if (!imported) return;

  const forMembers =
    (parent.type === 'MemberExpression' && parent.object === id) ||
    (parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern');
  let use = `${footer.helper('use')}(${name},${imported.index}${forMembers ? ',1' : ''})`;
  const call = failingCall(module, name, ancestors, imported);
  if (call) use = `${footer.helper('callable')}(${use},${footer.addCall(call)})`;
  const isCalled =
    (parent.type === 'CallExpression' && parent.callee === id) ||
    parent.type === 'TaggedTemplateExpression';
  if (!isCalled && !NAMED_IN_ERRORS.test(parent.type)) return module.replace(id, ancestors, use);

  if (isCalled && module.mocksModules) {
    const namespace = namespaceImport(module, module.scopes.resolve(name, ancestors));
    if (namespace !== undefined) use = `${footer.helper('method')}(${use},${namespace})`;
  }
  // Read through a key of its name, so that V8 still says which name "is not a function".
  const holder = name === '__proto__' ? `{["${name}"]:${use}}` : `{${name}:${use}}`;
  const read = isCalled ? `(0,${holder}.${name})` : `(${holder}).${name}`;
  const opening = startsStatement(id, ancestors) ? '0,' : '';
  // V8 reports a call at its parenthesis, which must map to the name, so the edit takes that in.
  const paren = isCalled && module.code[id.end] === '(' ? '(' : '';
  module.edits.update(id.start, id.end + paren.length, opening + read + paren);
}

function swappedImport(
  module: Module,
  name: string,
  parent: AnyNode,
  ancestors: AnyNode[],
): ImportedName | undefined {
  // The walker takes the `lib` of `export * as lib` for a use.
  if (parent.type === 'ExportAllDeclaration') return undefined;
  // The first is rewritten as a whole. The others may be applied to a name that does not exist.
  const takesName =
    parent.type === 'ExportDefaultDeclaration' ||
    (parent.type === 'UnaryExpression' && /typeof|delete/.test(parent.operator));
  const followed = takesName ? undefined : module.followed.at(name, ancestors);
  const imported = module.importOf(name, ancestors) ?? (followed?.isSwapped ? followed : undefined);
  if (!imported || isTestTool(imported.site.source)) return undefined;
  const { site } = imported;
  // What a CommonJS file requires of the user's is in names and tables, which a patch writes.
  const isWritten = site.commonJs && !site.foreign && !site.followed;
  const isVitests = READ_BY_VITEST.test(name) && (!site.foreign || name.startsWith('vi'));
  return isWritten || isVitests ? undefined : imported;
}

/**
 * V8 quotes the callee in "x is not a function", and would quote our edit. So where a call of an import
 * is bound to fail, a copy of it in the footer fails in its place, spelt as the runner spells the original.
 * Gives what the footer's `callable` needs to know, or nothing where the name is not called.
 */
function failingCall(
  module: Module,
  name: string,
  ancestors: AnyNode[],
  { site, index }: ImportedName,
): string | undefined {
  const keys: string[] = [];
  let at = ancestors.length - 1;
  for (; ; at--) {
    const [parent, node] = [ancestors[at - 1], ancestors[at]];
    if (parent?.type !== 'MemberExpression' || parent.object !== node || parent.optional) break;
    const key = keyOf(parent);
    if (key === undefined) return undefined;
    keys.push(key);
  }
  let callee = [name, ...keys].join('.');
  const around = ancestors[at - 1];
  if (around?.type === 'SequenceExpression') {
    const [first, second, ...more] = around.expressions;
    if (first?.type !== 'Literal' || second !== ancestors[at] || more.length > 0) return undefined;
    callee = `(0,${callee})`;
    at--;
  }
  const call = callOf(callee, ancestors[at], ancestors[at - 1]);
  if (!call) return undefined;

  // A runner may respell a static import, but any other name is out of the footer's sight.
  const isStatic = module.scopes.resolve(name, ancestors)?.type.startsWith('Import');
  const fail = isStatic ? `()=>${call},${index}` : `(${name})=>${call},-1`;
  const isNamespace = site.name === '*' && !site.commonJs;
  return `[${JSON.stringify(keys)},${call.startsWith('new ')},${isNamespace},${fail}]`;
}

function callOf(text: string, callee?: AnyNode, parent?: AnyNode): string | undefined {
  if (parent?.type === 'TaggedTemplateExpression') return `${text}\`\``;
  if (parent?.type === 'NewExpression' && parent.callee === callee) return `new ${text}()`;
  const isCall = parent?.type === 'CallExpression' && parent.callee === callee && !parent.optional;
  return isCall ? `${text}()` : undefined;
}
