/** The language's own objects, other than containers. */
import {
  enumerableKeys,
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
  RealDate,
  setPrototypeOf,
  timeOfDate,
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
import { quietly } from '../runtime/quiet.js';
import { partOf } from './accessor.js';
import { keySet, type Kind, type Printing, type Whole } from './kind.js';
import { ask } from './written.js';

const inspected = (_: object, printing: Printing): string => printing.inspected();

const DATE_SETTERS = 'FullYear Month Date Hours Minutes Seconds Milliseconds'.replace(
  /\w+/g,
  'set$& setUTC$&',
);

export const date: Kind<Date> = {
  name: 'Date',
  holds: 'literal',
  wraps: 'lent',
  is: (value) =>
    isDate(value) && (isDirectInstance(value) || getPrototypeOf(value) === Date.prototype),
  whole: timeOfDate,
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
  wraps: 'lent',
  is: isAnyArrayBuffer,
  // Quietly, since the getters of one that is lent record.
  whole: (data) => quietly(() => bytesOf(data)),
  width: (data) => 1 + Math.floor(quietly(() => data.byteLength) / BYTES_PER_VALUE),
  make: (_, bytes) => bufferOf(bytes),
  text: inspected,
};

export const dataView: Kind<DataView> = {
  ...arrayBuffer,
  name: 'DataView',
  is: isDataView,
  mutators: keySet(
    'Int8 Uint8 Int16 Uint16 Int32 Uint32 BigInt64 BigUint64 Float16 Float32 Float64'.replace(
      /\w+/g,
      'set$&',
    ),
  ),
  make: (_, bytes) => new DataView(bufferOf(bytes)),
  text: ({ buffer, byteOffset, byteLength }, { print }) =>
    `DataView(${print(new Uint8Array(buffer, byteOffset, byteLength))})`,
};

const BUFFER_WRITERS = `write writeInt8 writeUInt8 writeUint8 swap16 swap32 swap64 ${'Int Int16 Int32 UInt UInt16 UInt32 Uint Uint16 Uint32 BigInt64 BigUInt64 BigUint64 Float Double'.replace(
  /\w+/g,
  'write$&BE write$&LE',
)}`;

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
  mutators: keySet(`set sort reverse fill copyWithin ${BUFFER_WRITERS}`),
};

export const regExp: Kind<RegExp> = {
  name: 'RegExp',
  holds: 'state',
  wraps: 'lent',
  is: isRegExp,
  // A global pattern remembers its `lastIndex` from test to test.
  ownKeys,
  whole: (pattern) => quietly(() => `${pattern.source}/${pattern.flags}`),
  isFixed: true,
  text: inspected,
};

export const boxed: Kind = {
  name: 'boxed primitive',
  holds: 'state',
  wraps: 'lent',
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
  showsPrivate: true,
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
  ownKeys: enumerableKeys,
  showsPrivate: true,
  text: (value, { name }) => `[${isClass(value) ? 'class' : 'Function'} ${name}]`,
};

/** Looking would use it up. */
export const iterator: Kind = {
  name: 'iterator',
  holds: 'identity',
  is: (value) =>
    typeof memberOf(value, 'next') === 'function' &&
    findProperty(value, Symbol.iterator) !== undefined,
  showsPrivate: true,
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
export const temporal: Kind = {
  name: 'Temporal',
  holds: 'value',
  is: (value) => /^Temporal\.(?!Now)\w+$/.test(String(memberOf(value, Symbol.toStringTag))),
  whole: (value) => ask(value, 'toString') as string,
  isFixed: true,
  // Its methods know their arguments by slots, which a Proxy lacks.
  wraps: 'never',
};
