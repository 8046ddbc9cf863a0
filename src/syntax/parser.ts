/** Parses functions at run time, and reads the nodes of any tree. */
import type { AnyNode, Options, Property } from 'acorn';
import type { RecursiveVisitors } from 'acorn-walk';
import { sourceOf } from '../runtime/builtins.js';
import { lazy } from '../runtime/lazy.js';

export const acorn = lazy('acorn');
export const walk = lazy('acorn-walk');

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
};

/** The tree of a function or class. Gives nothing for a built-in, whose source is `[native code]`. */
export function parseFunction(fn: object): AnyNode | undefined {
  const source = sourceOf(fn);
  // The source of a method, `init() {}`, is an expression only inside an object.
  for (const text of [source, `{${source}}`]) {
    try {
      const node = acorn().parseExpressionAt(text, 0, OPTIONS);
      if (node.end !== text.length) continue;
      return node.type === 'ObjectExpression' ? (node.properties[0] as Property).value : node;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** The name of a member or property, where it is written out. */
export function staticKey(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The `b` of `a.b`, `a['b']` and `{ b: 1 }`. */
export function writtenKey(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return staticKey(node.property, node.computed);
  return 'key' in node && 'computed' in node ? staticKey(node.key, node.computed) : undefined;
}

/** The `b` of `a.b` alone. */
export function keyOf(node: AnyNode): string | undefined {
  return node.type === 'MemberExpression' && !node.computed ? writtenKey(node) : undefined;
}

export function isName(node: AnyNode | null | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

/** What `(0, a.b)` stands for, as compilers and coverage tools write it. */
export function lastOf(node: AnyNode): AnyNode {
  const last = node.type === 'SequenceExpression' && node.expressions.at(-1);
  return last ? lastOf(last) : node;
}

export function isFunction({ type }: AnyNode): boolean {
  return type.includes('Function');
}

/** The statements of one function, however deep in blocks. */
export function eachOwnStatement(root: AnyNode, visitors: RecursiveVisitors<undefined>): void {
  const skip = (): void => {};
  walk().recursive(root, undefined, { Function: skip, Class: skip, Expression: skip, ...visitors });
}
