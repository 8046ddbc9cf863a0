/** Notes what a module's top level makes from other things, which a patch makes again or warns of. */
import type { AnyNode, CallExpression, Identifier } from 'acorn';
import { isFunction, keyOf } from '../syntax/parser.js';
import { canWrap, type Module } from './module.js';
import { COMPILED_DEFAULT } from './names.js';

export function noteDerived(module: Module, call: CallExpression, ancestors: AnyNode[]): void {
  const { callee, arguments: args } = call;
  const isBind = callee.type === 'MemberExpression' && keyOf(callee) === 'bind' && args.length > 0;
  if (!isBind && (args.length !== 1 || module.calleeName(callee, ancestors) !== 'promisify'))
    return;
  const source = isBind ? callee.object : args[0];
  // An assignment would give a function expression a name.
  if (!source || !/^(Identifier|MemberExpression|CallExpression)$/.test(source.type)) return;
  if (!canWrap(call) || runsLater(ancestors)) return;

  const { footer } = module;
  const keep = (node: AnyNode): string => {
    const variable = footer.variable();
    // A statement that began with a parenthesis could join the line before, but the call's wrap comes first.
    module.wrap(node, `(${variable}=`, ')');
    return variable;
  };
  const owner = source.type === 'MemberExpression' && source.object;
  const holder =
    owner && !/Super|Function|Class|Sequence/.test(owner.type) ? keep(owner) : 'void 0';
  const kept = keep(source);
  const bound = isBind ? footer.variable() : 'void 0';
  if (isBind) {
    // From the call's own parentheses, since an argument may stand in more of them.
    const parenthesis = module.find('(', { start: callee.end, end: call.end });
    module.edits.appendLeft(parenthesis.end, `...${bound}=[`);
    module.edits.prependRight(call.end - 1, ']');
  }
  module.wrap(call, `${footer.helper('derived')}(`, `,${kept},${holder},${bound})`);
}

function runsLater(ancestors: AnyNode[]): boolean {
  return ancestors.some(
    (node) => isFunction(node) || (node.type === 'PropertyDefinition' && !node.static),
  );
}

/** `const MS = SECONDS * 1000` */
export function noteComputed(module: Module, id: Identifier, ancestors: AnyNode[]): void {
  const declarator = ancestors[ancestors[1]?.type === 'ExportNamedDeclaration' ? 3 : 2];
  if (declarator?.type !== 'VariableDeclarator' || declarator.id.type !== 'Identifier') return;
  const { name } = declarator.id;
  if (module.followedConstants.has(name) || COMPILED_DEFAULT.test(name)) return;
  // Only a primitive is warned of, and those are seldom called or asked for a member.
  const parent = ancestors.at(-2) ?? id;
  const isUsedAsObject =
    ('callee' in parent && parent.callee === id) ||
    (parent.type === 'MemberExpression' && parent.object === id);
  if (isUsedAsObject || runsLater(ancestors)) return;
  const imported = module.importOf(id.name, ancestors)?.index;
  const index = imported ?? module.bindingOf(id.name, ancestors);
  if (index === undefined) return;
  module.footer.computed.add(
    JSON.stringify([name, imported === undefined ? 'name' : 'import', index]),
  );
}
