/** Which `#private` fields a class declares, as its source tells. */
import type { ClassExpression } from 'acorn';
import { acorn } from '../syntax/parser.js';

/** For an older target, a compiler keeps each field in a `WeakMap` beside the class. */
export interface CompiledField {
  readonly name: string;
  readonly variable: string;
  /** The map holds `{ value }`. */
  readonly isBoxed: boolean;
}

const PRIVATE_NAME = /#[\p{ID_Start}$_]/u;
/** tsc writes `_Counter_count.set(this, 0)`. */
const BY_TSC = /(?<![\w$.])(_[\w$]+_[\w$]+)\.set\(this,/g;
/** Babel, swc, esbuild and oxc write `helper(this, _count, 0)`. */
const BY_HELPER = /\(_?this\d*\)?,\s*(_[\w$]+)(?:\)|,\s*(?:\{\s*(writable|get):)?)/g;

export function declaredNames(source: string, areStatic: boolean): string[] {
  if (!/^class[\s{]/.test(source) || !PRIVATE_NAME.test(source)) return [];
  const { body } = acorn().parseExpressionAt(source, 0, {
    ecmaVersion: 'latest',
    // The class is taken out of the module, function or class that it stood in.
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
  }) as ClassExpression;
  return body.body.flatMap((member) => {
    if (member.type !== 'PropertyDefinition' || member.static !== areStatic) return [];
    return member.key.type === 'PrivateIdentifier' ? `#${member.key.name}` : [];
  });
}

/** Only candidates: it is for the caller to see that each variable is a `WeakMap`. */
export function compiledFields(source: string, className: string): CompiledField[] {
  const fields = new Map<string, CompiledField | undefined>();
  for (const [, variable = ''] of source.matchAll(BY_TSC)) {
    const start = variable.startsWith(`_${className}_`) ? className.length + 1 : 1;
    const name = `#${variable.slice(variable.indexOf('_', start) + 1)}`;
    fields.set(variable, { name, variable, isBoxed: false });
  }
  for (const [, variable = '', box] of source.matchAll(BY_HELPER)) {
    const field = { name: `#${variable.slice(1)}`, variable, isBoxed: box === 'writable' };
    // A method may stand before the constructor, whose mention tells the most.
    if (box ?? !fields.has(variable)) fields.set(variable, box === 'get' ? undefined : field);
  }
  return [...fields.values()].filter((field) => field !== undefined);
}
