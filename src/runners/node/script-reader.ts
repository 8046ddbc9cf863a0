/** The JavaScript that Node would run for a file that it has read, and of which kind it is. */
import * as nodeModule from 'node:module';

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

const MAY_BE_MODULE = /(^|[;}]|\*\/)\s*(import|export)\b/m;

/** `hasModuleSyntax` needs the parser, and so is asked only where nothing else tells. */
export function scriptReader(hasModuleSyntax: (code: string, url: string) => boolean) {
  return (url: string, { format: given, source }: Loaded): Script | undefined => {
    if (!source || !FORMATS.has(given)) return undefined;
    const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
    const code = given?.endsWith('typescript') ? withoutTypes(url, text) : text;
    if (code === undefined) return undefined;
    const format = FORMATS.get(given);
    const isModule = format
      ? format === 'module'
      : MAY_BE_MODULE.test(code) && hasModuleSyntax(code, url);
    return { code, format, isModule };
  };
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
