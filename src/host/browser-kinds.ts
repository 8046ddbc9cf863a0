/** Tells kinds of value by calling a built-in that refuses any other. */
import type { Kinds } from './interface.js';

const RealProxy = globalThis.Proxy;
const proxies = new WeakSet<object>();

/** Nothing in a browser tells a Proxy from its target, so the build puts this in the place of ours. */
export const Proxy = function (target: object, handler: object): object {
  const proxy = new RealProxy(target, handler);
  proxies.add(proxy);
  return proxy;
};

const { apply } = Reflect;
const tagOf = Function.prototype.call.bind(Object.prototype.toString) as (value: unknown) => string;
const mayHaveSlots = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !proxies.has(value);

/** Throwing is slow, so only what inherits from the type is tried. */
function brand<T>(type: { prototype: object }, key: string): (value: unknown) => value is T {
  const descriptor = Reflect.getOwnPropertyDescriptor(type.prototype, key);
  const probe = (descriptor?.get ?? descriptor?.value) as () => unknown;
  const inherits = Object.prototype.isPrototypeOf.bind(type.prototype);
  return (value): value is T => {
    if (!mayHaveSlots(value)) return false;
    try {
      if (!inherits(value)) return false;
      apply(probe, value, []);
      return true;
    } catch {
      return false;
    }
  };
}

const tagged =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    mayHaveSlots(value) && pattern.test(tagOf(value));
const [RealPromise, RealError] = [Promise, Error];

export const kinds: Kinds = {
  isAnyArrayBuffer: brand<ArrayBuffer>(ArrayBuffer, 'byteLength'),
  isBoxedPrimitive: tagged(/^\[object (Number|String|Boolean|BigInt|Symbol)\]$/),
  isDataView: brand<DataView>(DataView, 'buffer'),
  isDate: brand<Date>(Date, 'getTime'),
  isGeneratorObject: tagged(/Generator\]$/),
  isMap: brand<Map<unknown, unknown>>(Map, 'size'),
  isNativeError: (value): value is Error => mayHaveSlots(value) && value instanceof RealError,
  isPromise: (value): value is Promise<unknown> =>
    mayHaveSlots(value) && value instanceof RealPromise,
  isProxy: (value) => proxies.has(value as object),
  isRegExp: brand<RegExp>(RegExp, 'source'),
  isSet: brand<Set<unknown>>(Set, 'size'),
  isTypedArray: (value) => ArrayBuffer.isView(value) && !(value instanceof DataView),
  isWeakMap: brand(WeakMap, 'has'),
  isWeakSet: brand(WeakSet, 'has'),
};
