/** Lists what a module imports, so that each use can be swapped and traced to its source. */
import type {
  AnyNode,
  AwaitExpression,
  ExportAllDeclaration,
  ExportNamedDeclaration,
  ImportExpression,
} from 'acorn';
import { simple } from 'acorn-walk';
import type { Import } from '../patch/modules/module-registry.js';
import { staticKey } from '../syntax/parser.js';
import type { Module } from './module.js';
import { isTestTool } from './test-tools.js';

function siteFor(source: string, name: string): Import {
  const foreign =
    !/^(\.{1,2}(\/|$)|\/|file:)/.test(source) || /\.(json|cjs|cts|node)$/.test(source);
  return { source, name, foreign };
}

function nameOf(node: AnyNode): string {
  return staticKey(node, false) ?? '';
}

function sourceOf({ source }: ImportExpression): string {
  return source.type === 'Literal' ? String(source.value) : './';
}

export function isAwaitedImport(
  node: AnyNode | null | undefined,
): node is AwaitExpression & { argument: ImportExpression } {
  return node?.type === 'AwaitExpression' && node.argument.type === 'ImportExpression';
}

export function listImports(module: Module): void {
  const { program, code } = module;
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      for (const specifier of node.specifiers) {
        const { type, local } = specifier;
        const whole = type === 'ImportDefaultSpecifier' ? 'default' : '*';
        const name = type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole;
        module.addImport(specifier, local.name, siteFor(nameOf(node.source), name), local.name);
      }
    } else if (node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration') {
      listPassedOn(module, node);
    }
  }
  for (const node of program.body) {
    if (node.type !== 'ExportNamedDeclaration' || node.source) continue;
    for (const { local, exported } of node.specifiers) {
      const passedOn = module.importOf(nameOf(local), [program]);
      if (passedOn) passedOn.site.exportedAs = nameOf(exported);
    }
  }
  if (/\bawait\s+import\s*\(/.test(code)) listDynamicImports(module);
}

/** What a barrel passes on has no local name, so the footer imports it to have a look. */
function listPassedOn(module: Module, node: ExportAllDeclaration | ExportNamedDeclaration): void {
  const { footer, code } = module;
  const source = node.source && nameOf(node.source);
  if (!node.source || !source || !siteFor(source, '*').foreign || isTestTool(source)) return;
  const namespace = footer.importNamespace(code.slice(node.source.start, node.end));
  if (node.type === 'ExportAllDeclaration')
    footer.addImport({ ...siteFor(source, '*'), exportedAs: '*' }, namespace);
  for (const { local, exported } of 'specifiers' in node ? node.specifiers : []) {
    const site = { ...siteFor(source, nameOf(local)), exportedAs: nameOf(exported) };
    footer.addImport(site, `${namespace}[${JSON.stringify(site.name)}]`);
  }
}

/** The names in `const { a } = await import('x')` are imports as much as static ones are. */
function listDynamicImports(module: Module): void {
  simple(module.program, {
    VariableDeclaration({ kind, declarations }) {
      for (const declarator of kind === 'const' ? declarations : []) {
        const { id, init } = declarator;
        if (!isAwaitedImport(init)) continue;
        const source = sourceOf(init.argument);
        const namespace = module.footer.variable();
        module.edits.appendLeft(init.start, `${namespace}=`);
        module.awaitedImports.add(init.argument);
        const add = (local: AnyNode, name: string): void => {
          if (local.type !== 'Identifier') return;
          const read = name === '*' ? namespace : `${namespace}[${JSON.stringify(name)}]`;
          module.addImport(declarator, local.name, siteFor(source, name), read);
        };
        add(id, '*');
        for (const part of id.type === 'ObjectPattern' ? id.properties : []) {
          if (part.type === 'Property' && !part.computed) add(part.value, nameOf(part.key));
        }
      }
    },
  });
}

/** Makes an `await import('x')` that has no name an import of the namespace, and gives it one. */
export function unnamedImport(
  module: Module,
  node: AnyNode,
): { index: number; name: string } | undefined {
  if (!isAwaitedImport(node)) return undefined;
  const [source, namespace] = [sourceOf(node.argument), module.footer.variable()];
  module.wrap(node, `(${namespace}=`, ')');
  const name = source.replace(/^\..*\/|^node:|\.[cm]?[jt]sx?$/g, '') || 'module';
  return { index: module.footer.addImport(siteFor(source, '*'), namespace), name };
}

/** The index of an import of the whole namespace that a static import's specifier comes from. */
export function namespaceImport(module: Module, specifier?: AnyNode): number | undefined {
  const { program, code, footer } = module;
  const node = program.body
    .filter((each) => each.type === 'ImportDeclaration')
    .find((each) => each.specifiers.some((one) => one === specifier));
  if (!node) return undefined;
  const source = nameOf(node.source);
  if (!footer.namespaces.has(source)) {
    const namespace = footer.importNamespace(code.slice(node.source.start, node.end));
    footer.namespaces.set(source, footer.addImport(siteFor(source, '*'), namespace));
  }
  return footer.namespaces.get(source);
}

export function rewriteDynamicImport(
  module: Module,
  node: ImportExpression,
  path: AnyNode[],
): void {
  const { code, edits, footer } = module;
  const source = sourceOf(node);
  // `vi.mock(import('./x.js'))` is a path in disguise, which Vitest takes out again.
  const call = path.slice(-3, -1).findLast((each) => each.type === 'CallExpression');
  const isPath = call && /^(vi|vitest)\s*\./.test(code.slice(call.start, node.start));
  if (isPath || isTestTool(source) || module.awaitedImports.has(node)) return;
  // In place of the keyword, so that the new start of the expression maps to the old one.
  edits.update(node.start, node.start + 'import'.length, `${footer.helper('use')}(import`);
  edits.appendLeft(node.end, `,${footer.addImport(siteFor(source, 'import()'))})`);
}
