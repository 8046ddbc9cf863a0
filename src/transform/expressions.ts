import { tokenizer, type AnyNode } from 'acorn';

export function keyOf(node: AnyNode): string | undefined {
  const isNamed = node.type === 'MemberExpression' && !node.computed;
  return isNamed && node.property.type === 'Identifier' ? node.property.name : undefined;
}

/** A wrap would end the short circuit of `a?.b.c`. */
export function canWrap(node: AnyNode): boolean {
  if (node.type === 'MemberExpression')
    return !node.optional && (node.object.type === 'Super' || canWrap(node.object));
  if (node.type === 'CallExpression') return !node.optional && canWrap(node.callee);
  return node.type !== 'Super';
}

export function findToken(
  code: string,
  node: { start: number; end: number },
  type: unknown,
): { start: number; end: number } {
  for (const token of tokenizer(code.slice(node.start, node.end), { ecmaVersion: 'latest' })) {
    if (token.type === type)
      return { start: node.start + token.start, end: node.start + token.end };
  }
  throw new SyntaxError('A token is not where the tree says');
}

/** What `(0, a.b)` stands for, as compilers and coverage tools write it. */
export function lastOf(node: AnyNode): AnyNode {
  return node.type === 'SequenceExpression' ? lastOf(node.expressions.at(-1)!) : node;
}
