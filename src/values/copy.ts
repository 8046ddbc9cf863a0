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
import { isObject, isRevoked } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { contentsOf, contentsWithin, MISSING, type Contents } from './contents.js';
import { isCurrent, isPrivateKey, lookAlike } from './look-alike.js';
import { liveValue, Origin } from './origin.js';
import { changeableKindOf, literalKindOf } from './table.js';

/** The most values that one event copies. */
export const VALUE_LIMIT = 1000;
/** Private fields are slow to read. */
const COST_OF_PRIVATE = 50;

interface Unfilled {
  copy: object;
  contents: Contents;
  items?: Item[] | undefined;
}

/** Keeps circles and shared objects as they are. It works from a list, so depth is no limit. */
export abstract class Copier {
  // Most events copy one object, and need no map.
  private firstSource: object | undefined = undefined;
  private firstCopy: object | undefined = undefined;
  private copies: Map<object, object> | undefined = undefined;
  private unfilled: Unfilled[] = [];

  /** Gives nothing for an object that is not to be copied. */
  protected abstract read(source: object): Contents | undefined;

  /** What stands for such an object. */
  protected keep(source: object): object {
    return source;
  }

  copy(value: unknown): unknown {
    const copy = this.start(value);
    // It grows meanwhile, and so what lies nearest is read first.
    each(this.unfilled, (next) => this.fill(next));
    // Last, since a form takes the content of what it is given.
    each(this.unfilled, ({ copy, contents: { kind }, items }) => {
      if (items && kind.make) quietly(() => kind.collection?.fill?.(copy, items));
    });
    this.unfilled = [];
    return copy;
  }

  protected forget(): void {
    this.firstSource = this.firstCopy = this.copies = undefined;
  }

  private start(source: unknown): unknown {
    if (typeof source !== 'object' || source === null) return source;
    const known = source === this.firstSource ? this.firstCopy : this.copies?.get(source);
    if (known) return known;
    const contents = this.read(source);
    if (!contents) return this.keep(source);
    const { kind, whole } = contents;
    const literal = kind.holds === 'literal' ? kind.make?.(source, whole) : undefined;
    const copy = literal ?? quietly(() => lookAlike(source, contents));
    new Origin(copy, Origin.of(source));
    if (this.firstCopy) {
      (this.copies ??= new SafeMap()).set(source, copy);
    } else {
      this.firstSource = source;
      this.firstCopy = copy;
    }
    if (whole === undefined || !kind.make) append(this.unfilled, { copy, contents });
    return copy;
  }

  private fill(next: Unfilled): void {
    const { copy, contents } = next;
    const { kind, keys, values, hidden, items } = contents;
    const isLiteral = kind.holds === 'literal';
    const copies: unknown[] = [];
    each(keys, (key, i) => {
      const held = values[i];
      const value = isAccessor(held) ? held : this.start(held);
      if (!isLiteral) append(copies, value);
      if (held === MISSING || (!isLiteral && isPrivateKey(key))) return;
      // An assignment is much faster, and only plain data is known to have no setters.
      const isAssignable = isLiteral && key !== '__proto__' && !hidden;
      if (isAccessor(held)) define(copy, key, held.descriptor, hidden);
      else if (isAssignable) (copy as Record<Key, unknown>)[key] = value;
      else define(copy, key, plainProperty(value), hidden);
    });
    if (isLiteral && !items) return;
    quietly(() => {
      next.items = items && [...items].map(([key, item]) => [this.start(key), this.start(item)]);
      if (isLiteral) return;
      shared.lookAlikes.set(copy, {
        ...contents,
        values: copies,
        items: next.items && new Map(next.items),
      });
    });
  }
}

function define(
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

/** Copies the plain data of one event, and with `keepsAll` whatever else holds content. */
export class Snapshot extends Copier {
  private budget = VALUE_LIMIT;
  /** Whether it made copies that users must not be handed. */
  hasLookAlikes = false;
  /** Whether it kept something by reference for want of room. */
  isPartial = false;

  constructor(private keepsAll = false) {
    super();
  }

  /** For a result, which may be an argument that has changed since it was copied. */
  copyResult(value: unknown): unknown {
    this.forget();
    this.keepsAll = false;
    return this.copy(value);
  }

  protected read(source: object): Contents | undefined {
    const literal = literalKindOf(source);
    const kind = literal ?? (this.keepsAll && quietly(() => changeableKindOf(source)));
    if (!kind) return undefined;
    const read = (): Contents | undefined => contentsWithin(source, this.budget, kind);
    const contents = literal && !kind.collection ? read() : quietly(read);
    this.isPartial ||= !contents;
    if (contents?.kind.name !== kind.name) return undefined;
    this.budget -= contents.size;
    if (literal) return contents;
    this.hasLookAlikes = true;
    if (quietly(() => contents.keys.some(isPrivateKey))) this.budget -= COST_OF_PRIVATE;
    return contents;
  }
}

export function isLookAlike(value: unknown): boolean {
  return (
    isObject(value) &&
    liveValue(value) !== value &&
    (shared.lookAlikes.has(value) || !literalKindOf(value))
  );
}

/** The object that was passed. A draft is of no use once its reducer has ended, and its copy is. */
export function givenValue<T>(value: T): T {
  const live = liveValue(value);
  return isRevoked(live) ? value : live;
}

class HandingOut extends Copier {
  protected read(copy: object): Contents | undefined {
    const isKept = liveValue(copy) === copy || (isLookAlike(copy) && givenValue(copy) !== copy);
    return isKept ? undefined : contentsOf(copy);
  }

  protected override keep(copy: object): object {
    return liveValue(copy);
  }
}

/** What users get of what an event kept: copies of plain data, and all else itself. */
export function handedOut(values: readonly unknown[]): unknown[] {
  const copier = new HandingOut();
  return quietly(() => values.map((value) => copier.copy(value)));
}

/** What a matcher is given: the real objects, unless they have changed since the event. */
export function forUsersCode(value: unknown): unknown {
  if (!isObject(value) || liveValue(value) === value || !isCurrent(value)) return value;
  return handedOut([value])[0];
}
