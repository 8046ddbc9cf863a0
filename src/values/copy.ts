import {
  create,
  defineProperty,
  getPrototypeOf,
  hasOwn,
  isArray,
  isDate,
  isMap,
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
  uncurry,
  type Key,
} from '../runtime/builtins.js';
import { isDirectInstance, isPlainObject } from '../runtime/objects.js';
import { shared } from '../runtime/state.js';
import { describeBehindSpy } from '../record/doubles.js';

/** The most values that one event copies. It bounds the depth of the recursion too. */
const VALUE_LIMIT = 1000;

type AnyMap = Map<unknown, unknown>;
type AnySet = Set<unknown>;
const RealMap = Map;
const RealSet = Set;
// Fake timers subclass `Date`, and may be on before megaspy loads.
const RealDate = new Date(0).constructor as DateConstructor;
const mapSet = uncurry((Map.prototype as AnyMap).set);
const setAdd = uncurry((Set.prototype as AnySet).add);

/** Links a copy to its source by a private field: invisible, and far cheaper than a WeakMap entry. */
const Origin = shared('Origin', () => {
  class Adopt {
    constructor(copy: object) {
      return copy;
    }
  }
  return class extends Adopt {
    readonly #source: object;
    constructor(copy: object, source: object) {
      super(copy);
      this.#source = source;
    }
    static of(value: object): object {
      return #source in value ? value.#source : value;
    }
  };
});

/** The live object that a recorded value was copied from; any other value as it is. */
export function liveValue(value: unknown): unknown {
  return typeof value === 'object' && value !== null ? Origin.of(value) : value;
}

/** Objects found too wide to copy, each with its last key: counting a million keys again is slow. */
const tooWide = new SafeWeakMap<object, Key>();

/** Copies the plain data of one event, with no getter run. All else is kept by reference. */
export class Snapshot {
  private budget = VALUE_LIMIT;
  // Most events copy one container, and need no map.
  private firstCopy: object | undefined = undefined;
  private copies: Map<object, object> | undefined = undefined;

  copy(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (this.firstCopy && Origin.of(this.firstCopy) === value) return this.firstCopy;
    const done = this.copies?.get(value);
    if (done) return done;
    if (isProxy(value)) return value;
    if (isArray(value)) return this.copyArray(value);
    if (isPlainObject(value)) return this.copyObject(value);
    if (isDate(value)) return this.copyDate(value);
    if (!isDirectInstance(value)) return value;
    if (isMap(value)) return this.copyMap(value);
    return isSet(value) ? this.copySet(value) : value;
  }

  /** For a result, which may be an argument that has changed since it was copied. */
  copyAfresh(value: unknown): unknown {
    this.firstCopy = this.copies = undefined;
    return this.copy(value);
  }

  private afford(count: number): boolean {
    if (count > this.budget) return false;
    this.budget -= count;
    return true;
  }

  private begin<T extends object>(source: object, copy: T): T {
    new Origin(copy, source);
    if (this.firstCopy) (this.copies ??= new SafeMap()).set(source, copy);
    else this.firstCopy = copy;
    return copy;
  }

  private copyArray(source: unknown[]): object {
    if (!isDirectInstance(source) || source.length > this.budget) return source;
    const keys = ownKeys(source);
    if (!this.afford(keys.length - 1)) return source;
    return this.fill(source, this.begin(source, []), keys);
  }

  private copyObject(source: object): object {
    const lastKey = tooWide.get(source);
    if (lastKey !== undefined && hasOwn(source, lastKey)) return source;
    const keys = ownKeys(source);
    if (keys.length > VALUE_LIMIT) tooWide.set(source, keys[keys.length - 1]!);
    if (!this.afford(keys.length)) return source;
    const prototype = getPrototypeOf(source);
    const copy = prototype === Object.prototype ? {} : (create(prototype) as object);
    return this.fill(source, this.begin(source, copy), keys);
  }

  private copyDate(source: Date): object {
    if (!isDirectInstance(source) && getPrototypeOf(source) !== Date.prototype) return source;
    return this.begin(source, new RealDate(timeOf(source)));
  }

  private copyMap(source: AnyMap): object {
    if (!this.afford(mapSize(source))) return source;
    const copy = this.begin(source, new RealMap());
    mapForEach(source, (value, key) => mapSet(copy, this.copy(key), this.copy(value)));
    return this.fill(source, copy, ownKeys(source));
  }

  private copySet(source: AnySet): object {
    if (!this.afford(setSize(source))) return source;
    const copy = this.begin(source, new RealSet());
    setForEach(source, (value) => setAdd(copy, this.copy(value)));
    return this.fill(source, copy, ownKeys(source));
  }

  private fill(source: object, copy: object, keys: Key[]): object {
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      const descriptor = describeBehindSpy(source, key);
      if (!descriptor) continue;
      const isData = 'value' in descriptor;
      if (isData) descriptor.value = this.copy(descriptor.value);
      const assignable = descriptor.enumerable
        ? key !== '__proto__'
        : key === 'length' && isArray(copy);
      if (isData && assignable) (copy as Record<Key, unknown>)[key] = descriptor.value;
      else defineProperty(copy, key, descriptor);
    }
    return copy;
  }
}
