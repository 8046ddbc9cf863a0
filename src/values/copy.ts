/** Copies of values: as they are at an event, or as they were when their contents were read. */
import { isAccessor } from '../kinds/accessor.js';
import type { Item, Kind } from '../kinds/kind.js';
import { append, defineProperty, plainProperty, SafeMap, type Key } from '../runtime/builtins.js';
import { isObject, isRevoked } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { contentsOf, contentsWithin, MISSING, type Contents } from './contents.js';
import { isCurrent, isPrivateKey, lookAlike } from './look-alike.js';
import { liveValue, Origin } from './origin.js';
import { changeableKindOf, kindOf, literalKindOf } from './table.js';

/** The most values that one event copies. */
export const VALUE_LIMIT = 1000;
/** Private fields are slow to read. */
const COST_OF_PRIVATE = 10;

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
  private unfilled: Unfilled[] | undefined = undefined;

  /** Gives nothing for an object that is not to be copied. */
  protected abstract read(source: object): Contents | undefined;

  /** What stands for such an object. */
  protected keep(source: object): object {
    return source;
  }

  copy(value: unknown): unknown {
    const copy = this.start(value);
    const { unfilled } = this;
    if (!unfilled) return copy;
    // It grows meanwhile, and so what lies nearest is read first.
    for (let i = 0; i < unfilled.length; i++) this.fill(unfilled[i] as Unfilled);
    // Last, since a form takes the content of what it is given.
    for (let i = 0; i < unfilled.length; i++) {
      const { copy, contents, items } = unfilled[i] as Unfilled;
      if (items && contents.kind.make) quietly(() => contents.kind.collection?.fill?.(copy, items));
    }
    this.unfilled = undefined;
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
    if (whole !== undefined && kind.make) return copy;
    if (this.unfilled) append(this.unfilled, { copy, contents });
    else this.unfilled = [{ copy, contents }];
    return copy;
  }

  private fill(next: Unfilled): void {
    const { copy, contents } = next;
    const { kind, keys, values, hidden, items } = contents;
    if (kind.holds !== 'literal' || items || hidden) return quietly(() => this.fillSlowly(next));
    // Every call with plain data comes here. An assignment is much faster than a definition.
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as Key;
      const held = values[i];
      if (isAccessor(held)) defineProperty(copy, key, held.descriptor);
      else if (key === '__proto__') defineProperty(copy, key, plainProperty(this.start(held)));
      else if (held !== MISSING) (copy as Record<Key, unknown>)[key] = this.start(held);
    }
  }

  private fillSlowly(next: Unfilled): void {
    const { copy, contents } = next;
    const { kind, keys, hidden, items } = contents;
    const isLiteral = kind.holds === 'literal';
    const values = contents.values.map((held) => (isAccessor(held) ? held : this.start(held)));
    keys.forEach((key, i) => {
      const value = values[i];
      if (value === MISSING || (!isLiteral && isPrivateKey(key))) return;
      const given = isAccessor(value) ? value.descriptor : plainProperty(value);
      // An array's length can be given a value, and no more.
      if (!defineProperty(copy, key, { ...given, enumerable: !hidden?.includes(key) }))
        defineProperty(copy, key, { value });
    });
    next.items = items && [...items].map(([key, item]) => [this.start(key), this.start(item)]);
    if (isLiteral) return;
    shared.lookAlikes.set(copy, { ...contents, values, items: next.items && new Map(next.items) });
  }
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
    if (literal && !literal.collection) return this.take(source, literal);
    if (!literal && !this.keepsAll) return undefined;
    return quietly(() => {
      const kind = literal ?? changeableKindOf(source);
      const contents = kind && this.take(source, kind);
      if (!contents || literal) return contents;
      this.hasLookAlikes = true;
      if (contents.keys.some(isPrivateKey)) this.budget -= COST_OF_PRIVATE;
      return contents;
    });
  }

  private take(source: object, kind: Kind): Contents | undefined {
    const contents = contentsWithin(source, this.budget, kind);
    this.isPartial ||= !contents;
    if (contents?.kind !== kind) return undefined;
    this.budget -= contents.size;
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
  if (live === value || !isObject(live)) return live;
  return isRevoked(live) || kindOf(value as object).isSpent?.(live) ? value : live;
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
