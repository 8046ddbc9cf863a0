import type { AnyNode, Options, Property } from 'acorn';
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
