import type { AnyNode, Program } from 'acorn';
import { findNodeAt } from 'acorn-walk';
import MagicString from 'magic-string';
import type { Import } from '../patch/modules/module-registry.js';
import { Scopes } from '../syntax/scopes.js';
import { keyOf, lastOf } from './expressions.js';
import { Footer } from './footer.js';
import { usesTestTools } from './test-tools.js';

export interface ImportedName {
  site: Import;
  index: number;
}

/** A variable that may hold something required, though it is not declared as an import is. */
export interface FollowedName extends ImportedName {
  isSwapped: boolean;
}

/** A module being transformed: its tree, its edits, and what the steps have learnt of it. */
export class Module {
  readonly edits: MagicString;
  readonly scopes: Scopes;
  readonly footer = new Footer();
  /** Module-level names, each with its index in the footer. */
  readonly bindings = new Map<string, number>();
  /** Names that a CommonJS file declares for what it requires from a package. */
  readonly foreignNames = new Set<string>();
  /** Those of them that were `const`. */
  readonly constants = new Set<string>();
  /** By source, the index of an import of its whole namespace. */
  readonly namespaces = new Map<string, number>();
  /** The `import()`s whose results are imported names. */
  readonly awaitedImports = new Set<AnyNode>();
  /** By local name, then by declaration: dynamic imports in two functions may share a name. */
  private readonly imported = new Map<string, Map<AnyNode, ImportedName>>();
  private readonly followed = new Map<string, Map<AnyNode, FollowedName>>();
  /** The module-level names that follow the patch of a constant which they were copied from. */
  readonly followedConstants = new Set<string>();
  private makesTests: boolean | undefined;

  constructor(
    readonly code: string,
    readonly program: Program,
  ) {
    this.edits = new MagicString(code);
    this.scopes = new Scopes(program);
  }

  /** A test or a fixture, where checks are made and `patch` may go by any name. */
  get isTestCode(): boolean {
    return (this.makesTests ??= usesTestTools(this.program, this.scopes, this.code));
  }

  addImport(declaration: AnyNode, local: string, site: Import, expression: string): void {
    const byDeclaration = this.imported.get(local) ?? new Map<AnyNode, ImportedName>();
    const index = this.footer.addImport(site, expression);
    this.imported.set(local, byDeclaration.set(declaration, { site, index }));
  }

  importOf(name: string, ancestors: readonly AnyNode[]): ImportedName | undefined {
    return this.imported.get(name)?.get(this.scopes.resolve(name, ancestors)!);
  }

  addFollowed(declaration: AnyNode, local: string, site: Import, isSwapped: boolean): void {
    const byDeclaration = this.followed.get(local) ?? new Map<AnyNode, FollowedName>();
    const index = this.footer.addImport(site, 'void 0');
    this.followed.set(local, byDeclaration.set(declaration, { site, index, isSwapped }));
  }

  followedOf(name: string, ancestors: readonly AnyNode[]): FollowedName | undefined {
    return this.followed.get(name)?.get(this.scopes.resolve(name, ancestors) ?? this.program);
  }

  bindingOf(name: string, ancestors: readonly AnyNode[]): number | undefined {
    const index = this.bindings.get(name);
    const { scopes } = this;
    return index !== undefined && scopes.resolve(name, ancestors) === scopes.top.get(name)
      ? index
      : undefined;
  }

  /** The name that a function is called by: its member's, or the one that it was exported under. */
  calleeName(given: AnyNode, ancestors: AnyNode[]): string | undefined {
    const callee = lastOf(given);
    if (callee.type !== 'Identifier') return keyOf(callee);
    const imported = this.importOf(callee.name, ancestors)?.site.name;
    return imported && imported !== 'default' && imported !== '*' ? imported : callee.name;
  }

  callsEval(): boolean {
    const isEval = (_: string, node: unknown): boolean => {
      const call = node as AnyNode;
      return call.type === 'CallExpression' && (call.callee as { name?: string }).name === 'eval';
    };
    return findNodeAt(this.program, undefined, undefined, isEval) !== undefined;
  }

  /** Later wraps go around earlier ones, so a node is wrapped after its children. */
  wrap(node: AnyNode, before: string, after: string): void {
    this.edits.prependRight(node.start, before);
    this.edits.appendLeft(node.end, after);
  }
}
