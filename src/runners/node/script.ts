/** The JavaScript that Node would run for a file that it has read, and of which kind it is. */
import * as nodeModule from 'node:module';
import { parse } from 'acorn';

export interface Loaded {
  format?: string | null | undefined;
  source?: string | ArrayBuffer | NodeJS.TypedArray | null | undefined;
  shouldBeReloadedByCJSLoader?: boolean;
}

export interface Script {
  code: string;
  /** Node's name for the format of `code`; none where nothing declares it. */
  format: 'module' | 'commonjs' | undefined;
  isModule: boolean;
}

const FORMATS = new Map<Loaded['format'], Script['format']>([
  ['module', 'module'],
  ['module-typescript', 'module'],
  ['commonjs', 'commonjs'],
  ['commonjs-typescript', 'commonjs'],
  ['typescript', undefined],
  ['javascript', undefined],
  [undefined, undefined],
]);

const { stripTypeScriptTypes } = nodeModule as {
  stripTypeScriptTypes?: (code: string, options: object) => string;
};

export function scriptOf(url: string, { format: given, source }: Loaded): Script | undefined {
  if (!source || !FORMATS.has(given)) return undefined;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  const code = given?.endsWith('typescript') ? withoutTypes(url, text) : text;
  if (code === undefined) return undefined;
  const format = FORMATS.get(given);
  return { code, format, isModule: format ? format === 'module' : hasModuleSyntax(code) };
}

function hasModuleSyntax(code: string): boolean {
  if (!/(^|[;}]|\*\/)\s*(import|export)\b/m.test(code)) return false;
  try {
    const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
    return body.some(({ type }) => /^(Import|Export)/.test(type));
  } catch {
    return false;
  }
}

function withoutTypes(url: string, text: string): string | undefined {
  // Node strips types itself without this warning, and it is not the user's doing.
  const { emitWarning } = process;
  process.emitWarning = (): void => {};
  try {
    const transforms = (process.features as { typescript?: unknown }).typescript === 'transform';
    return stripTypeScriptTypes?.(
      text,
      transforms ? { mode: 'transform', sourceMap: true, sourceUrl: url } : {},
    );
  } catch {
    return undefined; // Node reports it when it strips the types itself.
  } finally {
    process.emitWarning = emitWarning;
  }
}
