/** Rewrites checks whose answer would be lost. Whether the receiver is a `Mega` shows at run time. */
import type { AnyNode, CallExpression } from 'acorn';
import { eachOwnStatement, keyOf, lastOf } from '../syntax/parser.js';
import { canWrap, type Module } from './module.js';

const CHECKS = new Set([
  ...['called', 'notCalled', 'calledOnce', 'calledTimes', 'calledWith', 'lastCalledWith'],
  ...['calledOnceWith', 'hasCalls', 'calledBefore', 'verify'],
  ...['read', 'written', 'touched', 'onlyTouched', 'untouched', 'changed', 'unchanged'],
]);

const IGNORE_RESULTS = /^(forEach|after|afterEach|afterAll|onTestFinished)$/;
const ASSERT = /^(assert|ok|expect)$/;

/** Each `x.calledOnce()` or `x.calledOnce` that may be the expression's value. */
function checksIn(given: AnyNode): { receiver: AnyNode; details: string }[] {
  const node = lastOf(given);
  switch (node.type) {
    case 'AwaitExpression':
      return checksIn(node.argument);
    case 'UnaryExpression':
      return node.operator === '!' ? checksIn(node.argument) : [];
    case 'ChainExpression':
      return checksIn(node.expression);
    case 'LogicalExpression':
      return checksIn(node.right);
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].flatMap(checksIn);
    case 'CallExpression':
      if (keyOf(node.callee) === 'then')
        return node.arguments.flatMap(returnedBy).flatMap(checksIn);
  }
  const member = node.type === 'CallExpression' ? node.callee : node;
  const name = keyOf(member);
  if (member.type !== 'MemberExpression' || !name) return [];
  const receiver = member.object;
  // `verify(1).once`, with its parentheses forgotten.
  if (member === node && receiver.type === 'CallExpression' && keyOf(receiver.callee) === 'verify')
    return checksIn(receiver);
  const details = `"${name}",${member !== node}`;
  return CHECKS.has(name) && canWrap(receiver) ? [{ receiver, details }] : [];
}

export function rewriteDiscarded(module: Module, expression: AnyNode): void {
  for (const { receiver, details } of checksIn(expression))
    module.pass(receiver, 'discarded', details);
}

function returnedBy(fn: AnyNode): AnyNode[] {
  if (fn.type !== 'ArrowFunctionExpression' && fn.type !== 'FunctionExpression') return [];
  if (fn.body.type !== 'BlockStatement') return [fn.body];
  const values: AnyNode[] = [];
  eachOwnStatement(fn.body, {
    ReturnStatement: ({ argument }) => argument && values.push(argument),
  });
  return values;
}

/** The `test` of `test.each(rows)(…)`, and the key that follows it. */
function rootOf(given: AnyNode, key?: string): { root: AnyNode; key: string | undefined } {
  const node = lastOf(given);
  if (node.type === 'MemberExpression') return rootOf(node.object, keyOf(node));
  if (node.type === 'CallExpression') return rootOf(node.callee);
  return node.type === 'TaggedTemplateExpression' ? rootOf(node.tag) : { root: node, key };
}

/** Runners ignore what a test returns, and `waitFor` what its callback does. */
export function rewriteCallbackChecks(module: Module, call: CallExpression, path: AnyNode[]): void {
  const [first] = call.arguments;
  if (!first || first.type === 'SpreadElement') return;
  const callee = module.calleeName(call.callee, path) ?? '';
  if (IGNORE_RESULTS.test(callee))
    return returnedBy(first).forEach((value) => rewriteDiscarded(module, value));
  // sinon's `calledOnce` is a boolean, but ours is a function, which is truthy.
  if (ASSERT.test(callee) && first.type === 'MemberExpression')
    return rewriteDiscarded(module, first);
  if (callee === 'waitFor') return module.pass(first, 'polled');
  const { root, key } = rootOf(call.callee);
  if (root.type !== 'Identifier') return;
  const { name } = root;
  const declarer = key && module.importOf(name, path)?.site.name === '*' ? `${name}.${key}` : name;
  // A test has a title, and then its body.
  for (const callback of call.arguments.slice(1)) {
    const inside = [...path, callback, 'params' in callback ? callback.body : callback];
    // The callback may use the name for something else, as in `t.test('…', (t) => …)`.
    const isSame = module.scopes.resolve(name, inside) === module.scopes.resolve(name, path);
    if (!isSame && keyOf(call.callee) !== 'test') continue;
    for (const { receiver, details } of returnedBy(callback).flatMap(checksIn))
      module.pass(receiver, 'returned', details, declarer);
  }
}
