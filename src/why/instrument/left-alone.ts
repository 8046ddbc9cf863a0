/** Code that would mean something else with counters in it. */
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { recursive } from 'acorn-walk';
import { namesIn } from '../../syntax/scopes.js';

const BABELS_RE_EXPORT =
  /^Object\.keys\([\w$]+\)\.forEach\(function ?\(([\w$]+)\) ?\{\s*if ?\(\1 ?[!=]== ?["']default/;

/** Node finds the exports of CommonJS by the very text of `export *` as it is compiled. */
export function isReExport({ type, start }: AnyNode, code: string): boolean {
  return type === 'ExpressionStatement' && BABELS_RE_EXPORT.test(code.slice(start, start + 200));
}

/** The same holds for the getter of an export: `function () { return other.name; }`. */
function isExportsGetter(params: unknown[], [only, second]: AnyNode[]): boolean {
  if (params.length > 0 || second || only?.type !== 'ReturnStatement') return false;
  const { argument } = only;
  if (argument?.type !== 'MemberExpression') return argument?.type === 'Identifier';
  const isPlain = !argument.computed || argument.property.type === 'Literal';
  return isPlain && argument.object.type === 'Identifier';
}

/** A counted body is a block, where the name of a function cannot be declared again. */
function declaresTwice(statements: AnyNode[]): boolean {
  const functions = statements.flatMap((each) =>
    each.type === 'FunctionDeclaration' && each.id ? each.id.name : [],
  );
  if (functions.length === 0) return false;
  const names: string[] = [];
  for (const statement of statements) {
    recursive(statement, undefined, {
      Function({ type, id }) {
        if (type === 'FunctionDeclaration' && id) names.push(id.name);
      },
      VariableDeclaration({ kind, declarations }) {
        if (kind === 'var') for (const { id } of declarations) names.push(...namesIn(id));
      },
    });
  }
  return functions.some((name) => names.indexOf(name) !== names.lastIndexOf(name));
}

export function hasToStay({ params, body }: FunctionNode): boolean {
  if (body.type !== 'BlockStatement') return false;
  return isExportsGetter(params, body.body) || declaresTwice(body.body);
}
