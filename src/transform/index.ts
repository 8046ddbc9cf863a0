/**
 * The source transform behind patching by reference, shared by the Vite plugin and the Node loader.
 * It edits in place and appends a footer.
 */
import { parse } from 'acorn';
import { ancestor, type AncestorVisitors } from 'acorn-walk';
import type MagicString from 'magic-string';
import { rewriteCall, rewriteDiscarded } from './calls.js';
import { PREFIX } from './footer.js';
import { listImports } from './imports.js';
import { Module } from './module.js';
import { openNames, type DefaultExportStyle } from './names.js';
import { rewriteDynamicImport, rewriteIdentifier, rewritePatternName } from './references.js';

type Visitors = AncestorVisitors<undefined>;

export interface TransformOptions extends DefaultExportStyle {
  /** Tells one module's instances from another's. */
  id: string;
}

/** Gives nothing for a file that it cannot parse, which is left for the runner to report. */
export function transform(code: string, options: TransformOptions): MagicString | undefined {
  if (code.includes(`function ${PREFIX}registry(){`)) return undefined;
  try {
    // A shebang is a comment only at the very start, so not after a byte-order mark.
    const program = parse(code.replace(/^\uFEFF#!/, ' //'), {
      ecmaVersion: 'latest',
      sourceType: 'module',
    });
    return rewrite(new Module(code, program), options);
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function rewrite(module: Module, options: TransformOptions): MagicString | undefined {
  const { program, edits, footer } = module;
  if (module.scopes.top.has('globalThis')) return undefined;
  openNames(module, options);
  listImports(module);

  // `VariablePattern` is the walker's name for an identifier that is declared or assigned.
  const visitors: Visitors & { VariablePattern: Visitors['Identifier'] } = {
    Identifier: (node, _, path) => rewriteIdentifier(module, node, path),
    VariablePattern: (node, _, path) => rewritePatternName(module, node, path),
    ImportExpression: (node, _, path) => rewriteDynamicImport(module, node, path),
    CallExpression: (node, _, path) => rewriteCall(module, node, path),
    ExpressionStatement: (node) => rewriteDiscarded(module, node.expression),
  };
  ancestor(program, visitors);

  return edits.append(footer.render(options.id));
}
