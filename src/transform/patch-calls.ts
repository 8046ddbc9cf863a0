/** Makes each call of `patch` say how its argument was written. */
import type { AnyNode, CallExpression } from 'acorn';
import { ANY_SOURCE, type Written } from '../patch/modules/module-registry.js';
import { keyOf, lastOf, writtenKey } from '../syntax/parser.js';
import { namesIn } from '../syntax/scopes.js';
import { isAwaitedImport, unnamedImport } from './imports.js';
import { canWrap, type Module } from './module.js';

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
  if (site) return site.name === 'patch' || (module.isTest && !site.foreign);
  if (!module.isTest || node.name === 'patch') return module.isTest;
  const declaration = module.scopes.resolve(node.name, ancestors);
  return declaration !== undefined && isAliasOfPatch(declaration, node.name);
}

/** `const swap = patch`, `const { patch: swap } = fixtures`, `({ patch: swap }) => …` */
function isAliasOfPatch(declaration: AnyNode, name: string): boolean {
  const takesPatch = (pattern: AnyNode): boolean =>
    pattern.type === 'ObjectPattern' &&
    pattern.properties.some(
      (part) =>
        part.type === 'Property' &&
        (writtenKey(part) === 'patch'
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

/** In `this.#db.query` and `import.meta.env.MODE`, the chain can only be caught after its start. */
function startOfChain(node: AnyNode, depth = 0): { start: AnyNode; depth: number } {
  const canCatch =
    node.type === 'MemberExpression' &&
    node.property.type !== 'PrivateIdentifier' &&
    !/MetaProperty|Super/.test(node.object.type);
  return canCatch ? startOfChain(node.object, depth + 1) : { start: node, depth };
}

/** Says what the name at the start of the argument refers to. */
function describeName(module: Module, written: Written, name: string, path: AnyNode[]): void {
  const { depth = 0 } = written;
  const followed = module.followed.at(name, path);
  const isModule = followed?.site.name === '*' && followed.site.source !== ANY_SOURCE;
  const imported = module.importOf(name, path) ?? (isModule && depth > 0 ? followed : undefined);
  written.import = imported?.index;
  // A compiler's `_tax.total` was written `total`.
  if (imported?.site.commonJs && !imported.site.followed)
    written.text = written.text.replace(/^(_\w+|\w+_\d+|import_\w+)\.(?!default$)/, '');
  if (depth > 1) return;
  if (!imported) written.binding = module.bindingOf(name, path);
  if (!module.scopes.resolve(name, path)) written.global = true;
}

export function rewritePatchCall(module: Module, call: CallExpression, ancestors: AnyNode[]): void {
  const textOf = (node: AnyNode): string => module.code.slice(node.start, node.end);
  const called = lastOf(call.callee);
  const isForm = called.type === 'MemberExpression' && /^(spy|instances)$/.test(`${keyOf(called)}`);
  const callee = isForm ? called.object : called;
  const [first] = call.arguments;
  const argument = first?.type === 'ChainExpression' ? first.expression : first;
  if (!argument) return;
  const { start, depth } = startOfChain(argument);
  if (depth === 0 && start.type !== 'Identifier' && !isAwaitedImport(start)) return;
  if (!canWrap(start) || !mayBePatch(module, callee, ancestors)) return;

  const written: Written = { text: textOf(argument).slice(0, 100), depth: depth || undefined };
  if (start.type === 'Identifier') describeName(module, written, start.name, ancestors);
  const unnamed = unnamedImport(module, start);
  if (unnamed) written.import = unnamed.index;
  if (unnamed && depth === 0) written.text = unnamed.name;
  const helper = module.footer.helper(depth === 0 ? 'name' : 'owner');
  const patcher = textOf(callee).replace(/\s+/g, '');
  // A global that this environment lacks can be patched in.
  const guard = written.global && depth === 0 ? `typeof ${written.text}=="undefined"?void 0:` : '';
  module.wrap(start, `${helper}(${patcher},(${guard}`, `),${JSON.stringify(written)})`);
}
