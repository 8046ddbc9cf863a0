/** TypeScript 5.9, 6 and 7 behind one interface. Their checkers have the same methods; what surrounds them differs. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type TS from 'typescript';
import { typeScriptVersion } from './requirements.js';

export interface Config {
  fileNames: readonly string[];
  options: object;
  projectReferences?: readonly { path: string }[] | undefined;
}

export interface Program {
  checker: TS.TypeChecker;
  sourceFile(path: string): TS.SourceFile | undefined;
  fileNames(): readonly string[];
  dispose(): void;
}

export interface Compiler extends Pick<
  typeof TS,
  'SyntaxKind' | 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'
> {
  readConfig(path: string): Config;
  createProgram(config: Config): Program;
  declarationsOf(symbol: TS.Symbol | undefined): TS.Declaration[];
  declarationOf(signature: TS.Signature): TS.SignatureDeclaration | undefined;
  partsOf(union: TS.Type): TS.Type[];
  aliasOf(type: TS.Type): TS.Symbol | undefined;
}

/** Without the first, `string | undefined` would be `string`; and its default differs between versions. */
const OPTIONS = {
  strictNullChecks: true,
  allowJs: true,
  noEmit: true,
  skipLibCheck: true,
  composite: false,
};

export async function loadCompiler(root: string): Promise<Compiler> {
  const require = createRequire(join(root, 'package.json'));
  if (!typeScriptVersion(root).startsWith('7.')) return classic(require('typescript') as typeof TS);
  const load = (name: string): Promise<unknown> =>
    import(pathToFileURL(require.resolve(name)).href);
  return native(
    (await load('typescript/sync')) as NativeApi,
    (await load('typescript/ast')) as typeof TS,
    root,
  );
}

function classic(ts: typeof TS): Compiler {
  const parsed = new Map<string, TS.SourceFile>();
  const { SyntaxKind, TypeFlags, SymbolFlags, SignatureKind } = ts;
  return {
    SyntaxKind,
    TypeFlags,
    SymbolFlags,
    SignatureKind,
    readConfig(path) {
      const { config, error } = ts.readConfigFile(path, ts.sys.readFile) as {
        config: unknown;
        error?: TS.Diagnostic;
      };
      if (error)
        throw new Error(
          `${path} cannot be read: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`,
        );
      return ts.parseJsonConfigFileContent(config, ts.sys, dirname(path), undefined, path);
    },
    createProgram({ fileNames, options: given, projectReferences }) {
      const options = { ...given, ...OPTIONS };
      const host = Object.assign(ts.createCompilerHost(options, true), {
        jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
        useSourceOfProjectReferenceRedirect: () => true,
      });
      const parse = host.getSourceFile.bind(host);
      // Packages and the libraries do not change within a run, and are most of the work.
      host.getSourceFile = (file, ...rest) => {
        const source = parsed.get(file) ?? parse(file, ...rest);
        if (source && file.includes('/node_modules/')) parsed.set(file, source);
        return source;
      };
      const program = ts.createProgram({ rootNames: fileNames, options, host, projectReferences });
      return {
        checker: program.getTypeChecker(),
        sourceFile: (path) => program.getSourceFile(path),
        fileNames: () => program.getSourceFiles().map(({ fileName }) => fileName),
        dispose() {},
      };
    },
    declarationsOf: (symbol) => symbol?.declarations ?? [],
    declarationOf: (signature) => signature.declaration as TS.SignatureDeclaration | undefined,
    partsOf: (union) => (union as TS.UnionType).types,
    aliasOf: (type) => type.aliasSymbol,
  };
}

/** As much of `typescript/sync` as is used. */
interface NativeApi extends Pick<typeof TS, 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'> {
  API: new (options: { cwd: string }) => {
    parseConfigFile(path: string): Config;
    createProgram(
      roots: readonly string[],
      options: object,
      more: object,
    ): {
      getProject(): { checker: TS.TypeChecker };
      getSourceFile(path: string): TS.SourceFile | undefined;
      getSourceFileNames(): string[];
    };
    close(): void;
  };
}

type Handle<T> = { resolve(): T | undefined };

function native(
  { API, TypeFlags, SymbolFlags, SignatureKind }: NativeApi,
  { SyntaxKind }: typeof TS,
  cwd: string,
): Compiler {
  const using = <R>(body: (api: InstanceType<typeof API>) => R): R => {
    const api = new API({ cwd });
    try {
      return body(api);
    } finally {
      api.close();
    }
  };
  return {
    SyntaxKind,
    TypeFlags,
    SymbolFlags,
    SignatureKind,
    readConfig: (path) => using((api) => api.parseConfigFile(path)),
    createProgram({ fileNames, options, projectReferences }) {
      // A server of its own, so that nothing is left of an earlier program's files.
      const api = new API({ cwd });
      const program = api.createProgram(
        fileNames,
        { ...options, ...OPTIONS },
        { projectReferences },
      );
      return {
        checker: program.getProject().checker,
        sourceFile: (path) => program.getSourceFile(path),
        fileNames: () => program.getSourceFileNames(),
        dispose: () => api.close(),
      };
    },
    declarationsOf: (symbol) =>
      ((symbol?.declarations ?? []) as unknown as Handle<TS.Declaration>[]).flatMap(
        (handle) => handle.resolve() ?? [],
      ),
    declarationOf: (signature) =>
      (signature.declaration as unknown as Handle<TS.SignatureDeclaration> | undefined)?.resolve(),
    partsOf: (union) => (union as unknown as { getTypes(): TS.Type[] }).getTypes(),
    aliasOf: (type) =>
      (type as unknown as { getAliasSymbol(): TS.Symbol | undefined }).getAliasSymbol(),
  };
}
