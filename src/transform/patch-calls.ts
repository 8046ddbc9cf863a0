/** Makes each call of `patch` say how its argument was written. */
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { ANY_SOURCE, type Written } from '../patch/modules/module-registry.js';
import { staticKey } from '../syntax/parser.js';
import { namesIn } from '../syntax/scopes.js';
import { canWrap, keyOf, lastOf } from './expressions.js';
import type { Module } from './module.js';

/** Whether the expression may be megaspy's `patch`. If it is not, the rewritten call is unchanged. */
function mayBePatch(module: Module, node: AnyNode, ancestors: AnyNode[]): boolean {
  if (node.type === 'MemberExpression') {
    const { object } = node;
    const from = object.type === 'Identifier' ? module.importOf(object.name, ancestors) : undefined;
    return keyOf(node) === 'patch' && from?.site.name === '*';
  }
  if (node.type !== 'Identifier') return false;
  const site = module.importOf(node.name, ancestors)?.site;
  // A fixture file may export it under any name.
  if (site) return site.name === 'patch' || (module.isTestCode && !site.foreign);
  const declaration = module.scopes.resolve(node.name, ancestors);
  if (!module.isTestCode || !declaration) return node.name === 'patch' && module.isTestCode;
  if (node.name === 'patch') return true;
  return isAliasOfPatch(declaration, node.name);
}

/** `const swap = patch`, `const { patch: swap } = fixtures`, `({ patch: swap }) => …` */
function isAliasOfPatch(declaration: AnyNode, name: string): boolean {
  const takesPatch = (pattern: AnyNode): boolean =>
    pattern.type === 'ObjectPattern' &&
    pattern.properties.some(
      (part) =>
        part.type === 'Property' &&
        (staticKey(part.key, part.computed) === 'patch'
          ? namesIn(part.value).includes(name)
          : takesPatch(part.value)),
    );
  if ('params' in declaration) return declaration.params.some(takesPatch);
  if (declaration.type !== 'VariableDeclarator') return false;
  const { id, init } = declaration;
  const given = init?.type === 'Identifier' ? init.name : init && keyOf(init);
  // A `let` with no value may be given `patch` later.
  return takesPatch(id) || given === 'patch' || !init;
}

export function rewritePatchCall(module: Module, call: CallExpression, ancestors: AnyNode[]): void {
  const { code, footer } = module;
  const called = lastOf(call.callee);
  const callee = keyOf(called) === 'spy' ? (called as MemberExpression).object : called;
  const [first] = call.arguments;
  const argument = first?.type === 'ChainExpression' ? first.expression : first;
  if (argument?.type !== 'Identifier' && argument?.type !== 'MemberExpression') return;
  let wrapped: AnyNode = argument;
  let depth = 0;
  // In `this.#db.query` and `import.meta.env.MODE`, the chain can only be caught after its start.
  for (
    ;
    wrapped.type === 'MemberExpression' && wrapped.property.type !== 'PrivateIdentifier';
    depth++
  ) {
    if (wrapped.object.type === 'MetaProperty' || wrapped.object.type === 'Super') break;
    wrapped = wrapped.object;
  }
  if (depth === 0 && wrapped.type !== 'Identifier') return;
  if (!canWrap(wrapped) || !mayBePatch(module, callee, ancestors)) return;

  const written: Written = { text: code.slice(argument.start, argument.end).slice(0, 100) };
  if (wrapped.type === 'Identifier') {
    written.import = module.importOf(wrapped.name, ancestors)?.index;
    const followed = depth > 0 ? module.followedOf(wrapped.name, ancestors) : undefined;
    if (followed?.site.name === '*' && followed.site.source !== ANY_SOURCE)
      written.import ??= followed.index;
    const site = written.import === undefined ? undefined : footer.imports[written.import]!.site;
    // A compiler's `_tax.total` was written `total`.
    if (site?.commonJs && !site.followed && depth > 0)
      written.text = written.text.replace(/^(_\w+|\w+_\d+|import_\w+)\.(?!default$)/, '');
    if (written.import === undefined) written.binding = module.bindingOf(wrapped.name, ancestors);
    if (!module.scopes.resolve(wrapped.name, ancestors)) written.global = true;
  }
  if (depth > 0) written.depth = depth;
  if (depth > 1) written.global = written.binding = undefined;
  const helper = footer.helper(wrapped === argument ? 'name' : 'owner');
  const patcher =
    callee.type === 'Identifier'
      ? callee.name
      : code.slice(callee.start, callee.end).replace(/\s+/g, '');
  // A global that this environment lacks can be patched in.
  const guard = written.global && depth === 0 ? `typeof ${written.text}=="undefined"?void 0:` : '';
  module.wrap(wrapped, `${helper}(${patcher},(${guard}`, `),${JSON.stringify(written)})`);
}
