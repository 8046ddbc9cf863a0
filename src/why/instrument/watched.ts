/** The values that a statement may change: what it assigns to, calls a method of, or passes on. */
import type { AnyNode } from 'acorn';
import { recursive } from 'acorn-walk';

/** The parts of `a.b[0]`, as written. Nothing for an expression that does more than read. */
function partsOf(node: AnyNode, code: string): string[] | undefined {
  const text = (part: AnyNode): string => code.slice(part.start, part.end);
  switch (node.type) {
    case 'Identifier':
    case 'ThisExpression':
      return [text(node)];
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return partsOf(node.expression, code);
    case 'SequenceExpression':
      return node.expressions[0]?.type === 'Literal' && node.expressions[1]
        ? partsOf(node.expressions[1], code)
        : undefined;
    case 'MemberExpression': {
      const { object, property, computed } = node;
      const owner = partsOf(object, code);
      if (!computed) return owner && [...owner, `.${text(property)}`];
      const isPlain = property.type === 'Literal' || partsOf(property, code);
      return owner && isPlain ? [...owner, `[${text(property)}]`] : undefined;
    }
    default:
      return undefined;
  }
}

/** Compilers turn an imported `rules` into `_settings.rules`, whose first part is not in the user's file. */
function labelOf(parts: string[], written: string): string {
  const [first = '', second] = parts;
  const isCompiled =
    second?.startsWith('.') &&
    !written.includes(`${first}.`) &&
    !written.includes(`${first}!`) &&
    !written.includes(`${first}?`);
  if (!isCompiled || (!/_/.test(first) && first !== 'exports')) return parts.join('');
  if (second === '.default')
    return first.replace(/^(import)?_+|_*\d*$/g, '') + parts.slice(2).join('');
  return parts.slice(1).join('').slice(1);
}

/** As code: a list of labels, each with a function that reads the value. */
export function watchedIn(statement: AnyNode, code: string, written: string): string {
  const found = new Map<string, string>();
  function add(node: AnyNode): void {
    const parts = partsOf(node, code);
    if (parts) found.set(labelOf(parts, written), parts.join(''));
    else if (node.type === 'MemberExpression') add(node.object);
  }
  recursive(statement, undefined, {
    Function() {},
    Class() {},
    AssignmentExpression({ left, right }, _, visit) {
      add(left);
      visit(right, _);
    },
    UpdateExpression: ({ argument }) => add(argument),
    UnaryExpression({ operator, argument }, _, visit) {
      if (operator === 'delete') add(argument);
      else visit(argument, _);
    },
    CallExpression({ callee, arguments: args }, _, visit) {
      if (callee.type === 'MemberExpression') add(callee.object);
      args.forEach(add);
      for (const part of [callee, ...args]) visit(part, _);
    },
  });
  const entries = [...found].map(([label, value]) => `[${JSON.stringify(label)},()=>${value}]`);
  return `[${entries.join()}]`;
}
