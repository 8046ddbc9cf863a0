/** What one object holds at one moment, read with no getter of the user's run. */
import { host } from '../host/index.js';
import { describeBehindSpy, doubles, unwrapSpy } from '../record/doubles.js';
import {
  append,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isAnyArrayBuffer,
  isArray,
  isDate,
  isMap,
  isNativeError,
  isPromise,
  isProxy,
  isSet,
  mapForEach,
  mapSize,
  ownKeys,
  SafeMap,
  SafeWeakMap,
  setForEach,
  setSize,
  timeOf,
  where,
  type Key,
} from '../runtime/builtins.js';
import { isNamespace, isObject, isPlainObject, isUniversal } from '../runtime/objects.js';
import { shared } from '../runtime/state.js';
import { foreignStateOf, withoutBookkeeping, type ForeignState } from './foreign-state.js';

/** The key of a value that is not made of members: a date's time, a buffer's bytes. */
export const WHOLE: unique symbol = Symbol.for('megaspy.whole');
/** The key under which an object holds a prototype that is data. */
export const INHERITED: unique symbol = Symbol.for('megaspy.inherited');
/** The value of a key that is absent. */
export const MISSING: unique symbol = Symbol.for('megaspy.missing');
/** What a revoked proxy holds, or one whose traps throw. */
export const UNREADABLE: unique symbol = Symbol.for('megaspy.unreadable');

export interface Contents {
  readonly prototype: object | null;
  readonly keys: readonly Key[];
  readonly values: readonly unknown[];
  /** The entries of a map or of headers, and the items of a set, each with `true`. */
  readonly items: ReadonlyMap<unknown, unknown> | undefined;
  /** How much it counts toward `maxValues`. */
  readonly size: number;
}

const BYTES_PER_VALUE = 128;

const RealArray = Array;
const GETTER = 'megaspy.getter';
const getters = shared('getterMarks', () => new SafeWeakMap<object, symbol>());
const { getOwnPropertyNames, getOwnPropertySymbols, keys: enumerableKeys } = Object;

/** An accessor is held as a mark that tells it from any other. */
export function isGetterMark(value: unknown): boolean {
  return typeof value === 'symbol' && value.description === GETTER;
}

export function heldValue(descriptor: PropertyDescriptor): unknown {
  const accessor = descriptor.get ?? descriptor.set;
  if (!accessor) return real(descriptor.value);
  if (!getters.has(accessor)) getters.set(accessor, Symbol(GETTER));
  return getters.get(accessor);
}

function real(value: unknown): unknown {
  return isObject(value) && isProxy(value) ? unwrapSpy(value) : value;
}

/** Whether a value met inside another is looked into. Any other is compared by identity. */
export function hasContents(value: unknown): value is object {
  if (!isObject(value) || value === globalThis || value === host.process) return false;
  if (isProxy(value)) return !doubles.has(value) || doubles.get(value)!.kind === 'spy';
  // A mock function keeps its record in its own properties.
  if (typeof value === 'function')
    return !hasOwn(value, '_isMockFunction') && !hasOwn(value, 'isSinonProxy');
  return !isPromise(value) && !isNamespace(value);
}

/** Gives nothing where the object holds more than `room` values. */
export function contentsOf(object: object, room: number): Contents | undefined {
  try {
    const prototype = getPrototypeOf(object);
    if (prototype === Object.prototype)
      return withMembers(object, prototype, withoutBookkeeping(object, keysOf(object)), room);
    return builtIn(object, prototype, room);
  } catch {
    return whole(null, UNREADABLE);
  }
}

/** As `ownKeys`, which takes three times as long. */
function keysOf(object: object): Key[] {
  const names: Key[] = getOwnPropertyNames(object);
  const symbols = getOwnPropertySymbols(object);
  for (let i = 0; i < symbols.length; i++) append(names, symbols[i]!);
  return names;
}

function whole(prototype: object | null, value: unknown, size = 1): Contents {
  return { prototype, keys: [WHOLE], values: [value], items: undefined, size };
}

function withMembers(
  object: object,
  prototype: object | null,
  listed: Key[],
  room: number,
  items?: Contents['items'],
): Contents | undefined {
  const size = listed.length + (items?.size ?? 0);
  if (size > room) return undefined;
  const values = new RealArray<unknown>(listed.length);
  for (let i = 0; i < listed.length; i++) {
    const descriptor = describeBehindSpy(object, listed[i]!);
    values[i] = descriptor ? heldValue(descriptor) : MISSING;
  }
  return { prototype, keys: listed, values, items, size };
}

function builtIn(object: object, prototype: object | null, room: number): Contents | undefined {
  if (typeof object === 'function')
    return withInherited(withMembers(object, prototype, enumerableKeys(object), room));
  if (isArray(object))
    return isLong(object, room) ? undefined : withMembers(object, prototype, ownKeys(object), room);
  // Vue's proxy of a map is no map, but leads to one.
  const collection =
    isProxy(object) && object instanceof Object && !isPlainObject(object)
      ? (getProperty(object, '__v_raw') as unknown)
      : object;
  if (isMap(collection) || isSet(collection)) {
    const items = new SafeMap<unknown, unknown>();
    if (sizeOf(collection) > room) return undefined;
    if (isMap(collection))
      mapForEach(collection, (value, key) => items.set(real(key), real(value)));
    else setForEach(collection, (item) => items.set(real(item), true));
    return withMembers(object, prototype, ownKeys(object), room, items);
  }
  if (isDate(object)) return whole(prototype, timeOf(object));
  if (ArrayBuffer.isView(object) || isAnyArrayBuffer(object)) {
    const size = 1 + Math.floor(object.byteLength / BYTES_PER_VALUE);
    return size > room ? undefined : whole(prototype, bytesOf(object), size);
  }
  const foreign = foreignStateOf(object);
  if (foreign) return fromForeign(prototype, foreign);
  // Reading an error's `stack` would format it.
  const keys = isNativeError(object)
    ? where(ownKeys(object), (key) => key !== 'stack')
    : ownKeys(object);
  return withInherited(withMembers(object, prototype, keys, room));
}

function fromForeign(prototype: object | null, state: ForeignState): Contents {
  if ('text' in state) return whole(prototype, state.text);
  if ('items' in state)
    return { prototype, keys: [], values: [], items: state.items, size: state.items.size };
  const { parts } = state;
  return {
    prototype,
    keys: parts.map(([key]) => key),
    values: parts.map(([, value]) => real(value)),
    items: undefined,
    size: parts.length,
  };
}

/** `Object.create(defaults)` and a subclass reach data through their prototypes. */
function withInherited(contents: Contents | undefined): Contents | undefined {
  const parent = contents?.prototype;
  if (!parent || isProxy(parent) || isUniversal(parent) || hasOwn(parent, 'constructor'))
    return contents;
  return { ...contents, keys: [...contents.keys, INHERITED], values: [...contents.values, parent] };
}

/** A sparse array may be long and hold little, but listing the keys of a full one is slow. */
function isLong(array: unknown[], room: number): boolean {
  return array.length > room && hasOwn(array, room >> 1) && hasOwn(array, room);
}

function sizeOf(collection: object): number {
  return isMap(collection) ? mapSize(collection) : setSize(collection);
}

function bytesOf(data: ArrayBufferView | ArrayBufferLike): Uint8Array {
  // One that has been transferred is empty, and can no longer be viewed.
  if (data.byteLength === 0) return new Uint8Array();
  const view = ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
  return view.slice();
}

/** Where a value lies in an object: under a property's key, or among its items. */
export interface Slot {
  readonly key: unknown;
  readonly isItem: boolean;
}

export function valueAt(
  { keys, values, items, prototype }: Contents,
  { key, isItem }: Slot,
): unknown {
  if (isItem) return items?.has(key) ? items.get(key) : MISSING;
  const index = keys.indexOf(key as Key);
  return index >= 0 ? values[index] : key === '__proto__' ? prototype : MISSING;
}

export function isSame(key: unknown, a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (
    key !== WHOLE ||
    !(a instanceof Uint8Array && b instanceof Uint8Array) ||
    a.length !== b.length
  )
    return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Shows `visit` each slot that either has, with its value in both. */
export function eachSlot(
  before: Contents,
  after: Contents,
  visit: (key: unknown, isItem: boolean, before: unknown, after: unknown) => void,
): void {
  let same = 0;
  for (; same < before.keys.length && before.keys[same] === after.keys[same]; same++) {
    visit(before.keys[same], false, before.values[same], after.values[same]);
  }
  const rest = ({ keys, values }: Contents): Map<unknown, unknown> =>
    new Map(keys.slice(same).map((key, i) => [key, values[same + i]]));
  const pairUp = (a: ReadonlyMap<unknown, unknown>, b: typeof a, isItem: boolean): void => {
    a.forEach((value, key) => visit(key, isItem, value, b.has(key) ? b.get(key) : MISSING));
    b.forEach((value, key) => a.has(key) || visit(key, isItem, MISSING, value));
  };
  if (same < before.keys.length || same < after.keys.length)
    pairUp(rest(before), rest(after), false);
  if (before.items && after.items) pairUp(before.items, after.items, true);
  if (before.prototype !== after.prototype)
    visit('__proto__', false, before.prototype, after.prototype);
}
