/** What one object holds at one moment, as its kind tells it, with no getter of the user's run. */
import { heldValue } from '../kinds/accessor.js';
import { unreadable } from '../kinds/doubles.js';
import type { Kind, Part, Whole } from '../kinds/kind.js';
import { privatePartsOf } from '../kinds/private-fields.js';
import { describeBehindSpy } from '../record/doubles.js';
import {
  append,
  each,
  getPrototypeOf,
  hasOwn,
  isArray,
  ownKeys,
  RealArray,
  SafeMap,
  SafeWeakMap,
  type Key,
} from '../runtime/builtins.js';
import { rethrowIfOfKind } from '../runtime/errors.js';
import { shared } from '../runtime/state.js';
import { realPrototypeOf } from '../runtime/prototype-above.js';
import { kindOf } from './table.js';

/** The key of a whole that has no parts. */
export const WHOLE: unique symbol = Symbol.for('megaspy.whole');
/** The value of a key that is absent. */
export const MISSING: unique symbol = Symbol.for('megaspy.missing');

export interface Contents {
  readonly kind: Kind;
  readonly prototype: object | null;
  readonly keys: Key[];
  readonly values: unknown[];
  /** The keys that are not enumerable. They can change, but are neither compared nor printed. */
  readonly hidden: readonly Key[] | undefined;
  readonly items: ReadonlyMap<unknown, unknown> | undefined;
  readonly whole: Whole | undefined;
  /** How many values it counts for. */
  readonly size: number;
}

/** Where a value lies in an object: under a property's key, or among its items. */
export interface Slot {
  readonly key: unknown;
  readonly isItem: boolean;
}

const NO_PARTS: readonly Part[] = [];
const WIDE = 1000;
/** Objects with very many keys, which are slow to list again for each of many events. */
const wide = new SafeWeakMap<object, { first: Key[]; last: Key; count: number }>();

function knownAsWide(object: object): ReturnType<typeof wide.get> {
  const known = wide.get(object);
  return known && hasOwn(object, known.last) ? known : undefined;
}

function ownKeysOf(object: object, kind: Kind): Key[] {
  if (!kind.ownKeys && (kind.parts ?? kind.whole)) return [];
  const keys = kind.ownKeys ? kind.ownKeys(object) : ownKeys(object);
  const last = keys[keys.length - 1];
  if (keys.length > WIDE && last !== undefined && !isArray(object))
    wide.set(object, { first: keys.slice(0, WIDE), last, count: keys.length });
  return keys;
}

function itemsOf(object: object, { collection }: Kind, most: number): Contents['items'] {
  if (!collection) return undefined;
  const items = new SafeMap<unknown, unknown>();
  for (const item of collection.items(object)) {
    if (items.size >= most) break;
    items.set(item[0], item[1]);
  }
  return items;
}

function read(object: object, kind: Kind, keys: Key[], most: number): Contents {
  const isList = isArray(object);
  const values = new RealArray<unknown>(keys.length);
  let hidden: Key[] | undefined;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as Key;
    const descriptor = kind.describe ? kind.describe(object, key) : describeBehindSpy(object, key);
    values[i] = descriptor ? heldValue(descriptor) : MISSING;
    if (descriptor?.enumerable === false && !(isList && key === 'length'))
      append((hidden ??= []), key);
  }
  if (kind.parts) {
    const parts = kind.parts(object);
    keys.unshift(...parts.map(([key]) => key));
    values.unshift(...parts.map(([, value]) => value));
  }
  each((kind.showsPrivate && privatePartsOf(object)) || NO_PARTS, (part) => {
    append(keys, part[0]);
    append(values, part[1]);
  });
  const items = itemsOf(object, kind, most);
  const whole = kind.whole?.(object);
  const rest = whole === undefined ? (items?.size ?? 0) : (kind.width?.(object) ?? 0);
  const size = keys.length - (isList ? 1 : 0) + rest;
  const prototype = kind.parts ? realPrototypeOf(object) : getPrototypeOf(object);
  return { kind, prototype, keys, values, hidden, items, whole, size };
}

const UNREADABLE = read({}, unreadable, [], 0);

/** Gives nothing, and reads little, where the object holds more than `room` values. */
export function contentsWithin(
  object: object,
  room: number,
  kind = kindOf(object),
): Contents | undefined {
  const kept = kind.holds !== 'literal' && shared.lookAlikes.get(object);
  if (kept) return { ...kept, keys: [...kept.keys], values: [...kept.values] };
  try {
    const known = knownAsWide(object)?.count ?? kind.width?.(object) ?? 0;
    if (known > room) return undefined;
    const keys = ownKeysOf(object, kind);
    const contents = keys.length > room + 1 ? undefined : read(object, kind, keys, Infinity);
    return contents && contents.size <= room ? contents : undefined;
  } catch (error) {
    rethrowIfOfKind(error);
    return UNREADABLE;
  }
}

export function contentsOf(object: object, kind = kindOf(object)): Contents {
  return contentsWithin(object, Infinity, kind) ?? UNREADABLE;
}

/** The start of a large object, and how many of its values that leaves out. May throw. */
export function glimpseOf(object: object, kind: Kind, most: number): [Contents, number] {
  const kept = shared.lookAlikes.get(object);
  if (kept && !isArray(object)) return [kept, 0];
  if (isArray(object) && object.length > most) {
    const indexes = Array.from({ length: most }, (_, i) => `${i}`);
    return [read(object, kind, [...indexes, 'length'], most), object.length - most];
  }
  const known = knownAsWide(object);
  const isKnown = known?.first.every((key) => hasOwn(object, key)) ? known : undefined;
  const keys = isKnown?.first ?? ownKeysOf(object, kind);
  const contents = read(object, kind, keys.slice(0, WIDE), most);
  const unreadKeys = Math.max(0, (isKnown?.count ?? keys.length) - WIDE);
  const itemCount = contents.items?.size ?? 0;
  const unreadItems = itemCount < most ? 0 : (kind.width?.(object) ?? itemCount) - itemCount;
  return [contents, unreadKeys + unreadItems];
}

/** Every value that it holds, the keys of a map too. */
export function valuesIn({ values, items }: Contents): readonly unknown[] {
  return items ? [...values, ...items.keys(), ...items.values()] : values;
}

export function valueAt(contents: Contents, { key, isItem }: Slot): unknown {
  const { keys, values, items } = contents;
  if (isItem) return items?.has(key) ? items.get(key) : MISSING;
  if (key === WHOLE) return contents.whole;
  const index = keys.indexOf(key as Key);
  if (index >= 0) return values[index];
  return key === '__proto__' ? contents.prototype : MISSING;
}

/** As `Object.is`, but bytes that were read from a whole are compared. */
export function isSame(key: unknown, a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (key !== WHOLE || !(a instanceof Uint8Array && b instanceof Uint8Array)) return false;
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** Shows `visit` each slot that either has, with its value in both. */
export function eachSlot(
  a: Contents,
  b: Contents,
  visit: (key: unknown, isItem: boolean, inA: unknown, inB: unknown) => void,
): void {
  let same = 0;
  for (; same < a.keys.length && a.keys[same] === b.keys[same]; same++)
    visit(a.keys[same], false, a.values[same], b.values[same]);
  if (a.whole !== undefined && !a.kind.parts) visit(WHOLE, false, a.whole, b.whole);
  if (same === a.keys.length && same === b.keys.length && !a.items && !b.items) return;
  const rest = ({ keys, values }: Contents): Map<unknown, unknown> =>
    new Map(keys.slice(same).map((key, i) => [key, values[same + i]]));
  const pairUp = (x: ReadonlyMap<unknown, unknown>, y: typeof x, isItem: boolean): void => {
    x.forEach((value, key) => visit(key, isItem, value, y.has(key) ? y.get(key) : MISSING));
    y.forEach((value, key) => x.has(key) || visit(key, isItem, MISSING, value));
  };
  pairUp(rest(a), rest(b), false);
  pairUp(a.items ?? new Map(), b.items ?? new Map(), true);
}
