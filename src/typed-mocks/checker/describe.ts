/** Says of a type as much as a mock needs: one level, since describing ahead takes seconds for Knex. */
import type TS from 'typescript';
import type { TypeAnswer, TypeQuestion } from '../questions.js';
import type { Context, Reached } from './context.js';
import { chosenPart } from './unions.js';
import { startAt, takeStep } from './walk.js';

const BUILT_IN =
  /^(?:Readonly)?(Array|Map|Set|WeakMap|WeakSet|Date|RegExp|Uint8Array|ArrayBuffer|Buffer)$/;
const UNKNOWN: TypeAnswer = { kind: 'unknown' };

export function answerQuestion(
  context: Context,
  { origin, steps, asObject }: TypeQuestion,
): TypeAnswer {
  const reached = steps.reduce<Reached | undefined>(
    (from, step) => from && takeStep(context, from, step),
    startAt(context, origin),
  );
  if (!reached) return UNKNOWN;
  const {
    compiler,
    program: { checker },
  } = context;
  const { TypeFlags } = compiler;
  if (reached.type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.TypeParameter))
    return UNKNOWN;
  const parts =
    reached.type.flags & TypeFlags.Union ? compiler.partsOf(reached.type) : [reached.type];
  const has = (flags: number): boolean => parts.some((part) => (part.flags & flags) !== 0);
  const present = (): TS.Type =>
    chosenPart(context, { ...reached, type: checker.getNonNullableType(reached.type) });

  if (asObject) return describeObject(context, present());
  if (has(TypeFlags.VoidLike | TypeFlags.Null)) {
    const optional = reached.isOptional ? describe(context, present()) : undefined;
    if (optional?.kind === 'object') return optional;
    return has(TypeFlags.VoidLike) ? { kind: 'value' } : { kind: 'value', value: null };
  }
  const isThis =
    reached.type === reached.owner &&
    reached.syntax.slice(0, 2).some((node) => mentionsThis(context, node));
  return isThis ? { kind: 'this' } : describe(context, chosenPart(context, reached));
}

function mentionsThis(context: Context, node: TS.Node): boolean {
  const { SyntaxKind } = context.compiler;
  const returnsThis =
    node.kind === SyntaxKind.ThisKeyword && node.parent.kind === SyntaxKind.ReturnStatement;
  return (
    node.kind === SyntaxKind.ThisType ||
    returnsThis ||
    node.forEachChild((child) => mentionsThis(context, child)) === true
  );
}

function describe(context: Context, type: TS.Type): TypeAnswer {
  const {
    compiler,
    program: { checker },
  } = context;
  const { TypeFlags } = compiler;
  const is = (flags: number): boolean => (type.flags & flags) !== 0;
  if (is(TypeFlags.StringLiteral | TypeFlags.NumberLiteral))
    return { kind: 'value', value: (type as TS.StringLiteralType).value };
  if (is(TypeFlags.BigIntLike))
    return { kind: 'bigint', digits: /^-?\d+/.exec(checker.typeToString(type))?.[0] ?? '0' };
  if (is(TypeFlags.BooleanLike))
    return { kind: 'value', value: checker.typeToString(type) === 'true' };
  if (is(TypeFlags.StringLike)) return { kind: 'value', value: '' };
  if (is(TypeFlags.NumberLike)) return { kind: 'value', value: 0 };
  if (is(TypeFlags.ESSymbolLike)) return { kind: 'symbol' };
  if (is(TypeFlags.Never)) return { kind: 'value' };
  if (is(TypeFlags.Intersection)) {
    // A brand, as in `string & { __brand: 'id' }`, adds nothing at run time.
    const primitive = compiler
      .partsOf(type)
      .find(
        (part) =>
          part.flags &
          (TypeFlags.StringLike |
            TypeFlags.NumberLike |
            TypeFlags.BigIntLike |
            TypeFlags.BooleanLike),
      );
    if (primitive) return describe(context, primitive);
  }
  if (checker.isTupleType(type)) {
    const isRequired = ({ name, flags }: TS.Symbol): boolean =>
      /^\d+$/.test(name) && !(flags & compiler.SymbolFlags.Optional);
    return { kind: 'tuple', length: checker.getPropertiesOfType(type).filter(isRequired).length };
  }
  const symbol = type.getSymbol();
  // A user's own `Map` is none of the language's.
  const isGlobal = (): boolean =>
    compiler
      .declarationsOf(symbol)
      .some((each) =>
        /(^|\/)lib\.[\w.]+\.d\.ts$|\/@types\/node\//.test(each.getSourceFile().fileName),
      );
  if (/^Promise(Like)?$/.test(symbol?.name ?? '') && isGlobal()) return { kind: 'promise' };
  const builtIn = BUILT_IN.exec(symbol?.name ?? '')?.[1];
  return builtIn && isGlobal()
    ? { kind: 'built-in', name: builtIn }
    : describeObject(context, type);
}

function describeObject({ compiler, program: { checker } }: Context, type: TS.Type): TypeAnswer {
  const { TypeFlags, SymbolFlags, SignatureKind } = compiler;
  if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return UNKNOWN;
  const members = checker.getPropertiesOfType(type);
  const signatures = [
    ...checker.getSignaturesOfType(type, SignatureKind.Call),
    ...checker.getSignaturesOfType(type, SignatureKind.Construct),
  ];
  const hasIndex = checker.getIndexInfosOfType(type).length > 0;
  const name = (compiler.aliasOf(type) ?? type.getSymbol())?.name ?? '';
  // `{}` and `Function` say nothing.
  if ((members.length === 0 && signatures.length === 0 && !hasIndex) || name === 'Function')
    return UNKNOWN;
  const named = members.filter((each) => !/^(__@|__#|#|\uFFFD)/.test(each.name));
  const isData = ({ flags }: TS.Symbol): boolean =>
    (flags & SymbolFlags.Property) !== 0 && !(flags & SymbolFlags.Optional);
  return {
    kind: 'object',
    name: /^(__|\uFFFD)/.test(name) || type.getSymbol()?.flags === SymbolFlags.Method ? '' : name,
    text: checker.typeToString(type),
    keys: named.map((each) => each.name),
    // The compilers list inherited members in different orders.
    dataKeys: named
      .filter(isData)
      .map((each) => each.name)
      .sort(),
    optionalKeys: named
      .filter(({ flags }) => flags & SymbolFlags.Optional)
      .map((each) => each.name),
    hasIndex,
    isCallable: signatures.length > 0,
    dependsOnCall:
      signatures.length > 1 || signatures.some((each) => (each.typeParameters?.length ?? 0) > 0),
    symbols: members.flatMap((each) => /@(\w+)@/.exec(each.name)?.[1] ?? []),
  };
}
