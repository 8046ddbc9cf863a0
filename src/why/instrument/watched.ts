/** The values that a statement may change: what it assigns to, calls a method of, or passes on. */
import type { AnyNode } from 'acorn';
import { recursive } from 'acorn-walk';

/** The user's file, and the line of the statement in it. */
export interface Written {
  text: string;
  line: number;
}

/** `a.b[i]` is the root `a` with the keys `"b"` and `i`, all as code. The probe follows keys, and stops at a getter. */
interface Path {
  label: string;
  root: string;
  keys: string[];
}

/** Compilers turn an imported `rules` into `_settings.rules`, whose first part is not in the user's file. */
function isModuleObject(name: string, { text }: Written): boolean {
  const isWritten = new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}[.!?]`).test(text);
  return (name.includes('_') || name === 'exports') && !isWritten;
}

function nameOfDefault(module: string, { text, line }: Written): string {
  const words: string[] = text.split('\n')[line - 1]?.match(/[\w$]+/g) ?? [];
  const imported = [...text.matchAll(/\bimport\s+([\w$]+)\s*(?:,|from\b)/g)]
    .map(([, name = '']) => name)
    .filter((name) => words.includes(name));
  if (imported.length === 1) return imported.join();
  return imported.find((name) => module.includes(name)) ?? 'default';
}

/** Nothing for an expression that does more than read. */
function pathOf(node: AnyNode, code: string, written: Written): Path | undefined {
  const text = (part: AnyNode): string => code.slice(part.start, part.end);
  const inner = (part: AnyNode): Path | undefined => pathOf(part, code, written);
  switch (node.type) {
    case 'Identifier':
    case 'ThisExpression':
    case 'MetaProperty':
      return { label: text(node), root: text(node), keys: [] };
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return inner(node.expression);
    case 'SequenceExpression':
      return node.expressions[0]?.type === 'Literal' && node.expressions[1]
        ? inner(node.expressions[1])
        : undefined;
    case 'MemberExpression': {
      const { object, property, computed } = node;
      const owner = inner(object);
      const name = text(property);
      if (!owner) return undefined;
      const withKey = (key: string): Path => ({ ...owner, keys: [...owner.keys, key] });
      if (computed) return /^(Literal|Identifier)$/.test(property.type) ? withKey(name) : undefined;
      const root = `${owner.root}.${name}`;
      if (property.type === 'PrivateIdentifier') {
        const isField = owner.keys.length === 0 && !code.includes(`get ${name}`);
        return isField ? { label: `${owner.label}.${name}`, root, keys: [] } : undefined;
      }
      if (object.type !== 'Identifier' || !isModuleObject(object.name, written))
        return withKey(JSON.stringify(name));
      const label = name === 'default' ? nameOfDefault(object.name, written) : name;
      return { label, root, keys: [] };
    }
    default:
      return undefined;
  }
}

/** What an assignment's left side, or an argument, names. */
function partsOf(node: AnyNode): (AnyNode | null)[] {
  switch (node.type) {
    case 'MemberExpression':
      return [node.object];
    case 'ArrayPattern':
      return node.elements;
    case 'ObjectPattern':
      return node.properties;
    case 'Property':
      return [node.value];
    case 'AssignmentPattern':
      return [node.left];
    case 'RestElement':
      return [node.argument];
    default:
      return [];
  }
}

/** As code: a list of labels, each with a function that gives the root and the keys. */
export function watchedIn(statement: AnyNode, code: string, written: Written): string {
  const found = new Set<string>();
  function add(node: AnyNode | null): void {
    const path = node && pathOf(node, code, written);
    if (path)
      found.add(`[${JSON.stringify(path.label)},()=>[${[path.root, ...path.keys].join()}]]`);
    else if (node) partsOf(node).forEach(add);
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
    NewExpression({ arguments: args }, _, visit) {
      args.forEach(add);
      for (const part of args) visit(part, _);
    },
  });
  return `[${[...found].join()}]`;
}
