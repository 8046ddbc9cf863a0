import { tokenizer, type AnyNode, type Identifier, type Program } from 'acorn';
import MagicString from 'magic-string';
import type { Import } from '../patch/modules/module-registry.js';
import { keyOf, lastOf } from '../syntax/parser.js';
import { Scopes } from '../syntax/scopes.js';
import { Footer, type Helper } from './footer.js';
import { mocksModules, usesTestTools } from './test-tools.js';

export interface TransformOptions {
  /** Tells one module's instances from another's. */
  id: string;
  /** Where the loader knows. Otherwise the code itself says. */
  format?: 'module' | 'commonjs';
  /** The runner's own parser, which throws for code that it will report. */
  parse?(code: string): unknown;
  /** The names in `MEGASPY_SPY`. */
  spiedNames?: readonly string[];
  /** The `name` that this runner gives an anonymous default export. */
  anonymousName: string;
  /**
   * Puts the added `let` on a line of its own, which no source map covers, so that coverage does not
   * count it as a statement. Not for Node, which also reports lines that it has not mapped.
   */
  ownLine: boolean;
}

type Range = Pick<AnyNode, 'start' | 'end'>;

export interface ImportedName {
  site: Import;
  index: number;
}

/** Something known of each variable. Variables of one name differ in their declarations. */
class ByVariable<T> {
  private readonly known = new Map<string, Map<AnyNode, T>>();

  constructor(private readonly scopes: Scopes) {}

  /** The root stands for the declaration of a global. */
  at(name: string, ancestors: readonly AnyNode[]): T | undefined {
    return this.known.get(name)?.get(this.scopes.resolve(name, ancestors) ?? this.scopes.root);
  }

  set(declaration: AnyNode, name: string, value: T): void {
    this.known.set(name, (this.known.get(name) ?? new Map<AnyNode, T>()).set(declaration, value));
  }
}

/** A module being transformed: its tree, its edits, and what the steps have learnt of it. */
export class Module {
  readonly edits: MagicString;
  readonly scopes: Scopes;
  readonly footer = new Footer();
  /** Module-level names, each with its index in the footer. */
  readonly bindings = new Map<string, number>();
  /** Those of them that were `const`. */
  readonly constants = new Set<string>();
  /** Names that a CommonJS file declares for what it requires from a package. */
  readonly foreignNames = new Set<string>();
  /** The `import()`s whose results are imported names. */
  readonly awaitedImports = new Set<AnyNode>();
  private readonly imported: ByVariable<ImportedName>;
  /** The variables that may hold something required, though they are not declared as an import is. */
  readonly followed: ByVariable<ImportedName & { isSwapped: boolean }>;
  /** The module-level names that follow the patch of a constant which they were copied from. */
  readonly followedConstants = new Set<string>();
  /** A test or a fixture, where checks are made and `patch` may go by any name. */
  readonly isTest: boolean;
  readonly mocksModules: boolean;

  constructor(
    readonly code: string,
    readonly program: Program,
    readonly options: TransformOptions,
  ) {
    this.edits = new MagicString(code);
    this.scopes = new Scopes(program);
    this.imported = new ByVariable(this.scopes);
    this.followed = new ByVariable(this.scopes);
    this.isTest = usesTestTools(program, this.scopes, code);
    this.mocksModules = mocksModules(program, code);
  }

  addImport(declaration: AnyNode, local: string, site: Import, expression: string): void {
    this.imported.set(declaration, local, { site, index: this.footer.addImport(site, expression) });
  }

  importOf(name: string, ancestors: readonly AnyNode[]): ImportedName | undefined {
    return this.imported.at(name, ancestors);
  }

  bindingOf(name: string, ancestors: readonly AnyNode[]): number | undefined {
    const { bindings, scopes } = this;
    const isTop = bindings.has(name) && scopes.resolve(name, ancestors) === scopes.top.get(name);
    return isTop ? bindings.get(name) : undefined;
  }

  /** The name that a function is called by: its member's, or the one that it was exported under. */
  calleeName(given: AnyNode, ancestors: AnyNode[]): string | undefined {
    const callee = lastOf(given);
    if (callee.type !== 'Identifier') return keyOf(callee);
    const imported = this.importOf(callee.name, ancestors)?.site.name;
    return imported && imported !== 'default' && imported !== '*' ? imported : callee.name;
  }

  /** The first token of that kind in the range. */
  find(label: '(' | 'default', { start, end }: Range): Range {
    for (const token of tokenizer(this.code.slice(start, end), { ecmaVersion: 'latest' })) {
      if (token.type.label === label) return { start: start + token.start, end: start + token.end };
    }
    throw new SyntaxError('A token is not where the tree says');
  }

  /** Also in a shorthand property, which must keep its key. */
  replace(id: Identifier, ancestors: AnyNode[], text: string): void {
    const holder = ancestors.slice(-4, -1).findLast((node) => 'properties' in node);
    const isShorthand = holder?.properties.some(
      (p) => p.type === 'Property' && p.shorthand && p.start === id.start,
    );
    this.edits.update(id.start, id.end, isShorthand ? `["${id.name}"]:${text}` : text);
  }

  /** Later wraps go around earlier ones, so a node is wrapped after its children. */
  wrap(node: AnyNode, before: string, after: string): void {
    this.edits.prependRight(node.start, before);
    this.edits.appendLeft(node.end, after);
  }

  /** Passes the node's value through one of the footer's helpers. */
  pass(node: AnyNode, helper: Helper, ...args: unknown[]): void {
    this.wrap(node, `${this.footer.helper(helper)}((`, `${[')', ...args].join()})`);
  }
}

/** A wrap would end the short circuit of `a?.b.c`. */
export function canWrap(node: AnyNode): boolean {
  if (node.type === 'MemberExpression')
    return !node.optional && (node.object.type === 'Super' || canWrap(node.object));
  if (node.type === 'CallExpression') return !node.optional && canWrap(node.callee);
  return node.type !== 'Super';
}

/** A statement that an edit began with a parenthesis could join a line without a semicolon before it. */
export function startsStatement(node: AnyNode, ancestors: AnyNode[]): boolean {
  return ancestors.findLast(({ type }) => type === 'ExpressionStatement')?.start === node.start;
}
