/** Makes each name that holds something required an import, a linked name, or a name whose uses are swapped. */
import type { AnyNode } from 'acorn';
import { ANY_SOURCE, type Import } from '../patch/modules/module-registry.js';
import { isFunction, keyOf } from '../syntax/parser.js';
import { RequiredValues, type Origin, type Variable } from '../syntax/required-values.js';
import { canWrap, startsStatement, type Module } from './module.js';
import { isTestTool } from './test-tools.js';

function isPackage(source: string): boolean {
  return !/^(\.{1,2}(\/|$)|\/|[a-z]:[/\\])/i.test(source);
}

function siteOf({ source = ANY_SOURCE }: Origin, name: string): Import {
  return { source, name, foreign: isPackage(source), commonJs: true };
}

export class Requires {
  private readonly values: RequiredValues;
  /** By call, the variable that keeps its result for the footer. */
  private readonly kept = new Map<AnyNode, string>();
  /** The calls whose results are swapped where they are used, and so must be stored as they are. */
  private readonly named = new Set<AnyNode>();
  /** Such a module keeps originals in order to call through, so its copies stay as they are. */
  private readonly makesPatches: boolean;

  /** Runs before the names are opened: a name that holds a package's export is an import, and no name. */
  constructor(
    private readonly module: Module,
    private readonly isScript: boolean,
  ) {
    this.values = new RequiredValues(module.program, module.scopes);
    this.makesPatches =
      /\bmegaspy\b|(?<![.\w])patch[.(]|\.patch\)\(/.test(module.code) && module.isTest;
    for (const variable of this.values.variables) {
      const origins = variable.origins.filter(({ call }) => canWrap(call));
      const plain =
        isScript &&
        origins.find((each) => each.isPlain && (each.path.length === 0 || variable.writes <= 1));
      if (plain && this.values.isDeclaredAsImport(variable)) this.addImport(variable, plain);
      else this.follow(variable, origins);
    }
  }

  /** Lists the raw result of the call, and gives its index. */
  private list(origin: Origin): number {
    const { footer } = this.module;
    const variable = this.kept.get(origin.call) ?? footer.variable();
    this.kept.set(origin.call, variable);
    const site = siteOf(origin, 'require()');
    return footer.addImport({ ...site, foreign: site.foreign && !!origin.source }, variable);
  }

  /** Says that the name is a copy of what one of the user's files exports. */
  private link(name: string, origin: Origin, from: number): void {
    const [key] = origin.path;
    const { footer } = this.module;
    if (key === undefined) footer.wholes.push({ name, from });
    else if (origin.path.length === 1) footer.links.push({ name, key, from });
  }

  /** For `module.exports = require('./x')`, and for `exports.key = require('./x')`. */
  linkExport(name: string, value: AnyNode): void {
    const origin = this.values.calls.get(value);
    if (origin && !siteOf(origin, '*').foreign) this.link(name, origin, this.list(origin));
  }

  private addImport({ name, declaration }: Variable, origin: Origin): void {
    const { module } = this;
    const [key] = origin.path;
    const site = siteOf(origin, key ?? '*');
    const from = this.list(origin);
    const read = key === undefined ? name : `${this.kept.get(origin.call)}[${JSON.stringify(key)}]`;
    module.addImport(declaration, name, site, read);
    this.named.add(origin.call);
    if (site.foreign) module.foreignNames.add(name);
    else this.link(name, origin, from);
  }

  private follow(variable: Variable, all: Origin[]): void {
    const { module, makesPatches } = this;
    const { name, declaration } = variable;
    const origins = all.filter(({ source }) => !isTestTool(source ?? ''));
    const origin = origins.find((each) => siteOf(each, '*').foreign) ?? origins[0];
    if (!origin) return;
    const isWhole = origins.some(({ path }) => path.every((key) => key === 'default'));
    const isSure = origins.length === 1 && variable.holdsOnly(origin);
    const isTop = module.scopes.top.get(name) === declaration;
    const key = isSure ? (origin.path.at(-1) ?? '*') : '';
    const site: Import = { ...siteOf(origin, isWhole ? '*' : key), followed: true };
    if (makesPatches && !(isWhole && site.foreign)) return;

    const from = this.list(origin);
    if (isTop && isSure) module.followedConstants.add(name);
    // A patch writes such a name, so its uses need no swapping.
    if (isTop && this.isScript && !site.foreign) {
      if (isSure) this.link(name, origin, from);
      return;
    }
    if (origins.some(({ source }) => source !== origin.source)) site.source = ANY_SOURCE;
    // Only the right variable may be taken for the constant that a file exports as a whole.
    if (!site.foreign && !isSure) site.name = '';
    const isSwapped = isTop || !makesPatches;
    module.followed.set(declaration, name, {
      site,
      index: module.footer.addImport(site),
      isSwapped,
    });
    for (const each of isSwapped ? origins : []) if (!each.isReturned) this.named.add(each.call);
  }

  /** Swaps the `this.os` of `this.os.hostname`. */
  rewriteField(node: AnyNode, ancestors: AnyNode[]): void {
    const { module } = this;
    const [key, parent] = [keyOf(node), ancestors.at(-2)];
    if (!key || parent?.type !== 'MemberExpression' || parent.object !== node) return;
    const origin = this.values.keptUnder(key);
    if (!origin || this.makesPatches || !canWrap(node)) return;
    const site: Import = { ...siteOf(origin, '*'), followed: true };
    if (!site.foreign || isTestTool(site.source)) return;
    const outer = ancestors.findLast(({ type }) => !/^(Member|Chain)Expression/.test(type));
    // The start of what may be the argument of `patch` gets a wrap of its own.
    const isArgument = outer?.type === 'CallExpression' && outer.arguments[0]?.start === node.start;
    if (isArgument && (module.isTest || /\bpatch\b/.test(module.code))) return;
    module.pass(node, 'use', module.footer.addImport(site), 1);
    // `new` would take the added call for the constructor.
    if (outer?.type === 'NewExpression') module.wrap(node, '(', ')');
  }

  /** Keeps a call's result for the footer, and swaps it on the spot where no name takes it. */
  rewrite(call: AnyNode, ancestors: AnyNode[]): void {
    const { module } = this;
    const origin = this.values.calls.get(call);
    if (!origin || !canWrap(call)) return;
    const site = siteOf(origin, '*');
    const parent = ancestors.at(-2)?.type ?? '';
    const isLate = ancestors.some(isFunction);
    // What a barrel passes on, as in `module.exports = { ...require('./x') }`.
    if (!isLate && !this.kept.has(call) && /^(SpreadElement|Property)$/.test(parent))
      this.list(origin);
    const variable = this.kept.get(call);
    // A space goes first, since cjs-module-lexer skips the character after `_interopRequireWildcard(`.
    const opening = startsStatement(call, ancestors) ? '0,' : ' ';
    if (variable) module.wrap(call, `${opening}(${variable}=(`, '))');
    const isUnused = parent === 'ExpressionStatement';
    if (isUnused || this.named.has(call) || !site.foreign || isTestTool(site.source)) return;
    // Like a compiled `import()`. Any other is a test's way to the real module.
    const isLikeImport = isLate && origin.source !== undefined && this.isScript;
    if (this.makesPatches && !isLikeImport) return;
    if (!isLikeImport) site.followed = true;
    module.pass(call, 'use', module.footer.addImport(site));
  }
}
