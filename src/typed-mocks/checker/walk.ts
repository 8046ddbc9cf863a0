/** Follows a question from the call that made a mock, through members and calls, to a type. */
import type TS from 'typescript';
import type { Position } from '../../host/interface.js';
import type { Argument, TypeStep } from '../questions.js';
import type { Context, Reached } from './context.js';
import { chosenPart } from './unions.js';

/** The innermost call whose callee or opening parenthesis is at the position. */
function callAt(
  { compiler: { SyntaxKind }, program }: Context,
  { file, line, column }: Position,
): TS.CallExpression | undefined {
  const source = program.sourceFile(file);
  if (!source || line > source.text.split('\n').length) return undefined;
  const position = source.getPositionOfLineAndCharacter(line - 1, 0) + column - 1;
  let found: TS.CallExpression | undefined;
  const visit = (node: TS.Node): void => {
    if (position < node.pos || position >= node.end) return;
    const call = node as TS.CallExpression;
    const isCall =
      node.kind === SyntaxKind.CallExpression || node.kind === SyntaxKind.NewExpression;
    if (isCall && position < (call.arguments?.pos ?? call.end)) found = call;
    node.forEachChild(visit);
  };
  source.forEachChild(visit);
  return found;
}

export function startAt(context: Context, origin: Position): Reached | undefined {
  const {
    compiler,
    program: { checker },
  } = context;
  const call = callAt(context, origin);
  const signature = call && checker.getResolvedSignature(call);
  const declaration = signature && compiler.declarationOf(signature);
  const api = (declaration?.parent as TS.InterfaceDeclaration | undefined)?.name?.text;
  if (!call || (declaration?.name as TS.Identifier | undefined)?.text === 'like') return undefined;
  const reached = {
    type: checker.getTypeAtLocation(call),
    syntax: [...(call.typeArguments ?? [])],
  };
  if (api === 'Mock') return reached;
  const value = api === 'Patcher' ? checker.getPropertyOfType(reached.type, 'value') : undefined;
  return value && { ...reached, type: checker.getTypeOfSymbol(value) };
}

export function takeStep(context: Context, from: Reached, step: TypeStep): Reached | undefined {
  const {
    compiler,
    program: { checker },
  } = context;
  const type = chosenPart(context, { ...from, type: checker.getNonNullableType(from.type) });
  if ('awaited' in step) {
    const awaited = checker.getAwaitedType(type);
    return awaited && { ...from, type: awaited, isOptional: false };
  }
  if ('call' in step) return resultOf(context, { ...from, type }, step);

  const symbol = checker.getPropertyOfType(checker.getApparentType(type), step.member);
  if (!symbol) {
    const item =
      /^\d+$/.test(step.member) && checker.isArrayType(type)
        ? checker.getTypeArguments(type as TS.TypeReference)[0]
        : undefined;
    return item && { type: item, syntax: from.syntax };
  }
  const declared = compiler
    .declarationsOf(symbol)
    .slice(0, 1)
    .flatMap(
      (each) =>
        (each as TS.PropertyDeclaration).type ?? (each as TS.PropertyDeclaration).initializer ?? [],
    );
  const isOptional = (symbol.flags & compiler.SymbolFlags.Optional) !== 0;
  return {
    type: checker.getTypeOfSymbol(symbol),
    syntax: [...declared, ...from.syntax],
    owner: type,
    isOptional,
  };
}

function resultOf(
  context: Context,
  from: Reached,
  { call, at, args }: Extract<TypeStep, { call: string }>,
): Reached | undefined {
  const {
    compiler,
    program: { checker },
  } = context;
  const signatures = checker.getSignaturesOfType(
    from.type,
    call === 'new' ? compiler.SignatureKind.Construct : compiler.SignatureKind.Call,
  );
  const site = at && callAt(context, at);
  const resolved = site && checker.getResolvedSignature(site);
  const declaration = resolved && compiler.declarationOf(resolved);
  // The line may call it under another type, or only hand it on, as to `map`.
  const isSame =
    declaration && signatures.some((each) => compiler.declarationOf(each) === declaration);
  const signature = isSame
    ? resolved
    : (signatures.find((each) => args && accepts(context, each, args)) ?? signatures[0]);
  if (!signature) return undefined;
  const declared = compiler.declarationOf(signature);
  const written = declared?.type ?? (declared as TS.FunctionDeclaration | undefined)?.body;
  const syntax = [
    ...(written ? [written] : []),
    ...((isSame && site?.typeArguments) || []),
    ...from.syntax,
  ];
  return { type: checker.getReturnTypeOfSignature(signature), syntax, owner: from.owner };
}

/** Chooses an overload from the arguments themselves, where no line of the user's made the call. */
function accepts(context: Context, signature: TS.Signature, args: Argument[]): boolean {
  const parameters = context.compiler.declarationOf(signature)?.parameters ?? [];
  const fixed = parameters.filter(
    ({ name, dotDotDotToken }) => !dotDotDotToken && (name as TS.Identifier).text !== 'this',
  );
  const least = fixed.filter(
    ({ questionToken, initializer }) => !questionToken && !initializer,
  ).length;
  if (args.length < least || (args.length > fixed.length && !parameters.at(-1)?.dotDotDotToken))
    return false;
  return signature
    .getParameters()
    .slice(0, fixed.length)
    .every((symbol, i) => {
      const given = args[i];
      return !given || fits(context, context.program.checker.getTypeOfSymbol(symbol), given);
    });
}

function fits(context: Context, wanted: TS.Type, given: Argument): boolean {
  const {
    compiler: { TypeFlags, SignatureKind },
    program: { checker },
  } = context;
  const type =
    wanted.flags & TypeFlags.TypeParameter ? checker.getBaseConstraintOfType(wanted) : wanted;
  if (!type || type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.TypeParameter))
    return true;
  if (type.flags & TypeFlags.Union)
    return context.compiler.partsOf(type).some((part) => fits(context, part, given));
  if (type.flags & (TypeFlags.StringLiteral | TypeFlags.NumberLiteral))
    return 'is' in given && given.is === (type as TS.LiteralType).value;
  if (type.flags & (TypeFlags.BooleanLiteral | TypeFlags.Null))
    return (
      'is' in given &&
      typeof given.is !== 'string' &&
      String(given.is) === checker.typeToString(type)
    );
  const kind = 'is' in given ? typeof given.is : given.type;
  if (type.flags & TypeFlags.StringLike) return kind === 'string';
  if (type.flags & TypeFlags.NumberLike) return kind === 'number';
  if (type.flags & TypeFlags.VoidLike) return kind === 'undefined';
  return checker.getSignaturesOfType(type, SignatureKind.Call).length > 0
    ? kind === 'function'
    : kind === 'object';
}
