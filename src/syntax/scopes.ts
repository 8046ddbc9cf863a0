/** Which declaration an identifier refers to. Scopes are read only when a name of interest is in them. */
import type { AnyNode, Pattern } from 'acorn';
import { walk } from './parser.js';

/** By name, the node that declares it: a declarator, a function, a class, a parameter's function. */
export type Declarations = Map<string, AnyNode>;

export function namesIn(pattern: Pattern | null): string[] {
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

function addStatements(
  statements: readonly (AnyNode | null | undefined)[],
  to: Declarations,
): void {
  for (const statement of statements) {
    const node = statement && unexported(statement);
    if (node?.type === 'VariableDeclaration') {
      for (const each of node.declarations) for (const name of namesIn(each.id)) to.set(name, each);
    } else if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') {
      if (node.id) to.set(node.id.name, node);
    } else if (node?.type === 'ImportDeclaration') {
      for (const specifier of node.specifiers) to.set(specifier.local.name, specifier);
    }
  }
}

/** A `var` belongs to its function, however deep in blocks it is written. */
function addVars(statements: readonly AnyNode[], to: Declarations): void {
  const skip = (): void => {};
  for (const statement of statements) {
    walk().recursive(statement, undefined, {
      Function: skip,
      Class: skip,
      Expression: skip,
      VariableDeclaration: (node) => node.kind === 'var' && addStatements([node], to),
    });
  }
}

function declaredBy(node: AnyNode, parent: AnyNode | undefined): Declarations {
  const found: Declarations = new Map();
  const add = (patterns: (Pattern | null | undefined)[]): void => {
    for (const name of patterns.flatMap((each) => namesIn(each ?? null))) found.set(name, node);
  };
  switch (node.type) {
    case 'Program':
    case 'StaticBlock':
    case 'BlockStatement':
      if (node.type !== 'BlockStatement' || parent?.type.includes('Function')) {
        addVars(node.body, found);
      }
      addStatements(node.body, found);
      break;
    case 'FunctionExpression':
      add([node.id, ...node.params]);
      break;
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      add(node.params);
      break;
    case 'ClassExpression':
      add([node.id]);
      break;
    case 'CatchClause':
      add([node.param]);
      break;
    case 'ForStatement':
      addStatements([node.init], found);
      break;
    case 'ForInStatement':
    case 'ForOfStatement':
      addStatements([node.left], found);
      break;
    case 'SwitchStatement':
      for (const each of node.cases) addStatements(each.consequent, found);
  }
  return found;
}

const SCOPE_TYPES = /^(Program|Block|Static|Function|Arrow|ClassExpression|Catch|For|SwitchSt)/;

export class Scopes {
  readonly top: Declarations;
  private readonly read = new Map<AnyNode, Declarations>();

  constructor(root: AnyNode) {
    this.top = declaredBy(root, undefined);
    this.read.set(root, this.top);
  }

  /** Gives nothing for a global. */
  resolve(name: string, ancestors: readonly AnyNode[]): AnyNode | undefined {
    for (let i = ancestors.length - 1; i >= 0; i--) {
      const node = ancestors[i]!;
      if (!SCOPE_TYPES.test(node.type)) continue;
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
