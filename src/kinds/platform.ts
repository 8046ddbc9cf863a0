/** The objects of the web and of Node, whose state is not in their own fields. */
import { host } from '../host/index.js';
import {
  apply,
  describeOwn,
  getProperty,
  getPrototypeOf,
  SafeWeakMap,
  timeOrigin,
  type Callable,
} from '../runtime/builtins.js';
import { findProperty, isObject, isUniversal, memberOf } from '../runtime/objects.js';
import { bodyOfBlob, bodyOfMessage, isBlob } from './bodies.js';
import { keySet, type Collection, type Kind, type Part } from './kind.js';

const MUTATORS = keySet('set append delete sort');

function tagged(...tags: unknown[]): (value: object) => boolean {
  return (value) => tags.includes(memberOf(value, Symbol.toStringTag));
}

/** The platform's own prototype, whose members no subclass and no spy has changed. */
function platformOf(value: object): object {
  return findProperty(value, Symbol.toStringTag)?.holder ?? value;
}

function read(value: object, key: string): unknown {
  return getProperty(platformOf(value), key, value);
}

function call(value: object, method: string, ...args: unknown[]): unknown {
  return apply(read(value, method) as Callable, value, args);
}

function readAll(keys: string): (value: object) => Part[] {
  return (value) => keys.split(' ').map((key) => [key, read(value, key)]);
}

/** Each has a constructor that takes its text, or nothing. */
function make(like: object, whole: unknown): object {
  const type = platformOf(like).constructor as new (text?: unknown) => object;
  return whole === undefined ? new type() : new type(whole);
}

export const url: Kind = {
  name: 'URL',
  holds: 'value',
  is: tagged('URL'),
  whole: (value) => read(value, 'href') as string,
  parts: readAll('protocol username password hostname port pathname search hash'),
  make,
  mutators: MUTATORS,
};

export const searchParams: Kind = {
  name: 'URLSearchParams',
  holds: 'value',
  wraps: 'lent',
  is: tagged('URLSearchParams'),
  whole: (value) => call(value, 'toString') as string,
  make,
  text: (_, printing) => printing.inspected(),
  mutators: MUTATORS,
};

/** A name that occurs several times has an array of its values. */
const fields: Collection<object> = {
  form: 'list',
  items(value) {
    const byName = new Map<string, unknown[]>();
    for (const [name, each] of call(value, 'entries') as Iterable<[string, unknown]>)
      byName.set(name, [...(byName.get(name) ?? []), each]);
    return [...byName].map(([name, all]) => [name, all.length === 1 ? all[0] : all]);
  },
  fill(value, items) {
    for (const [name] of fields.items(value)) call(value, 'delete', name);
    for (const [name, all] of items)
      for (const each of [all].flat()) call(value, 'append', name, each);
  },
};

export const headersOrForm: Kind = {
  name: 'Headers or FormData',
  holds: 'value',
  wraps: 'lent',
  is: tagged('Headers', 'FormData'),
  ownKeys: () => [],
  collection: fields,
  make,
  mutators: MUTATORS,
};

export const webStream: Kind = {
  name: 'web stream',
  holds: 'identity',
  wraps: 'lent',
  is: tagged('ReadableStream', 'WritableStream', 'TransformStream'),
};

const attributes = new SafeWeakMap<object, string[]>();

/** The platform's getters are enumerable, and those of a class are not. */
function attributesOf(prototype: object | null): string[] {
  if (!prototype || isUniversal(prototype)) return [];
  const keys = attributes.get(prototype) ?? [
    ...Object.keys(prototype).filter((key) => describeOwn(prototype, key)?.get),
    ...attributesOf(getPrototypeOf(prototype)),
  ];
  attributes.set(prototype, keys);
  return keys;
}

function attribute(value: object, key: string): unknown {
  let held: unknown;
  try {
    held = getProperty(getPrototypeOf(value) ?? {}, key, value);
  } catch {
    return undefined; // As `responseText` of a request for JSON.
  }
  if (isObject(held) && webStream.is(held))
    return key === 'body' ? bodyOfMessage(value) : 'a stream';
  // These are set from the clock, so they differ between two objects that were made alike.
  const isNow = key === 'lastModified' && (held as number) >= Math.floor(timeOrigin);
  return isNow || key === 'timeStamp' ? 'now' : held;
}

/** A `File`, a `Request`, an `Event`. Its symbol keys hold the platform's own bookkeeping. */
export const webObject: Kind = {
  name: 'web object',
  holds: 'state',
  wraps: 'lent',
  is: (value) =>
    typeof memberOf(value, Symbol.toStringTag) === 'string' &&
    attributesOf(getPrototypeOf(value)).length > 0,
  ownKeys: (value) => Object.keys(value).filter((key) => !(key in (getPrototypeOf(value) ?? {}))),
  parts(value) {
    const keys = [...new Set(attributesOf(getPrototypeOf(value)))];
    const parts = keys.map((key): Part => [key, attribute(value, key)]);
    if (isBlob(value)) parts.push(['body', bodyOfBlob(value, attribute(value, 'size'))]);
    // It tells the most, and a long text is cut at its end.
    return parts.sort(([a], [b]) => Number(b === 'body') - Number(a === 'body'));
  },
  showsPrivate: true,
};

const NATIVE_TAG = /^(KeyObject|Intl\.\w+|WebAssembly\.\w+)$/;

/** An instance like any other, but that native code takes it by its slots. */
export const nativeInstance: Kind = {
  name: 'native instance',
  holds: 'state',
  wraps: 'lent',
  is(value) {
    const tag = memberOf(value, Symbol.toStringTag);
    return typeof tag === 'string' && NATIVE_TAG.test(tag);
  },
};

const OF_HANDLES = '_idleTimeout _onImmediate _readableState _writableState _handle'.split(' ');

export const handle: Kind = {
  name: 'timer, stream or socket',
  holds: 'activity',
  is: (value) => OF_HANDLES.some((key) => findProperty(value, key)),
  showsPrivate: true,
};

export const globals: Kind = {
  name: 'global object',
  holds: 'nothing',
  is: (value) => value === globalThis || value === host.process,
};
