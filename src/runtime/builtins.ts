/**
 * Built-ins as they were when megaspy loaded. A test may patch `Map.prototype.get` or
 * `Array.prototype.push`, so recording uses these, indexed loops and `append`. An adapter loads this
 * file before any test, while most others may first load in the middle of one.
 */
import { host } from '../host/index.js';

export type Key = string | symbol;
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

export const {
  apply,
  construct,
  defineProperty,
  deleteProperty,
  get: getProperty,
  getOwnPropertyDescriptor: describeOwn,
  getPrototypeOf,
  has: hasProperty,
  isExtensible,
  ownKeys,
  preventExtensions,
  set: setProperty,
  setPrototypeOf,
} = Reflect;
export const {
  create,
  getOwnPropertyNames,
  getOwnPropertySymbols,
  hasOwn,
  keys: enumerableKeys,
} = Object;
export const { isArray } = Array;
export const {
  isAnyArrayBuffer,
  isBoxedPrimitive,
  isDataView,
  isDate,
  isGeneratorObject,
  isMap,
  isNativeError,
  isPromise,
  isProxy,
  isRegExp,
  isSet,
  isTypedArray,
  isWeakMap,
  isWeakSet,
} = host.kinds;
export const RealArray = Array;
// Fake timers subclass `Date`, and may be on before megaspy loads.
export const RealDate = new Date(0).constructor as DateConstructor;
export const RealMap = Map;
export const RealSet = Set;
export const RealWeakRef = WeakRef;

/** Turns a method into a function that takes its receiver first. */
export function uncurry<This, Args extends unknown[], Result>(
  method: (this: This, ...args: Args) => Result,
): (self: This, ...args: Args) => Result {
  return Function.prototype.call.bind(method) as (self: This, ...args: Args) => Result;
}

export const sourceOf: (fn: object) => string = uncurry(Function.prototype.toString);
export const testPattern: (pattern: RegExp, text: string) => unknown = uncurry(
  RegExp.prototype.exec,
);

export const timeOfDate = uncurry(RealDate.prototype.getTime);

const ofMap = Map.prototype as Map<unknown, unknown>;
export const mapClear = uncurry(ofMap.clear);
// The types that would be inferred for iterators are unknown to TypeScript 5.4.
export const mapEntries: (self: unknown) => IterableIterator<[unknown, unknown]> = uncurry(
  ofMap.entries,
);
export const mapForEach = uncurry(ofMap.forEach);
export const mapSet = uncurry(ofMap.set);

const ofSet = Set.prototype as Set<unknown>;
export const setAdd = uncurry(ofSet.add);
export const setClear = uncurry(ofSet.clear);
export const setForEach = uncurry(ofSet.forEach);
export const setValues: (self: unknown) => IterableIterator<unknown> = uncurry(ofSet.values);

export const { now, timeOrigin } = host;

// A `vm` context on Node 20 lacks these symbols, and compilers fall back to the registered ones.
export const dispose: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');
export const asyncDispose: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const inspectCustom: symbol = Symbol.for('nodejs.util.inspect.custom');

export class SafeMap<K, V> extends Map<K, V> {}
export class SafeWeakMap<K extends object, V> extends WeakMap<K, V> {}
for (const [{ prototype }, base] of [
  [SafeMap, Map],
  [SafeWeakMap, WeakMap],
] as const) {
  Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(base.prototype));
}

/** What an assignment makes. */
export function plainProperty(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

export function append<T>(list: T[], item: T): void {
  list[list.length] = item;
}

/** Also visits what is appended meanwhile. */
export function each<T>(list: readonly T[], visit: (item: T, index: number) => void): void {
  for (let i = 0; i < list.length; i++) visit(list[i] as T, i);
}

export function first<T>(list: readonly T[], fits: (item: T) => boolean): T | undefined {
  for (let i = 0; i < list.length; i++) if (fits(list[i] as T)) return list[i];
  return undefined;
}

export function where<T>(list: readonly T[], keep: (item: T) => boolean): T[] {
  const kept: T[] = [];
  each(list, (item) => keep(item) && append(kept, item));
  return kept;
}

/** Removes the last occurrence, in time that grows only with its distance from the end. */
export function removeLast(list: unknown[], item: unknown): boolean {
  let index = list.length - 1;
  while (index >= 0 && list[index] !== item) index--;
  if (index < 0) return false;
  for (; index < list.length - 1; index++) list[index] = list[index + 1];
  list.length--;
  return true;
}
