/** Rewrites checks whose answer would be lost. Whether the receiver is a `Mega` shows at run time. */
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { recursive } from 'acorn-walk';
import { canWrap, keyOf, lastOf } from './expressions.js';
import type { Module } from './module.js';

const CHECKS = new Set([
  ...['called', 'notCalled', 'calledOnce', 'calledTimes', 'calledWith', 'lastCalledWith'],
  ...['calledOnceWith', 'hasCalls', 'calledBefore', 'verify'],
  ...['read', 'written', 'touched', 'onlyTouched', 'untouched', 'changed', 'unchanged'],
]);

const IGNORE_RESULTS = /^(forEach|after|afterEach|afterAll|onTestFinished)$/;
const ASSERT = /^(assert|ok|expect)$/;

/** Calls `wrap` for each `x.calledOnce()` or `x.calledOnce` that may be the expression's value. */
function eachCheck(node: AnyNode, wrap: (receiver: AnyNode, details: string) => void): void {
  switch (node.type) {
    case 'AwaitExpression':
      return eachCheck(node.argument, wrap);
    case 'UnaryExpression':
      return node.operator === '!' ? eachCheck(node.argument, wrap) : undefined;
    case 'ChainExpression':
      return eachCheck(node.expression, wrap);
    case 'LogicalExpression':
      return eachCheck(node.right, wrap);
    case 'SequenceExpression':
      return eachCheck(node.expressions.at(-1)!, wrap);
    case 'CallExpression':
      if (keyOf(node.callee) !== 'then') break;
      return node.arguments.flatMap(returnedBy).forEach((value) => eachCheck(value, wrap));
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].forEach((branch) => eachCheck(branch, wrap));
  }
  const member = node.type === 'CallExpression' ? node.callee : node;
  const name = keyOf(member) ?? '';
  const receiver = (member as MemberExpression).object;
  // `verify(1).once`, with its parentheses forgotten.
  if (
    member === node &&
    name &&
    receiver.type === 'CallExpression' &&
    keyOf(receiver.callee) === 'verify'
  )
    return eachCheck(receiver, wrap);
  if (CHECKS.has(name) && canWrap(receiver)) wrap(receiver, `"${name}",${member !== node}`);
}

export function rewriteDiscarded(module: Module, expression: AnyNode): void {
  eachCheck(expression, (receiver, details) => {
    if (module.isTestCode)
      module.wrap(receiver, `${module.footer.helper('discarded')}((`, `),${details})`);
  });
}

function returnedBy(fn: AnyNode): AnyNode[] {
  if (fn.type !== 'ArrowFunctionExpression' && fn.type !== 'FunctionExpression') return [];
  if (fn.body.type !== 'BlockStatement') return [fn.body];
  const values: AnyNode[] = [];
  const skip = (): void => {};
  recursive(fn.body, undefined, {
    Function: skip,
    Class: skip,
    Expression: skip,
    ReturnStatement: ({ argument }) => void (argument && values.push(argument)),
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
export function rewriteCallbackChecks(
  module: Module,
  call: CallExpression,
  ancestors: AnyNode[],
): void {
  const { footer, scopes } = module;
  const [first] = call.arguments;
  if (!first || first.type === 'SpreadElement') return;
  const callee = module.calleeName(call.callee, ancestors) ?? '';
  if (IGNORE_RESULTS.test(callee))
    return returnedBy(first).forEach((value) => rewriteDiscarded(module, value));
  // sinon's `calledOnce` is a boolean, but ours is a function, which is truthy.
  if (ASSERT.test(callee) && first.type === 'MemberExpression')
    return rewriteDiscarded(module, first);
  if (callee === 'waitFor') {
    if (module.isTestCode) module.wrap(first, `${footer.helper('polled')}((`, '))');
    return;
  }
  const { root, key } = rootOf(call.callee);
  // A test has a title, and then its body.
  for (const callback of root.type === 'Identifier' ? call.arguments.slice(1) : []) {
    const { name } = root as AnyNode & { name: string };
    const declarer =
      key && module.importOf(name, ancestors)?.site.name === '*' ? `${name}.${key}` : name;
    const inside = [...ancestors, callback, (callback as { body?: AnyNode }).body ?? callback];
    // The callback may use the name for something else, as in `t.test('…', (t) => …)`.
    const isSame = (): boolean => scopes.resolve(name, inside) === scopes.resolve(name, ancestors);
    const isSubtest = keyOf(call.callee) === 'test';
    for (const value of returnedBy(callback)) {
      eachCheck(value, (receiver, details) => {
        if (!module.isTestCode || !(isSubtest || isSame())) return;
        module.wrap(receiver, `${footer.helper('returned')}((`, `),${details},${declarer})`);
      });
    }
  }
}
