/** What members a mock has. Each question is answered on demand, so that creating one costs nothing. */
import { realOf } from '../../record/doubles.js';
import {
  describeOwn,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isProxy,
  ownKeys,
  type Key,
} from '../../runtime/builtins.js';
import {
  allKeys,
  findProperty,
  isClass,
  isNamespace,
  isObject,
  isUniversal,
} from '../../runtime/objects.js';
import { kindOf } from '../../values/table.js';
import { isReserved } from '../shared/probes.js';
import { fieldsOf, type Field } from './class-fields.js';

export type Member =
  /** Stands for this live value. */
  | { kind: 'example'; value: unknown }
  /** Known by name only. */
  | ({ kind: 'field' } & Field);

export interface Shape {
  /** What `instanceof` sees. */
  readonly prototype: object | null;
  /** Has every member, as an interface must be taken to. */
  readonly open: boolean;
  member(key: Key): Member | undefined;
  /** Set where some members are known and the rest are taken for granted: the known ones. */
  readonly declared?: Shape;
  /** Those of a real object that `Object.keys` would list. */
  dataKeys(): Key[];
  allKeys(): Key[];
}

const UNKNOWN: Member = { kind: 'field', isFunction: false, isAsync: false };

function openShape(prototype: object): Shape {
  return {
    prototype,
    open: true,
    member: (key) => (isReserved(key) || key in prototype ? undefined : UNKNOWN),
    dataKeys: () => [],
    allKeys: () => [],
  };
}

export const OPEN_OBJECT: Shape = openShape(Object.prototype);
export const OPEN_FUNCTION: Shape = openShape(Function.prototype);

/** The option `open`: what is known stays so, and every other member is there as on an interface. */
export function opened(declared: Shape): Shape {
  const { prototype } = declared;
  const rest = openShape(prototype ?? Object.prototype);
  return {
    prototype,
    open: true,
    declared,
    member: (key) => declared.member(key) ?? rest.member(key),
    dataKeys: () => declared.dataKeys(),
    allKeys: () => declared.allKeys(),
  };
}

/** Whether the real thing is known to have the member. */
export function declares(shape: Shape, key: Key): boolean {
  const known = shape.declared ?? shape;
  return !known.open && known.member(key) !== undefined;
}

function memberOf(owner: object, key: Key): Member | undefined {
  const found = key === 'constructor' ? undefined : findProperty(owner, key);
  if (!found || isUniversal(found.holder)) return undefined;
  // A store shows the value of a ref, and describes the ref itself.
  const isCell = isProxy(owner) && kindOf(owner).cellAt?.(owner, key) !== undefined;
  if ('value' in found.descriptor && !isCell)
    return { kind: 'example', value: found.descriptor.value };
  // A runner writes a module's exports as getters.
  if (isNamespace(owner)) return { kind: 'example', value: owner[key] };
  try {
    if (!isCell && !isAttribute(owner, found.descriptor)) return UNKNOWN;
    return { kind: 'example', value: getProperty(owner, key) };
  } catch {
    return UNKNOWN;
  }
}

/** The getters of a web platform's object are its data, and have no effects. */
function isAttribute(owner: object, { enumerable }: PropertyDescriptor): boolean {
  const tag: unknown = findProperty(owner, Symbol.toStringTag)?.descriptor.value;
  const isPrototype = hasOwn(owner, 'constructor');
  return typeof tag === 'string' && !isPrototype && (enumerable || tag === 'Location');
}

/** The methods and accessors of a class's prototype chain, and the fields in its source. */
export class InstanceShape implements Shape {
  readonly open = false;

  constructor(readonly prototype: object) {}

  member(key: Key): Member | undefined {
    const member = memberOf(this.prototype, key);
    if (member?.kind === 'example' && typeof member.value === 'function') return member;
    if (typeof key === 'symbol' || isReserved(key)) return member && UNKNOWN;
    const field = fieldsOf(this.prototype).get(key);
    if (field) return { kind: 'field', ...field };
    // The built-in constructor assigns these, and has no source to read.
    const ofError = (key === 'stack' || key === 'cause') && this.prototype instanceof Error;
    return member || ofError ? UNKNOWN : undefined;
  }

  dataKeys(): Key[] {
    return [...fieldsOf(this.prototype).keys()];
  }

  allKeys(): Key[] {
    return [...this.dataKeys(), ...allKeys(this.prototype)];
  }
}

/** The members of a live object or function. */
export class ExampleShape implements Shape {
  readonly open = false;
  readonly prototype: object | null;

  constructor(private readonly example: object) {
    // A subclass's parent would otherwise show through with its real statics.
    this.prototype = isClass(example) ? Function.prototype : getPrototypeOf(example);
  }

  member(key: Key): Member | undefined {
    // `util.promisify` would take a mocked `promisify.custom` in place of the function itself.
    if (typeof this.example === 'function' && typeof key === 'symbol') {
      // It does take the names of a callback's results from here, as for `dns.lookup`.
      return key.description === 'customPromisifyArgs' ? memberOf(this.example, key) : undefined;
    }
    return memberOf(this.example, key);
  }

  dataKeys(): Key[] {
    const { example } = this;
    return ownKeys(example).filter((key) => describeOwn(example, key)?.enumerable);
  }

  allKeys(): Key[] {
    return allKeys(this.example);
  }
}

/** The prototype that a constructor gives its instances. */
export function instancePrototype(type: unknown): object | undefined {
  const real = realOf(type);
  const prototype: unknown =
    typeof real === 'function' && hasOwn(real, 'prototype') && real.prototype;
  return isObject(prototype) ? prototype : undefined;
}
