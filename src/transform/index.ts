/**
 * The source transform behind patching by reference, shared by the Vite plugin and the Node loader.
 * It edits in place and appends a footer.
 */
import { parse, type Program } from 'acorn';
import { ancestor, type AncestorVisitors } from 'acorn-walk';
import MagicString from 'magic-string';
import { noteAssignment } from './assignments.js';
import { rewriteCallbackChecks, rewriteDiscarded } from './checks.js';
import { isCommonJs, listExports } from './commonjs.js';
import { noteComputed, noteDerived } from './derived.js';
import { hideGetter, repeatExportNames } from './export-names.js';
import { PREFIX, skippedFooter } from './footer.js';
import { listImports } from './imports.js';
import { Module } from './module.js';
import { openNames, type DefaultExportStyle } from './names.js';
import { rewritePatchCall } from './patch-calls.js';
import { rewriteDynamicImport, rewriteIdentifier, rewritePatternName } from './references.js';
import { Requires } from './requires.js';
import { mocksModules } from './test-tools.js';

type Visitors = AncestorVisitors<undefined>;

export interface TransformOptions extends DefaultExportStyle {
  /** Tells one module's instances from another's. */
  id: string;
  /** Where the loader knows. Otherwise the code itself says. */
  format?: 'module' | 'commonjs';
  /** The runner's own parser, which throws for code that it will report. */
  parse?(code: string): unknown;
  /** The names in `MEGASPY_SPY`. */
  spiedNames?: readonly string[];
}

/** A file that it cannot transform keeps its code, and only says so when it runs. */
export function transform(code: string, options: TransformOptions): MagicString | undefined {
  if (code.includes(`function ${PREFIX}registry(){`) || code.includes(`const ${PREFIX}skipped=`))
    return undefined;
  const skip = (reason: string): MagicString =>
    new MagicString(code).append(skippedFooter({ id: options.id, reason }));
  try {
    // A shebang is a comment only at the very start, so not after a byte-order mark.
    const program = parseAny(code.replace(/^\uFEFF#!/, ' //'), options);
    const module = new Module(code, program);
    if (module.scopes.top.has('globalThis')) return skip('it declares the name globalThis');
    return rewrite(module, options);
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    return isRunnable(code, error, options)
      ? skip(`its syntax could not be parsed: ${error.message}`)
      : undefined;
  }
}

function parseAny(code: string, { format }: TransformOptions): Program {
  const script = { ecmaVersion: 'latest', allowReturnOutsideFunction: true } as const;
  if (format === 'commonjs') return parse(code, script);
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch (error) {
    if (
      format === 'module' ||
      /^\s*(import|export)\b/m.test(code) ||
      !/\brequire\s*\(|\bexports\b/.test(code)
    )
      throw error;
    return parse(code, script);
  }
}

/** Broken code gets no footer, which would show in the runner's message or move its position. */
function isRunnable(code: string, error: object, options: TransformOptions): boolean {
  const { pos = 0 } = error as { pos?: number };
  try {
    options.parse?.(code);
    return pos < code.trimEnd().length;
  } catch {
    return false;
  }
}

function rewrite(module: Module, options: TransformOptions): MagicString {
  const { program, edits, footer } = module;
  footer.mocksModules = mocksModules(program, module.code);
  footer.isTest = module.isTestCode;
  const isScript = options.format !== 'module' && isCommonJs(program, module.code);
  const mayRequire = /require\s*[(,)]|createRequire|=\s*require\b/.test(module.code);
  const requires = mayRequire ? new Requires(module, isScript) : undefined;
  openNames(module, options);
  if (isScript) listExports(module, requires);
  const exportNames = isScript ? repeatExportNames(module) : undefined;
  listImports(module);

  // `VariablePattern` is the walker's name for an identifier that is declared or assigned.
  const visitors: Visitors & { VariablePattern: Visitors['Identifier'] } = {
    Identifier: (node, _, path) => {
      noteComputed(module, node, path);
      rewriteIdentifier(module, node, path);
    },
    VariablePattern: (node, _, path) => rewritePatternName(module, node, path),
    ImportExpression: (node, _, path) => rewriteDynamicImport(module, node, path),
    MemberExpression: (node, _, path) => requires?.rewriteField(node, path),
    CallExpression: (node, _, path) => {
      requires?.rewrite(node, path);
      if (exportNames) hideGetter(module, node, exportNames);
      rewritePatchCall(module, node, path);
      rewriteCallbackChecks(module, node, path);
      noteDerived(module, node, path);
    },
    AssignmentExpression: (node, _, path) => noteAssignment(module, node, path, options.spiedNames),
    UpdateExpression: (node, _, path) => noteAssignment(module, node, path, options.spiedNames),
    ExpressionStatement: (node) => rewriteDiscarded(module, node.expression),
  };
  ancestor(program, visitors);

  return edits.append(footer.render(options.id));
}
