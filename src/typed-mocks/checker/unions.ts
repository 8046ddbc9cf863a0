/** The checker's order of a union's parts changes with what it was asked before, so the first is read from the syntax. */
import type TS from 'typescript';
import type { Context, Reached } from './context.js';

const DEEPEST = 6;
const MOST_MENTIONS = 2000;

/** The part that was declared first; any other type as it is. */
export function chosenPart(context: Context, { type, syntax }: Reached): TS.Type {
  const {
    compiler,
    program: { checker },
  } = context;
  if (!(type.flags & compiler.TypeFlags.Union) || type.flags & compiler.TypeFlags.Boolean)
    return type;
  const mentions = mentionsIn(context, [
    ...compiler.declarationsOf(compiler.aliasOf(type) ?? type.getSymbol()),
    ...syntax,
  ]);
  const ranked = compiler.partsOf(type).map((part) => {
    const text = checker.typeToString(part);
    const { value } = part as { value?: unknown };
    const symbol = compiler.aliasOf(part) ?? part.getSymbol();
    const isBoolean = text === 'true' || text === 'false';
    const names: unknown[] = [
      typeof value === 'object' || value === undefined ? text : `${value as string}`,
      symbol?.name,
      compiler.declarationsOf(symbol)[0],
      isBoolean && 'boolean',
    ];
    const index = mentions.findIndex((each) => names.includes(each));
    return { part, text, index: index < 0 ? mentions.length : index };
  });
  ranked.sort((a, b) => a.index - b.index || (a.text < b.text ? -1 : 1));
  return ranked[0]?.part ?? type;
}

/** The literals, names and object types in the syntax, in order, with aliases and constants followed. */
function mentionsIn({ compiler, program: { checker } }: Context, nodes: TS.Node[]): unknown[] {
  const { SyntaxKind, SymbolFlags } = compiler;
  const mentions: unknown[] = [];
  const met = new Set<TS.Node>();
  const follow = (name: TS.Node, depth: number, forKeys: boolean): void => {
    const found = checker.getSymbolAtLocation(name);
    const symbol =
      found && found.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(found) : found;
    const followed =
      SymbolFlags.TypeAlias |
      SymbolFlags.Enum |
      SymbolFlags.BlockScopedVariable |
      (forKeys ? SymbolFlags.Interface | SymbolFlags.Class : 0);
    if (symbol && symbol.flags & followed)
      for (const each of compiler.declarationsOf(symbol)) visit(each, depth + 1, forKeys);
  };
  const visit = (node: TS.Node, depth: number, forKeys: boolean): void => {
    if (met.has(node) || depth > DEEPEST || mentions.length > MOST_MENTIONS) return;
    met.add(node);
    const { kind } = node;
    if (
      kind === SyntaxKind.StringLiteral ||
      kind === SyntaxKind.NumericLiteral ||
      kind === SyntaxKind.Identifier
    ) {
      const isNegative = node.parent.kind === SyntaxKind.PrefixUnaryExpression;
      mentions.push((isNegative ? '-' : '') + (node as TS.Identifier).text);
      const isUse =
        (node.parent as TS.NamedDeclaration).name !== node &&
        (node.parent as TS.QualifiedName).left !== node;
      return kind === SyntaxKind.Identifier && isUse ? follow(node, depth, forKeys) : undefined;
    }
    if (kind >= SyntaxKind.FirstKeyword && kind <= SyntaxKind.LastKeyword) {
      mentions.push(node.getText());
      return;
    }
    mentions.push(kind === SyntaxKind.ArrayType ? 'Array' : node);
    const takesKeys = kind === SyntaxKind.TypeOperator || kind === SyntaxKind.IndexedAccessType;
    // What is inside an object type says nothing of the union that it is part of.
    if ((kind === SyntaxKind.TypeLiteral && !forKeys) || kind === SyntaxKind.ArrayType) return;
    node.forEachChild((child) => visit(child, depth, forKeys || takesKeys));
  };
  for (const node of nodes) visit(node, 0, false);
  return mentions;
}
