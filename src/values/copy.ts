/** Copies of values: as they are at an event, or as they were when their contents were read. */
import { isAccessor } from '../kinds/accessor.js';
import type { Item } from '../kinds/kind.js';
import {
  append,
  defineProperty,
  each,
  plainProperty,
  SafeMap,
  type Key,
} from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { contentsWithin, MISSING, type Contents } from './contents.js';
import { literalKindOf } from './table.js';

/** The most values that one event copies. */
const VALUE_LIMIT = 1000;

/** Links a copy to its source by a private field: invisible, and far cheaper than a WeakMap entry. */
function originClass(): Origins {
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
}

export interface Origins {
  new (copy: object, source: object): object;
  of(value: object): object;
}

const Origin = (shared.Origin ??= originClass());

/** The live object that a value was copied from; any other value as it is. */
export function liveValue<T>(value: T): T {
  return typeof value === 'object' && value !== null ? (Origin.of(value) as T) : value;
}

/** Keeps circles and shared objects as they are. It works from a list, so depth is no limit. */
export abstract class Copier {
  // Most events copy one object, and need no map.
  private firstCopy: object | undefined = undefined;
  private copies: Map<object, object> | undefined = undefined;
  private unfilled: { copy: object; contents: Contents; items?: Item[] }[] = [];

  /** Gives nothing for an object that is to be kept by reference. */
  protected abstract read(source: object): Contents | undefined;

  copy(value: unknown): unknown {
    const copy = this.start(value);
    // It grows meanwhile, and so what lies nearest is read first.
    each(this.unfilled, (next) => (next.items = this.fill(next.copy, next.contents)));
    // Last, since a form takes the content of what it is given.
    each(this.unfilled, ({ copy, contents, items }) => {
      if (items) quietly(() => contents.kind.collection?.fill(copy, items));
    });
    this.unfilled = [];
    return copy;
  }

  /** For a result, which may be an argument that has changed since it was copied. */
  copyAfresh(value: unknown): unknown {
    this.firstCopy = this.copies = undefined;
    return this.copy(value);
  }

  private start(source: unknown): unknown {
    if (typeof source !== 'object' || source === null) return source;
    if (this.firstCopy && Origin.of(this.firstCopy) === source) return this.firstCopy;
    const known = this.copies?.get(source);
    if (known) return known;
    const contents = this.read(source);
    const copy = contents?.kind.make?.(source, contents.whole);
    if (!contents || !copy) return source;
    new Origin(copy, source);
    if (this.firstCopy) (this.copies ??= new SafeMap()).set(source, copy);
    else this.firstCopy = copy;
    if (contents.whole === undefined) append(this.unfilled, { copy, contents });
    return copy;
  }

  /** Gives it its properties, and returns its items. */
  private fill(copy: object, { kind, keys, values, hidden, items }: Contents): Item[] | undefined {
    each(keys, (key, i) => {
      const held = values[i];
      if (held === MISSING) return;
      // An assignment is much faster, and only plain data is known to have no setters.
      const isAssignable = kind.holds === 'literal' && key !== '__proto__' && !hidden;
      if (isAccessor(held)) this.define(copy, key, held.descriptor, hidden);
      else if (isAssignable) (copy as Record<Key, unknown>)[key] = this.start(held);
      else this.define(copy, key, plainProperty(this.start(held)), hidden);
    });
    if (!items) return undefined;
    return quietly(() => [...items].map(([key, item]) => [this.start(key), this.start(item)]));
  }

  private define(
    copy: object,
    key: Key,
    given: PropertyDescriptor,
    hidden: Contents['hidden'],
  ): void {
    const enumerable = !hidden || !quietly(() => hidden.includes(key));
    // An array's length can be given a value, and no more.
    if (!defineProperty(copy, key, { ...given, enumerable }))
      defineProperty(copy, key, { value: given.value });
  }
}

/** Copies the plain data of one event. All else, and all past the limit, is kept by reference. */
export class Snapshot extends Copier {
  private budget = VALUE_LIMIT;

  protected read(source: object): Contents | undefined {
    const kind = literalKindOf(source);
    if (!kind) return undefined;
    const read = (): Contents | undefined => contentsWithin(source, this.budget, kind);
    const contents = kind.collection ? quietly(read) : read();
    this.budget -= contents?.size ?? 0;
    return contents;
  }
}
