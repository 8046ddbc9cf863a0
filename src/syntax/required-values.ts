/**
 * Follows what `require` gives into the variables that may hold it: through declarations, assignments,
 * patterns, branches, and the parameters and results of the module's own functions. Order is ignored.
 */
import type { AnyNode, CallExpression, Function as FunctionNode, Program } from 'acorn';
import { isFunction, isName, lastOf, staticKey, walk, writtenKey } from './parser.js';
import type { Scopes } from './scopes.js';

/** What a call of `require` gave, or a member of that. */
export interface Origin {
  call: CallExpression;
  /** Nothing where it is computed. */
  source: string | undefined;
  path: string[];
  /** Written as an import is: `require('x')`, `require('x').a`, `{ a } = x`. */
  isPlain: boolean;
  /** It came by a way that other values take too, as a branch or a parameter is. */
  isMixed: boolean;
  isReturned: boolean;
  /** The variables that it was copied from. */
  via: Variable[];
}

type Value = Origin | FunctionNode | 'require' | 'createRequire';

/** A much-used parameter would otherwise make the work grow with the square of a bundle's size. */
const MOST_VALUES = 16;
const LONGEST_PATH = 3;
const INTEROP = /^_+(interop|import(Star|Default)|toESM)/i;

function isOrigin(value: Value): value is Origin {
  return typeof value === 'object' && 'call' in value;
}

/** The values that an expression may have. A listener hears of each once, whenever it is found. */
class Values {
  private readonly values = new Map<unknown, Value>();
  private readonly listeners: ((value: Value) => void)[] = [];

  get origins(): Origin[] {
    return [...this.values.values()].filter(isOrigin);
  }

  add(value: Value): this {
    const key = isOrigin(value) ? `${value.call.end} ${value.path.join()}` : value;
    if (this.values.has(key) || this.values.size >= MOST_VALUES) return this;
    this.values.set(key, value);
    for (const listener of [...this.listeners]) listener(value);
    return this;
  }

  each(listener: (value: Value) => void): void {
    this.listeners.push(listener);
    for (const value of [...this.values.values()]) listener(value);
  }

  take(from: Values, change?: (origin: Origin) => Partial<Origin>): this {
    from.each((value) =>
      this.add(change && isOrigin(value) ? { ...value, ...change(value) } : value),
    );
    return this;
  }
}

export class Variable extends Values {
  /** Not counting a stand-in for a failed `require`: a `null`, or whatever a `catch` assigns. */
  writes = 0;

  constructor(
    readonly name: string,
    /** The program, for a global. */
    readonly declaration: AnyNode,
  ) {
    super();
  }

  /** Whether a primitive in it is surely the export, and no equal value from elsewhere. */
  holdsOnly(origin: Origin): boolean {
    return !origin.isMixed && [this, ...origin.via].every((each) => each.writes <= 1);
  }
}

const mixed = (): Partial<Origin> => ({ isPlain: false, isMixed: true });

function memberOf(owner: Values, key: string | undefined, isPlain: boolean): Values {
  const member = new Values();
  if (key === undefined) return member;
  if (key === 'createRequire') member.add(key);
  owner.each((value) => {
    if (!isOrigin(value) || value.path.length >= LONGEST_PATH) return;
    member.add({
      ...value,
      path: [...value.path, key],
      isPlain: isPlain && value.isPlain && value.path.length === 0,
      isMixed: false,
      via: [],
    });
  });
  return member;
}

/** swc takes its helpers from a package, as `_interop_require_default._`. */
function isInterop(callee: AnyNode): boolean {
  if (callee.type === 'SequenceExpression') return callee.expressions.some(isInterop);
  if (callee.type === 'MemberExpression')
    return isInterop(staticKey(callee.property, false) === '_' ? callee.object : callee.property);
  return callee.type === 'Identifier' && INTEROP.test(callee.name);
}

function textOf(node: AnyNode): string | undefined {
  if (node.type === 'Literal') return String(node.value);
  const isWhole = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isWhole ? node.quasis[0]?.value.raw : undefined;
}

export class RequiredValues {
  readonly calls = new Map<AnyNode, Origin>();
  private readonly declared = new Map<AnyNode, Map<string, Variable>>();
  private readonly kept = new Map<AnyNode | string, Values>();

  constructor(
    private readonly program: Program,
    private readonly scopes: Scopes,
  ) {
    walk().ancestor(program, {
      VariableDeclarator: ({ id, init }, _, path) => init && this.assign(id, init, path),
      AssignmentExpression: ({ left, right }, _, path) => this.assign(left, right, path),
      AssignmentPattern: ({ left, right }, _, path) =>
        this.bind(left, new Values().take(this.valuesOf(right, path), mixed), path, 0),
      UpdateExpression: ({ argument }, _, path) => this.bind(argument, new Values(), path, 1),
      Property: (node, _, path) => this.store(node, node.value, path),
      PropertyDefinition: (node, _, path) => node.value && this.store(node, node.value, path),
      CallExpression: (node, _, path) => this.valuesOf(node, path),
      ReturnStatement: ({ argument }, _, path) => {
        const fn = path.findLast(isFunction);
        if (fn && argument) this.valuesAt(fn).take(this.valuesOf(argument, path));
      },
      Function: (node, _, path) => {
        if (node.expression) this.valuesAt(node as AnyNode).take(this.valuesOf(node.body, path));
        if (node.type === 'FunctionDeclaration' && node.id)
          this.variableAt(node.id.name, path.slice(0, -1)).add(node);
      },
    });
  }

  get variables(): Variable[] {
    return [...this.declared.values()].flatMap((byName) => [...byName.values()]);
  }

  private variableAt(name: string, ancestors: AnyNode[]): Variable {
    const declaration = this.scopes.resolve(name, ancestors) ?? this.program;
    const byName = this.declared.get(declaration) ?? new Map<string, Variable>();
    const known = byName.get(name);
    if (known) return known;
    const variable = new Variable(name, declaration);
    this.declared.set(declaration, byName.set(name, variable));
    const imported =
      declaration.type === 'ImportSpecifier' && staticKey(declaration.imported, false);
    if (imported === 'createRequire') variable.add(imported);
    // A wrapper passes `require` on under its name, and esbuild has a shim of it.
    if (name === 'require' || name === '__require') variable.add('require');
    return variable;
  }

  /** The whole module that some object of this file keeps under the key, as in `this.os = require('os')`. */
  keptUnder(key: string): Origin | undefined {
    return this.kept.get(key)?.origins[0];
  }

  private store(field: AnyNode, value: AnyNode, ancestors: AnyNode[]): void {
    const key = writtenKey(field);
    // These are a module's own exports, or a compiler's wrapper.
    if (key === undefined || key === 'exports' || key === 'default') return;
    this.valuesOf(value, ancestors).each((each) => {
      if (isOrigin(each) && each.path.length === 0)
        this.valuesAt(key).add({ ...each, ...mixed(), isReturned: true });
    });
  }

  /** What a function returns, what a call gives, or what objects keep under a key. */
  private valuesAt(place: AnyNode | string): Values {
    const values = this.kept.get(place) ?? new Values();
    this.kept.set(place, values);
    return values;
  }

  private assign(target: AnyNode, value: AnyNode, ancestors: AnyNode[]): void {
    if (target.type === 'MemberExpression') return this.store(target, value, ancestors);
    const isStandIn =
      (value.type === 'Literal' && value.raw === 'null') ||
      ancestors.some(({ type }) => type === 'CatchClause');
    this.bind(target, this.valuesOf(value, ancestors), ancestors, isStandIn ? 0 : 1);
  }

  private bind(target: AnyNode, values: Values, ancestors: AnyNode[], writes: number): void {
    if (target.type === 'Identifier') {
      this.variableAt(target.name, ancestors).take(values).writes += writes;
    } else if (target.type === 'AssignmentPattern') {
      const loose = new Values().take(values, () => ({ isPlain: false }));
      this.bind(target.left, loose, ancestors, writes);
    } else if (target.type === 'ObjectPattern') {
      for (const part of target.properties) {
        if (part.type === 'Property') {
          const member = memberOf(values, writtenKey(part), true);
          this.bind(part.value, member, ancestors, writes);
        } else {
          this.bind(part.argument, new Values().take(values, mixed), ancestors, writes);
        }
      }
    }
  }

  private valuesOf(node: AnyNode, ancestors: AnyNode[]): Values {
    const of = (inner: AnyNode): Values => this.valuesOf(inner, ancestors);
    const anyOf = (branches: AnyNode[]): Values =>
      branches.reduce((all, branch) => all.take(of(branch), mixed), new Values());
    switch (node.type) {
      case 'Identifier': {
        const variable = this.variableAt(node.name, ancestors);
        return new Values().take(variable, ({ isPlain, path, via }) => ({
          isPlain: isPlain && path.length === 0 && this.isDeclaredAsImport(variable),
          via: [...via, variable],
        }));
      }
      case 'MemberExpression': {
        const key = writtenKey(node);
        if (key === 'require' && isName(node.object, 'module')) return new Values().add(key);
        // `var _default = _x.default` is a copy of the user's own.
        const member = memberOf(of(node.object), key, node.object.type !== 'Identifier');
        return key === undefined ? member : member.take(this.valuesAt(key));
      }
      case 'SequenceExpression':
        return of(lastOf(node));
      case 'AssignmentExpression':
        return anyOf([node.right]);
      case 'ChainExpression':
        return of(node.expression);
      case 'AwaitExpression':
        return anyOf([node.argument]);
      case 'ConditionalExpression':
        return anyOf([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return anyOf([node.left, node.right]);
      case 'ObjectExpression':
        return anyOf(node.properties.flatMap((part) => ('argument' in part ? part.argument : [])));
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return new Values().add(node);
      case 'CallExpression':
        return this.kept.get(node) ?? this.call(node, ancestors);
      default:
        return new Values();
    }
  }

  /** At the top level, by `const x = require('x')`. */
  isDeclaredAsImport({ name, declaration }: Variable): boolean {
    if (declaration.type !== 'VariableDeclarator' || this.scopes.top.get(name) !== declaration)
      return false;
    if (!declaration.init || declaration.init.type === 'Literal') return false;
    return this.program.body.some(
      (each) => each.type === 'VariableDeclaration' && each.declarations.includes(declaration),
    );
  }

  private call(call: CallExpression, ancestors: AnyNode[]): Values {
    const result = this.valuesAt(call);
    let { callee, arguments: args } = call;
    const [first] = args;
    if (first && isInterop(callee)) return result.take(this.valuesOf(first, ancestors));
    if (callee.type === 'MemberExpression' && staticKey(callee.property, false) === 'call') {
      callee = callee.object;
      args = args.slice(1);
    }
    const given = args.map((each) => this.valuesOf(each, ancestors));
    this.valuesOf(callee, ancestors).each((value) => {
      if (value === 'createRequire') {
        result.add('require');
      } else if (value === 'require') {
        if (!args[0]) return;
        const source = textOf(args[0]);
        const origin = { call, source, path: [], via: [], isMixed: false, isReturned: false };
        this.calls.set(call, { ...origin, isPlain: false });
        result.add({ ...origin, isPlain: source !== undefined });
      } else if (!isOrigin(value)) {
        const fn = value as AnyNode;
        value.params.forEach((param, i) => {
          const argument = given[i];
          if (argument) this.bind(param, new Values().take(argument, mixed), [fn], 1);
        });
        result.take(this.valuesAt(fn), () => ({ ...mixed(), isReturned: true }));
      }
    });
    return result;
  }
}
