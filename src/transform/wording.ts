/**
 * V8 quotes the callee in "x is not a function", and would quote our edit. So where a call of an import
 * is bound to fail, a copy of it in the footer fails in its place, spelt as the runner spells the original.
 */
import type { AnyNode, Identifier } from 'acorn';
import { keyOf } from './expressions.js';
import type { ImportedName, Module } from './module.js';

/** `use` is the expression that stands for the name. Gives it as it is where nothing is called. */
export function keepWording(
  module: Module,
  ancestors: AnyNode[],
  { site, index }: ImportedName,
  use: string,
): string {
  const { name } = ancestors.at(-1) as Identifier;
  const keys: string[] = [];
  let [callee, at] = [name, ancestors.length - 1];
  for (; ; at--) {
    const [parent, node] = [ancestors[at - 1], ancestors[at]];
    if (parent?.type !== 'MemberExpression' || parent.object !== node || parent.optional) break;
    const key = keyOf(parent);
    if (key === undefined) return use;
    keys.push(key);
    callee += `.${key}`;
  }
  const around = ancestors[at - 1];
  if (around?.type === 'SequenceExpression') {
    const [first, second, ...more] = around.expressions;
    if (first?.type !== 'Literal' || second !== ancestors[at] || more.length > 0) return use;
    callee = `(0,${callee})`;
    at--;
  }
  const call = callOf(callee, ancestors[at], ancestors[at - 1]);
  if (!call) return use;

  // A runner may respell a static import, but any other name is out of the footer's sight.
  const isStatic = module.scopes.resolve(name, ancestors)?.type.startsWith('Import');
  const fail = isStatic ? `()=>${call},${index}` : `(${name})=>${call},-1`;
  const isNamespace = site.name === '*' && !site.commonJs;
  const entry = `[${JSON.stringify(keys)},${call.startsWith('new ')},${isNamespace},${fail}]`;
  return `${module.footer.helper('callable')}(${use},${module.footer.addCall(entry)})`;
}

function callOf(text: string, callee?: AnyNode, parent?: AnyNode): string | undefined {
  if (parent?.type === 'TaggedTemplateExpression') return `${text}\`\``;
  if (parent?.type === 'NewExpression' && parent.callee === callee) return `new ${text}()`;
  const isCall = parent?.type === 'CallExpression' && parent.callee === callee && !parent.optional;
  return isCall ? `${text}()` : undefined;
}
