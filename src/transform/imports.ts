/** Lists what a module imports, so that each use can be swapped and traced to its source. */
import type { AnyNode, Identifier, ImportExpression, Literal } from 'acorn';
import { simple } from 'acorn-walk';
import type { Import } from '../patch/modules/module-registry.js';
import type { Module } from './module.js';
import { isTestTool } from './test-tools.js';

export function siteFor(source: string, name: string): Import {
  const foreign =
    !/^(\.{1,2}(\/|$)|\/|file:)/.test(source) || /\.(json|cjs|cts|node)$/.test(source);
  return { source, name, foreign };
}

function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

export function sourceOf({ source }: ImportExpression): string {
  return source.type === 'Literal' ? String(source.value) : './';
}

export function listImports(module: Module): void {
  const { program, code, footer } = module;
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      for (const specifier of node.specifiers) {
        const { type, local } = specifier;
        const whole = type === 'ImportDefaultSpecifier' ? 'default' : '*';
        const name = type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole;
        module.addImport(
          specifier,
          local.name,
          siteFor(String(node.source.value), name),
          local.name,
        );
      }
    } else if (node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration') {
      const source = node.source && String(node.source.value);
      if (!source || !siteFor(source, '*').foreign || isTestTool(source)) continue;
      // What a barrel passes on has no local name, so the footer imports it to have a look.
      const namespace = footer.importNamespace(
        code.slice(node.source!.start, node.end).replace(/;$/, ''),
      );
      if (node.type === 'ExportAllDeclaration') {
        footer.addImport({ ...siteFor(source, '*'), exportedAs: '*' }, namespace);
      } else {
        for (const { local, exported } of node.specifiers) {
          const site = { ...siteFor(source, nameOf(local)), exportedAs: nameOf(exported) };
          footer.addImport(site, `${namespace}[${JSON.stringify(site.name)}]`);
        }
      }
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

/** The names in `const { a } = await import('x')` are imports as much as static ones are. */
function listDynamicImports(module: Module): void {
  simple(module.program, {
    VariableDeclaration({ kind, declarations }) {
      for (const declarator of kind === 'const' ? declarations : []) {
        const { id, init } = declarator;
        if (init?.type !== 'AwaitExpression' || init.argument.type !== 'ImportExpression') continue;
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
          if (part.type === 'Property' && !part.computed) {
            add(part.value, nameOf(part.key as Identifier | Literal));
          }
        }
      }
    },
  });
}

/** The index of an import of the whole namespace that a static import's specifier comes from. */
export function namespaceImport(
  module: Module,
  source: string,
  specifier: AnyNode | undefined,
): number | undefined {
  const { program, code, footer, namespaces } = module;
  const node = program.body.find(
    (each) =>
      each.type === 'ImportDeclaration' && (each.specifiers as unknown[]).includes(specifier),
  );
  if (node?.type !== 'ImportDeclaration') return undefined;
  if (!namespaces.has(source)) {
    const from = code.slice(node.source.start, node.end).replace(/;$/, '');
    namespaces.set(source, footer.addImport(siteFor(source, '*'), footer.importNamespace(from)));
  }
  return namespaces.get(source);
}
