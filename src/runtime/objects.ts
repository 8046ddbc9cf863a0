/** Questions about objects and functions, answered in any realm and with no getter run. */
import {
  describeOwn,
  getPrototypeOf,
  hasOwn,
  isArray,
  isProxy,
  ownKeys,
  sourceOf,
  testPattern,
  type Callable,
  type Key,
} from './builtins.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** A revoked proxy throws at any question. */
export function isRevoked(value: unknown): boolean {
  try {
    isArray(value);
    return false;
  } catch {
    return true;
  }
}

function isObjectPrototype(prototype: object): boolean {
  return (
    prototype === Object.prototype ||
    (!isProxy(prototype) &&
      getPrototypeOf(prototype) === null &&
      hasOwn(prototype, 'isPrototypeOf'))
  );
}

/** An object literal or a null-prototype dictionary; not `Math`, nor a module namespace. */
export function isPlainObject(value: object): boolean {
  const prototype = getPrototypeOf(value);
  return (prototype === null || isObjectPrototype(prototype)) && !hasOwn(value, Symbol.toStringTag);
}

/** Whether a built-in such as a `Map` comes straight from its constructor, with no subclass between. */
export function isDirectInstance(value: object): boolean {
  const prototype = getPrototypeOf(value);
  if (!prototype || isProxy(prototype)) return false;
  const base = getPrototypeOf(prototype);
  return base !== null && isObjectPrototype(base);
}

/** A module namespace: Node's own, or the object that a runner puts in its place. */
export function isNamespace(value: unknown): value is Record<Key, unknown> {
  return isObject(value) && describeOwn(value, Symbol.toStringTag)?.value === 'Module';
}

/** A `class`, a built-in constructor, or an old-style function with methods on its prototype. */
export function isClass(value: unknown): value is Callable & { prototype: object } {
  if (typeof value !== 'function') return false;
  const descriptor = describeOwn(value, 'prototype');
  const prototype: unknown = descriptor?.value;
  if (!isObject(prototype) || !hasOwn(prototype, 'constructor')) return false;
  // Freezing a plain function makes its `prototype` read-only too.
  if (!descriptor?.writable && testPattern(/^class\b|\[native code\]\s*\}$/, sourceOf(value))) {
    return true;
  }
  const base = getPrototypeOf(prototype);
  return ownKeys(prototype).length > 1 || (base !== null && !isObjectPrototype(base));
}

// It always gives a promise, though Node does not declare it `async`.
const realFetch = globalThis.fetch ?? {};

/** An `async` function, or a double of one: a proxy shows its target's prototype. */
export function isAsync(value: unknown): boolean {
  if (value === realFetch) return true;
  const prototype = typeof value === 'function' ? getPrototypeOf(value) : null;
  return (
    prototype !== null && describeOwn(prototype, Symbol.toStringTag)?.value === 'AsyncFunction'
  );
}

/** The descriptor that a read of `key` would use, and the object that holds it. */
export function findProperty(
  start: object | null,
  key: Key,
): { holder: object; descriptor: PropertyDescriptor } | undefined {
  for (let holder: object | null = start; holder; holder = getPrototypeOf(holder)) {
    const descriptor = hasOwn(holder, key) && describeOwn(holder, key);
    if (descriptor) return { holder, descriptor };
  }
  return undefined;
}

/** The value of a data property, its own or inherited. */
export function memberOf(start: object | null, key: Key): unknown {
  return findProperty(start, key)?.descriptor.value;
}

/** An object's keys and those it inherits, short of what every object or function has. */
export function allKeys(start: object): Key[] {
  const keys = new Set<Key>();
  for (let holder: object | null = start; holder; holder = getPrototypeOf(holder)) {
    if (isUniversal(holder)) break;
    for (const key of ownKeys(holder)) if (key !== 'constructor') keys.add(key);
  }
  return [...keys];
}

/** `Object.prototype` or `Function.prototype`. */
export function isUniversal(holder: object): boolean {
  if (typeof holder !== 'function') return isObjectPrototype(holder);
  return hasOwn(holder, Symbol.hasInstance) && typeof getPrototypeOf(holder) !== 'function';
}

/** The name of a function, or of an object's class. */
export function nameOf(value: object): string {
  const named: unknown = typeof value === 'function' ? value : memberOf(value, 'constructor');
  const name: unknown = isObject(named) && describeOwn(named, 'name')?.value;
  const given = typeof name === 'string' ? name : '';
  if (typeof value === 'function') return given || 'fn';
  // A minified class, such as lru-cache's, often keeps its name as its tag.
  const tag: unknown = given.length < 3 && memberOf(value, Symbol.toStringTag);
  return typeof tag === 'string' ? tag : given || 'Object';
}

/** `Math`, `JSON` and `console` have no class, and bear their names themselves. */
export function ownNameOf(value: object): string | undefined {
  const tag: unknown = !isProxy(value) && describeOwn(value, Symbol.toStringTag)?.value;
  return typeof tag === 'string' && tag !== 'Module' && nameOf(value) === 'Object'
    ? tag
    : undefined;
}

export function isInvoker(key: Key | undefined): boolean {
  return key === 'call' || key === 'apply' || key === 'bind';
}

export function isKey(value: unknown): value is PropertyKey {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'symbol';
}

/** The key of an array's item, as opposed to `length` or a method's. */
export function isItemKey(key: Key): boolean {
  return typeof key === 'string' && +key >= 0;
}

/** A property key as the language stores it: numbers become strings. */
export function toKey(key: PropertyKey): Key {
  return typeof key === 'symbol' ? key : `${key}`;
}

/** The values of an object's own data properties. */
export function ownValues(owner: object): unknown[] {
  return ownKeys(owner).map((key): unknown => describeOwn(owner, key)?.value);
}

export function isMatcher(value: unknown): value is { asymmetricMatch(other: unknown): boolean } {
  return (
    typeof value === 'object' &&
    value !== null &&
    !isProxy(value) &&
    typeof memberOf(value, 'asymmetricMatch') === 'function'
  );
}
