/**
 * The source transform behind patching by reference, shared by the Vite plugin and the Node loader.
 * It edits in place and appends a footer.
 */
import { parse, type Program } from 'acorn';
import { ancestor, type AncestorVisitors } from 'acorn-walk';
import MagicString from 'magic-string';
import { rewriteCallbackChecks, rewriteDiscarded } from './checks.js';
import { hideGetter, listExports, repeatExportNames } from './commonjs.js';
import { noteComputed, noteDerived } from './derived.js';
import { hasSkippedFooter, PREFIX, skippedFooter } from './footer.js';
import { listImports, rewriteDynamicImport } from './imports.js';
import { Module, type TransformOptions } from './module.js';
import { guardConstant, noteAssignment, openNames } from './names.js';
import { rewritePatchCall } from './patch-calls.js';
import { Requires } from './requires.js';
import { rewriteUse } from './uses.js';

const USES_COMMONJS = /\brequire\s*\(|\bexports\b/;

type Visitors = AncestorVisitors<undefined>;

/** A file that it cannot transform keeps its code, and only says so when it runs. */
export function transform(code: string, options: TransformOptions): MagicString | undefined {
  if (code.includes(`function ${PREFIX}registry(){`) || hasSkippedFooter(code)) return undefined;
  const skip = (reason: string): MagicString =>
    new MagicString(code).append(skippedFooter({ id: options.id, reason }));
  try {
    // A shebang is a comment only at the very start, so not after a byte-order mark.
    const program = parseAny(code.replace(/^\uFEFF#!/, ' //'), options);
    const module = new Module(code, program, options);
    if (module.scopes.top.has('globalThis')) return skip('it declares the name globalThis');
    return rewrite(module);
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
    const isScript = !/^\s*(import|export)\b/m.test(code) && USES_COMMONJS.test(code);
    if (format === 'module' || !isScript) throw error;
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

function rewrite(module: Module): MagicString {
  const { code, program, options, isTest, mocksModules } = module;
  // An ES module may have no `import` or `export` either, and then it makes no difference.
  const isScript =
    options.format !== 'module' &&
    !program.body.some(({ type }) => /^(Import|Export)/.test(type)) &&
    USES_COMMONJS.test(code);
  const mayRequire = /require\s*[(,)]|createRequire|=\s*require\b/.test(code);
  const requires = mayRequire ? new Requires(module, isScript) : undefined;
  openNames(module);
  if (isScript) listExports(module, requires);
  const exportNames = isScript ? repeatExportNames(module) : undefined;
  listImports(module);

  // `VariablePattern` is the walker's name for an identifier that is declared or assigned.
  const visitors: Visitors & { VariablePattern: Visitors['Identifier'] } = {
    Identifier: (node, _, path) => {
      noteComputed(module, node, path);
      if (!guardConstant(module, node, path)) rewriteUse(module, node, path);
    },
    VariablePattern: (node, _, path) => guardConstant(module, node, path),
    ImportExpression: (node, _, path) => rewriteDynamicImport(module, node, path),
    MemberExpression: (node, _, path) => requires?.rewriteField(node, path),
    CallExpression: (node, _, path) => {
      requires?.rewrite(node, path);
      if (exportNames) hideGetter(module, node, exportNames);
      rewritePatchCall(module, node, path);
      if (isTest) rewriteCallbackChecks(module, node, path);
      noteDerived(module, node, path);
    },
    AssignmentExpression: (node, _, path) => noteAssignment(module, node, node.left, path),
    UpdateExpression: (node, _, path) => noteAssignment(module, node, node.argument, path),
    ExpressionStatement: (node) => isTest && rewriteDiscarded(module, node.expression),
  };
  ancestor(program, visitors);

  return module.edits.append(module.footer.render({ id: options.id, isTest, mocksModules }));
}
