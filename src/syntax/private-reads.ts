/** Finds what a method does with another instance of its class, whose `#private` fields no proxy has. */
import type { AnyNode } from 'acorn';
import { sourceOf } from '../runtime/builtins.js';
import { parseFunction, walk, writtenKey } from './parser.js';

/** What compilers write for `other.#id`. */
const COMPILED = /^_+(classPrivateField|classPrivateMethod|private(Get|Set|In|Method|Wrapper))/;

/** The expressions whose private members this node uses. */
function privateOwners(node: AnyNode): AnyNode[] {
  if (node.type === 'MemberExpression')
    return node.property.type === 'PrivateIdentifier' ? [node.object] : [];
  if (node.type === 'BinaryExpression')
    return node.left.type === 'PrivateIdentifier' ? [node.right] : [];
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return [];
  return COMPILED.test(node.callee.name) ? node.arguments.slice(0, 2) : [];
}

export interface PrivateReads {
  /** The public keys that the method uses of the argument at `index`; nothing where it may use any. */
  publicKeys(index: number): string[] | undefined;
}

/** Gives nothing for a method that uses no private member but those of `this`. */
export function privateReadsOf(method: object): PrivateReads | undefined {
  // Most methods can be ruled out with no parser loaded.
  const tree = /#|private/i.test(sourceOf(method)) ? parseFunction(method) : undefined;
  if (!tree || !('params' in tree)) return undefined;
  let readsOthers = false;
  walk().full(tree.body, (node) => {
    const owners = privateOwners(node);
    readsOthers ||= owners.length > 0 && owners.every((each) => each.type !== 'ThisExpression');
  });
  if (!readsOthers) return undefined;
  return {
    publicKeys(index) {
      const parameter = tree.params[index];
      return parameter?.type === 'Identifier' ? keysUsed(tree.body, parameter.name) : undefined;
    },
  };
}

function keysUsed(body: AnyNode, name: string): string[] | undefined {
  const keys: (string | undefined)[] = [];
  walk().ancestor(body, {
    Identifier(id, _, ancestors) {
      const parent = ancestors.at(-2) ?? id;
      if (id.name === 'arguments') keys.push(undefined);
      if (id.name !== name || privateOwners(parent).includes(id) || onlyCompares(parent)) return;
      const isMember = parent.type === 'MemberExpression' && parent.object === id;
      keys.push(isMember ? writtenKey(parent) : undefined);
    },
  });
  return keys.every((key) => key !== undefined) ? keys : undefined;
}

function onlyCompares(node: AnyNode): boolean {
  if (node.type === 'UnaryExpression') return node.operator === '!' || node.operator === 'typeof';
  return node.type === 'BinaryExpression' && ['===', '!==', 'instanceof'].includes(node.operator);
}
