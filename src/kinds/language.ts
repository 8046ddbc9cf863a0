/** The language's own objects, other than containers. */
import {
  getPrototypeOf,
  isAnyArrayBuffer,
  isBoxedPrimitive,
  isDataView,
  isDate,
  isNativeError,
  isPromise,
  isRegExp,
  isTypedArray,
  isWeakMap,
  isWeakSet,
  ownKeys,
  setPrototypeOf,
  uncurry,
  where,
  type Key,
} from '../runtime/builtins.js';
import {
  findProperty,
  isClass,
  isDirectInstance,
  isNamespace,
  memberOf,
} from '../runtime/objects.js';
import { partOf } from './accessor.js';
import { keySet, type Kind, type Printing, type Whole } from './kind.js';

// Fake timers subclass `Date`, and may be on before megaspy loads.
const RealDate = new Date(0).constructor as DateConstructor;
const inspected = (_: object, printing: Printing): string => printing.inspected();

const DATE_SETTERS = 'FullYear Month Date Hours Minutes Seconds Milliseconds'.replace(
  /\w+/g,
  'set$& setUTC$&',
);

export const date: Kind<Date> = {
  name: 'Date',
  holds: 'literal',
  is: (value) =>
    isDate(value) && (isDirectInstance(value) || getPrototypeOf(value) === Date.prototype),
  whole: uncurry(RealDate.prototype.getTime),
  make: (_, time) => new RealDate(time as number),
  text: inspected,
  mutators: keySet(`${DATE_SETTERS} setTime setYear`),
};

type Binary = ArrayBufferView | ArrayBufferLike;

const BYTES_PER_VALUE = 128;

function bytesOf(data: Binary): Uint8Array {
  // One that has been transferred is empty, and can no longer be viewed.
  if (data.byteLength === 0) return new Uint8Array();
  const view = ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
  return view.slice();
}

const bufferOf = (bytes: Whole | undefined): ArrayBuffer => (bytes as Uint8Array).slice().buffer;

export const arrayBuffer: Kind<Binary> = {
  name: 'ArrayBuffer',
  holds: 'value',
  is: isAnyArrayBuffer,
  whole: bytesOf,
  width: (data) => 1 + Math.floor(data.byteLength / BYTES_PER_VALUE),
  make: (_, bytes) => bufferOf(bytes),
  text: inspected,
};

export const dataView: Kind<DataView> = {
  ...arrayBuffer,
  name: 'DataView',
  is: isDataView,
  make: (_, bytes) => new DataView(bufferOf(bytes)),
  text: ({ buffer, byteOffset, byteLength }, { print }) =>
    `DataView(${print(new Uint8Array(buffer, byteOffset, byteLength))})`,
};

export const typedArray: Kind<Uint8Array> = {
  ...arrayBuffer,
  name: 'typed array',
  is: isTypedArray,
  make(like, bytes) {
    const copy = new globalThis[like[Symbol.toStringTag]](bufferOf(bytes));
    // So that a `Buffer` stays one.
    setPrototypeOf(copy, getPrototypeOf(like));
    return copy;
  },
  mutators: keySet('set sort reverse fill copyWithin'),
};

export const regExp: Kind<RegExp> = {
  name: 'RegExp',
  holds: 'state',
  is: isRegExp,
  // A global pattern remembers its `lastIndex` from test to test.
  ownKeys,
  whole: ({ source, flags }) => `${source}/${flags}`,
  isFixed: true,
  text: inspected,
};

export const boxed: Kind = {
  name: 'boxed primitive',
  holds: 'state',
  is: isBoxedPrimitive,
  whole: (box) => box.valueOf() as unknown as Whole,
  isFixed: true,
  text: inspected,
};

const ERROR_PARTS: Key[] = ['name', 'message', 'errors', 'cause'];

export const error: Kind = {
  name: 'Error',
  holds: 'state',
  is: (value) => isNativeError(value) || value instanceof Error,
  // Reading its `stack` would format it.
  ownKeys: (value) => where(ownKeys(value), (key) => key !== 'stack' && !ERROR_PARTS.includes(key)),
  parts: (value) =>
    ERROR_PARTS.filter((key) => key in value).map((key) => [key, partOf(value, key)]),
  optional: ['cause'],
  text(value, { name, print, partsExcept }) {
    const message = partOf(value, 'message');
    const head = `${name}(${typeof message === 'string' && message ? print(message) : ''})`;
    const isRenamed = Object.hasOwn(value, 'name') && memberOf(value, 'name') !== name;
    return `${head} ${partsExcept(isRenamed ? ['message'] : ['message', 'name'])}`.trimEnd();
  },
};

export const callable: Kind = {
  name: 'function',
  holds: 'identity',
  is: (value) => typeof value === 'function',
  ownKeys: Object.keys,
  text: (value, { name }) => `[${isClass(value) ? 'class' : 'Function'} ${name}]`,
};

/** Looking would use it up. */
export const iterator: Kind = {
  name: 'iterator',
  holds: 'identity',
  is: (value) =>
    typeof memberOf(value, 'next') === 'function' &&
    findProperty(value, Symbol.iterator) !== undefined,
};

export const weakCollection: Kind = {
  name: 'weak collection',
  holds: 'identity',
  is: (value) => isWeakMap(value) || isWeakSet(value),
};

export const promise: Kind = {
  name: 'Promise',
  holds: 'nothing',
  is: isPromise,
  text: () => 'Promise',
  wraps: 'never',
};

export const namespace: Kind = {
  name: 'module namespace',
  holds: 'nothing',
  is: isNamespace,
  text: () => '[Module]',
  refusesAccessors: () => 'a module namespace',
};

/** Its methods give new values, and its text is all that it holds. */
export const temporal: Kind<{ toString(): string }> = {
  name: 'Temporal',
  holds: 'value',
  is: (value) => /^Temporal\.\w+$/.test(String(memberOf(value, Symbol.toStringTag))),
  whole: (value) => value.toString(),
};
