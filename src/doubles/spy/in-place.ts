import { tapCell, type Cell } from '../../kinds/cells.js';
import { domNode, jsdomInner, storage } from '../../kinds/dom.js';
import type { Kind } from '../../kinds/kind.js';
import { LIBRARIES } from '../../libraries/index.js';
import { type InPlace } from '../../record/doubles.js';
import { patchAt } from '../../record/seen-patches.js';
import type { Subject } from '../../record/log.js';
import { begin, recordValue } from '../../events/recorder.js';
import {
  apply,
  create,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isProxy,
  ownKeys,
  plainProperty,
  SafeMap,
  setProperty,
  type Key,
} from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { allKeys, findProperty, isUniversal } from '../../runtime/objects.js';
import {
  prototypeAbove,
  realPrototypeOf,
  usePrototypeAbove,
} from '../../runtime/prototype-above.js';
import { keyText } from '../../runtime/text.js';
import { kindOf } from '../../values/table.js';
import { SpyDouble, type Wrappers } from './spy-double.js';

const FUNCTION_KEYS = new Set<Key>(['name', 'length', 'prototype', 'arguments', 'caller']);

/** What says which kind of object it is must stay data. */
function isBrand(key: Key): boolean {
  if (typeof key === 'symbol') return key === Symbol.toStringTag;
  return LIBRARIES.some(({ brands }) => brands?.test(key));
}

function keysToInstrument(target: object): Key[] {
  const { internals } = kindOf(target);
  const keys = allKeys(target).filter((key) => !isBrand(key) && !internals?.test(String(key)));
  if (typeof target === 'function') return keys.filter((key) => !FUNCTION_KEYS.has(key));
  if (!jsdomInner(target) && !domNode.is(target) && !storage.is(target)) return keys;
  // A DOM keeps its own workings under symbols, and a storage's own keys are its entries.
  const members = storage.is(target) ? allKeys(realPrototypeOf(target) ?? {}) : keys;
  return members.filter((key) => typeof key === 'string');
}

/** A spy that is the real object: accessors on it record, and forward to a backing object. */
export class InPlaceDouble extends SpyDouble implements InPlace {
  readonly inPlace: InPlace = this;
  readonly backing: object;
  /** Each instrumented key, with the getter that we put there. */
  private readonly getters = new SafeMap<Key, () => unknown>();
  /** Keys whose value lies in a reactive cell, each with the way to stop watching that. */
  private readonly cells = new SafeMap<Key, () => void>();
  /** What takes the accessors. A storage would take them for entries. */
  private readonly home: object;
  private leaveHome: (() => void) | undefined;
  private keysAtStart: Key[] = [];
  /** Nested and concurrent tests may all be watching one object. */
  private watchers = 0;

  constructor(subject: Subject, target: object, wrappers: Wrappers | undefined) {
    super(subject, target, wrappers, undefined, true);
    this.backing = create(realPrototypeOf(target)) as object;
    this.home = storage.is(target) ? prototypeAbove(target) : target;
  }

  get nested(): Wrappers | undefined {
    return this.wrappers;
  }

  get active(): boolean {
    return this.watchers > 0;
  }

  /** Returns the way to stop. */
  start(): () => void {
    if (this.watchers++ === 0) {
      this.keysAtStart = ownKeys(this.target);
      if (this.home !== this.target) this.leaveHome = usePrototypeAbove(this.target);
      const kind = kindOf(this.target);
      for (const key of keysToInstrument(this.target)) this.instrument(key, kind);
    }
    return () => {
      if (--this.watchers > 0) return;
      this.cells.forEach((stop) => stop());
      const stuck = [...this.getters.keys()].filter((key) => !this.restore(key));
      this.leaveHome?.();
      if (stuck.length === 0) return;
      throw new PatchError(
        `Could not take the in-place spy off ${this.subject.path}: it was frozen or sealed ` +
          `meanwhile, so ${stuck.map(keyText).join(', ')} stay as accessors.`,
      );
    };
  }

  covers(key: Key): boolean {
    if (this.cells.has(key)) return true;
    // A key that the program deletes takes our accessor with it.
    return this.active ? this.holds(key) : this.getters.has(key);
  }

  holds(key: Key): boolean {
    return this.getters.has(key) && describeOwn(this.home, key)?.get === this.getters.get(key);
  }

  unseen(): ReturnType<InPlace['unseen']> {
    const { target, backing, keysAtStart } = this;
    const found: ReturnType<InPlace['unseen']> = [];
    const isOurs = (key: Key): boolean =>
      this.holds(key) || patchAt({ owner: target, key }) !== undefined;
    for (const key of this.active ? new Set([...keysAtStart, ...ownKeys(target)]) : []) {
      const now = describeOwn(target, key);
      if (isOurs(key) || (now && keysAtStart.includes(key) && !this.getters.has(key))) continue;
      found.push({ kind: now ? 'set' : 'delete', key, value: now?.value });
    }
    const prototype = realPrototypeOf(target);
    if (prototype !== getPrototypeOf(backing))
      found.push({ kind: 'set', key: '__proto__', value: prototype });
    return found;
  }

  release(key: Key): () => void {
    const wasWatched = this.holds(key);
    this.restore(key);
    return () => {
      if (wasWatched && this.active) this.instrument(key, kindOf(this.target));
    };
  }

  private instrument(key: Key, kind: Kind): void {
    const own = describeOwn(this.home, key);
    const cell = kind.cellAt?.(this.target, key);
    if (cell) this.cells.set(key, this.watchCell(key, cell));
    if (cell ?? kind.watches?.(this.target, key) === false) return;
    const found = findProperty(this.home, key)?.descriptor;
    if (!found) return;
    const readOnly = 'value' in found ? !found.writable : !found.set;
    const accessors = this.accessors(key);
    const installed = defineProperty(this.home, key, {
      configurable: true,
      enumerable: own?.enumerable ?? false,
      get: accessors.get,
      set: readOnly ? undefined : accessors.set,
    });
    // An array's length and a typed array's items cannot become accessors.
    if (!installed) return;
    this.getters.set(key, accessors.get);
    if (own) defineProperty(this.backing, key, own);
  }

  private watchCell(key: Key, cell: Cell): () => void {
    const get = (load: () => unknown): unknown => {
      if (!this.recording) return load();
      const entry = begin('get', this.subject, key, get);
      const value = this.perform(entry, load);
      recordValue(entry, value);
      return this.present(key, value);
    };
    const set = (value: unknown, store: (value: unknown) => void): void => {
      const save = (): boolean => {
        store(this.accept(value));
        return true;
      };
      if (this.recording) this.write(begin('set', this.subject, key, set), value, save);
      else save();
    };
    return tapCell(cell, { get, set });
  }

  private accessors(key: Key): { get(): unknown; set(value: unknown): void } {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- An accessor has its own `this`.
    const double = this;
    return {
      get: function get(this: unknown): unknown {
        // Behind a proxy, a read on the raw object is the proxy's own look before a write.
        const isProxysOwn = this !== double.target && isProxy(double.target);
        if (!double.recording || !double.active || isProxysOwn) return double.load(key, this);
        return double.read(begin('get', double.subject, key, get), double.backing, this);
      },
      set: function set(this: unknown, value: unknown): void {
        if (!double.recording || this !== double.target) double.store(key, value, this);
        else double.write(begin('set', double.subject, key, set), value);
      },
    };
  }

  /** Puts back what the key would be with no spy: what was written meanwhile stays. */
  private restore(key: Key): boolean {
    const descriptor = describeOwn(this.backing, key);
    let restored = true;
    if (!this.holds(key)) this.getters.delete(key);
    else if (descriptor) restored = defineProperty(this.home, key, descriptor);
    else restored = deleteProperty(this.home, key);
    if (restored) deleteProperty(this.backing, key);
    return restored;
  }

  protected override load(key: Key, receiver: unknown): unknown {
    const value: unknown = getProperty(this.backing, key, receiver);
    if (!this.wrappers || typeof value !== 'object' || !isProxy(this.target))
      return this.present(key, value);
    // The proxy may hand out a view of what is stored, and it is that which the program uses.
    const shown: unknown = kindOf(this.target).describe?.(this.target, key)?.value;
    this.present(key, shown ?? value);
    return value;
  }

  protected override store(key: Key, given: unknown, receiver: unknown): boolean {
    const value = this.accept(given, key);
    const found = findProperty(this.backing, key);
    if (found?.descriptor.set && !isUniversal(found.holder)) {
      apply(found.descriptor.set, receiver, [value]);
      return true;
    }
    if (receiver !== this.target)
      return defineProperty(receiver as object, key, plainProperty(value));
    // Assigning over an inherited member makes an own, enumerable one.
    if (!hasOwn(this.backing, key)) defineProperty(this.home, key, { enumerable: true });
    return setProperty(this.backing, key, value);
  }

  protected override properties(): object {
    return this.backing;
  }
}
