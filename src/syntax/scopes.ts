/** Which declaration an identifier refers to. Scopes are read only when a name of interest is in them. */
import type { AnyNode } from 'acorn';
import { eachOwnStatement, isFunction, walk } from './parser.js';

/** By name, the node that declares it: a declarator, a function, a class, a parameter's function. */
type Declarations = Map<string, AnyNode>;

export function namesIn(pattern: AnyNode | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((p) => namesIn(p.type === 'Property' ? p.value : p));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

/** The declaration inside an `export`, or the statement itself. */
export function unexported(statement: AnyNode): AnyNode {
  const isExport =
    statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration';
  return (isExport && statement.declaration) || statement;
}

function declare(statement: AnyNode | null | undefined, to: Declarations): void {
  const node = statement && unexported(statement);
  if (node?.type === 'VariableDeclaration') {
    for (const each of node.declarations) for (const name of namesIn(each.id)) to.set(name, each);
  } else if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') {
    if (node.id) to.set(node.id.name, node);
  } else if (node?.type === 'ImportDeclaration') {
    for (const specifier of node.specifiers) to.set(specifier.local.name, specifier);
  }
}

/** The patterns and statements that declare names in the node's own scope. */
function partsOf(node: AnyNode): (AnyNode | null | undefined)[] {
  switch (node.type) {
    case 'Program':
    case 'StaticBlock':
    case 'BlockStatement':
      return node.body;
    case 'FunctionExpression':
      return [node.id, ...node.params];
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return node.params;
    case 'ClassExpression':
      return [node.id];
    case 'CatchClause':
      return [node.param];
    case 'ForStatement':
      return [node.init].filter((each) => each?.type === 'VariableDeclaration');
    case 'ForInStatement':
    case 'ForOfStatement':
      return node.left.type === 'VariableDeclaration' ? [node.left] : [];
    case 'SwitchStatement':
      return node.cases.flatMap((each) => each.consequent);
    default:
      return [];
  }
}

function declaredBy(node: AnyNode, parent: AnyNode | undefined): Declarations {
  const found: Declarations = new Map();
  // A `var` belongs to its function, however deep in blocks it is written.
  const isBody = node.type === 'BlockStatement' && parent && isFunction(parent);
  if (isBody || node.type === 'Program' || node.type === 'StaticBlock')
    eachOwnStatement(node, {
      VariableDeclaration: (each) => each.kind === 'var' && declare(each, found),
    });
  for (const part of partsOf(node)) {
    for (const name of namesIn(part)) found.set(name, node);
    declare(part, found);
  }
  return found;
}

const SCOPE_TYPES = /^(Program|Block|Static|Function|Arrow|ClassExpression|Catch|For|SwitchSt)/;

export class Scopes {
  readonly top: Declarations;
  private readonly read = new Map<AnyNode, Declarations>();

  constructor(readonly root: AnyNode) {
    this.top = declaredBy(root, undefined);
    this.read.set(root, this.top);
  }

  /** Gives nothing for a global. */
  resolve(name: string, ancestors: readonly AnyNode[]): AnyNode | undefined {
    for (let i = ancestors.length - 1; i >= 0; i--) {
      const node = ancestors[i];
      if (!node || !SCOPE_TYPES.test(node.type)) continue;
      // The value that a `switch` tests lies outside the scope of its cases.
      if (node.type === 'SwitchStatement' && node.discriminant === ancestors[i + 1]) continue;
      let declared = this.read.get(node);
      if (!declared) this.read.set(node, (declared = declaredBy(node, ancestors[i - 1])));
      const declaration = declared.get(name);
      if (declaration) return declaration;
    }
    return undefined;
  }
}

/** The names that a piece of code uses and does not declare. */
export function freeNames(root: AnyNode): Set<string> {
  const scopes = new Scopes(root);
  const names = new Set<string>();
  walk().ancestor(root, {
    Identifier({ name }, _, ancestors) {
      if (!names.has(name) && !scopes.resolve(name, ancestors)) names.add(name);
    },
  });
  return names;
}
