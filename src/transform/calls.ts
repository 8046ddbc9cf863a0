/** Rewrites the two calls that megaspy has to see as they were written: `patch(x)`, and a bare check. */
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import type { Written } from '../patch/modules/module-registry.js';
import { staticKey } from '../syntax/parser.js';
import { namesIn } from '../syntax/scopes.js';
import type { Module } from './module.js';

const CHECKS = new Set([
  ...['called', 'notCalled', 'calledOnce', 'calledTimes', 'calledWith', 'lastCalledWith'],
  ...['calledOnceWith', 'hasCalls', 'calledBefore', 'verify'],
  ...['read', 'written', 'touched', 'onlyTouched', 'untouched'],
]);

function keyOf(node: AnyNode): string | undefined {
  const isNamed = node.type === 'MemberExpression' && !node.computed;
  return isNamed && node.property.type === 'Identifier' ? node.property.name : undefined;
}

/** `x.calledOnce()` or `x.calledOnce` whose value goes nowhere. Whether `x` is a `Mega` shows at run time. */
export function rewriteDiscarded(module: Module, expression: AnyNode): void {
  if (!module.isTestCode) return;
  let node = expression;
  while (
    node.type === 'AwaitExpression' ||
    (node.type === 'UnaryExpression' && node.operator === '!')
  ) {
    node = node.argument;
  }
  if (node.type === 'ChainExpression') node = node.expression;
  const member = node.type === 'CallExpression' ? node.callee : node;
  const name = keyOf(member) ?? '';
  const receiver = (member as MemberExpression).object;
  if (!CHECKS.has(name) || !canWrap(receiver)) return;
  module.wrap(
    receiver,
    `${module.footer.helper('discarded')}((`,
    `),"${name}",${member !== node})`,
  );
}

/** A wrap would end the short circuit of `a?.b.c`. */
function canWrap(node: AnyNode): boolean {
  if (node.type === 'MemberExpression')
    return !node.optional && (node.object.type === 'Super' || canWrap(node.object));
  if (node.type === 'CallExpression') return !node.optional && canWrap(node.callee);
  return node.type !== 'Super';
}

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

export function rewriteCall(module: Module, call: CallExpression, ancestors: AnyNode[]): void {
  const { code, footer } = module;
  const method = keyOf(call.callee);
  const receiver = method === undefined ? undefined : (call.callee as MemberExpression).object;
  if ((method === 'mock' || method === 'doMock') && receiver?.type === 'Identifier') {
    footer.mocksModules ||= receiver.name === 'vi' || receiver.name === 'vitest';
  }

  // Runners ignore what a test returns: `test('…', () => Mega(f).called())`.
  const body = call.arguments.findLast((each) => each.type === 'ArrowFunctionExpression')?.body;
  const isTest = body && /^(test|it)\b/.test(code.slice(call.start, call.start + 5));
  if (isTest) rewriteDiscarded(module, body);

  const callee = method === 'spy' ? receiver! : call.callee;
  const [first] = call.arguments;
  const argument = first?.type === 'ChainExpression' ? first.expression : first;
  if (argument?.type !== 'Identifier' && argument?.type !== 'MemberExpression') return;
  const wrapped = argument.type === 'Identifier' ? argument : argument.object;
  const isPrivate =
    argument.type === 'MemberExpression' && argument.property.type === 'PrivateIdentifier';
  if (isPrivate || !canWrap(wrapped)) return;
  if (!mayBePatch(module, callee, ancestors)) return;

  const written: Written = { text: code.slice(argument.start, argument.end).slice(0, 100) };
  if (wrapped.type === 'Identifier') {
    written.import = module.importOf(wrapped.name, ancestors)?.index;
    if (written.import === undefined) written.binding = module.bindingOf(wrapped.name, ancestors);
    if (!module.scopes.resolve(wrapped.name, ancestors)) written.global = true;
  } else if (wrapped.type === 'MemberExpression' && wrapped.object.type === 'Identifier') {
    written.import = module.importOf(wrapped.object.name, ancestors)?.index;
    written.nested = true;
  }
  const helper = footer.helper(wrapped === argument ? 'name' : 'owner');
  const patcher =
    callee.type === 'Identifier'
      ? callee.name
      : code.slice(callee.start, callee.end).replace(/\s+/g, '');
  module.wrap(wrapped, `${helper}(${patcher},(`, `),${JSON.stringify(written)})`);
}
