/** Reads an instance's fields from its class's source, so that no constructor has to run. */
import type * as Acorn from 'acorn';
import { unwrapSpy } from '../../record/doubles.js';
import { describeOwn, getPrototypeOf } from '../../runtime/builtins.js';
import { findProperty, isObject, isUniversal } from '../../runtime/objects.js';
import { parseFunction, staticKey, walk } from '../../syntax/parser.js';

export interface Field {
  /** Its value is written as a function: `onClick = () => {}`. */
  isFunction: boolean;
  isAsync: boolean;
}

type Node = Acorn.AnyNode;
type IsThis = (node: Node | undefined) => boolean;
type Fields = Map<string, Field>;

const parsed = new WeakMap<object, Fields>();

/** The fields of an instance with this prototype. A parent's come first. */
export function fieldsOf(prototype: object | null): Fields {
  if (!prototype || isUniversal(prototype)) return new Map();
  const inherited = fieldsOf(getPrototypeOf(prototype));
  const type: unknown = describeOwn(prototype, 'constructor')?.value;
  if (typeof type !== 'function') return inherited;
  const own = parsed.get(type) ?? new FieldReader(type).read();
  parsed.set(type, own);
  return new Map([...inherited, ...own]);
}

/** Finds the fields that one class declares or its constructor assigns. */
class FieldReader {
  private readonly fields: Fields = new Map();
  private readonly followed = new Set<unknown>();
  private className: string | undefined;

  constructor(private readonly type: object) {}

  read(): Fields {
    const node = parseFunction(unwrapSpy(this.type) as object);
    if (node?.type !== 'FunctionExpression' && node?.type !== 'ClassExpression') return this.fields;
    this.className = node.id?.name;
    if (node.type === 'FunctionExpression') this.readBody(node);
    for (const member of node.type === 'ClassExpression' ? node.body.body : []) {
      if (member.type === 'PropertyDefinition' && !member.static) {
        this.add(staticKey(member.key, member.computed), member.value);
      } else if (member.type === 'MethodDefinition' && member.kind === 'constructor') {
        this.readBody(member.value);
      }
    }
    return this.fields;
  }

  private add(key: string | undefined, value?: Node | null): void {
    if (key === undefined) return;
    const isFunction =
      value?.type === 'ArrowFunctionExpression' || value?.type === 'FunctionExpression';
    if (isFunction || !this.fields.has(key)) {
      this.fields.set(key, { isFunction, isAsync: isFunction && value.async && !value.generator });
    }
  }

  private readBody(fn: Acorn.Function): void {
    // Compiled and old-style code says `var _this = this`.
    const aliases = new Set<string>();
    walk().fullAncestor(fn.body, (node, _, ancestors) => {
      const ownThis = !ancestors.some(({ type }) => /^(Function|Class)(Expr|Decl)/.test(type));
      const isThis = (each?: Node | null): boolean =>
        each?.type === 'Identifier'
          ? aliases.has(each.name)
          : each?.type === 'ThisExpression' && ownThis;

      if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier') {
        const value = node.init?.type === 'LogicalExpression' ? node.init.right : node.init;
        if (isThis(value)) aliases.add(node.id.name);
      } else if (node.type === 'AssignmentExpression') {
        this.readTarget(node.left, node.right, isThis);
      } else if (node.type === 'CallExpression') {
        this.readCall(node, isThis);
      }
    });
  }

  private readTarget(target: Node | null, value: Node | null, isThis: IsThis): void {
    if (target?.type === 'MemberExpression' && isThis(target.object)) {
      this.add(staticKey(target.property, target.computed), value);
    } else {
      for (const part of partsOfPattern(target)) this.readTarget(part, null, isThis);
    }
  }

  private readCall({ callee, arguments: args }: Acorn.CallExpression, isThis: IsThis): void {
    const member = callee.type === 'MemberExpression' ? callee : undefined;
    const method = member && staticKey(member.property, member.computed);
    const prototype: unknown = describeOwn(this.type, 'prototype')?.value;
    if (member && isThis(member.object)) return this.follow(prototype, method);
    const [first, second, third] = args;
    if (!isThis(first)) return;

    if (member && (method === 'call' || method === 'apply')) {
      // `EventEmitter.init.call(this)`
      const { object } = member;
      if (object.type !== 'MemberExpression' || object.object.type !== 'Identifier') return;
      if (object.object.name !== this.className) return;
      this.follow(this.type, staticKey(object.property, object.computed));
    } else if (method === 'assign' || method === 'defineProperties') {
      for (const source of args) {
        for (const each of source.type === 'ObjectExpression' ? source.properties : []) {
          if (each.type === 'Property') this.add(staticKey(each.key, each.computed), each.value);
        }
      }
    } else if (method !== 'bind' && second?.type === 'Literal') {
      // `Object.defineProperty(this, 'x', …)`, and compilers' `__publicField(this, 'x', …)`.
      if (typeof second.value === 'string') this.add(second.value, third);
    }
  }

  /** A constructor may leave its assignments to a method: `this.reset()`. */
  private follow(owner: unknown, key: string | undefined): void {
    if (!isObject(owner) || key === undefined) return;
    const method: unknown = findProperty(owner, key)?.descriptor.value;
    if (typeof method !== 'function' || this.followed.has(method)) return;
    this.followed.add(method);
    const node = parseFunction(unwrapSpy(method) as object);
    if (node?.type === 'FunctionExpression') this.readBody(node);
  }
}

function partsOfPattern(node: Node | null): (Node | null)[] {
  if (node?.type === 'ArrayPattern') return node.elements;
  if (node?.type === 'ObjectPattern') return node.properties;
  if (node?.type === 'Property') return [node.value];
  if (node?.type === 'AssignmentPattern') return [node.left];
  return node?.type === 'RestElement' ? [node.argument] : [];
}
