/**
 * Native code looks for a date's time or a buffer's bytes in slots that no Proxy has. So a deep spy
 * lends such an object itself. Until the test ends, accessors that are not enumerable stand on it in
 * front of the members that it inherits. Its own properties and its prototype stay as they are, since
 * those are what equality and printing look at.
 */
import { begin } from '../../events/recorder.js';
import { keySet } from '../../kinds/kind.js';
import { encloses, type Lifetime } from '../../lifetime/lifetime.js';
import { doubles, type InPlace } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import {
  apply,
  create,
  defineProperty,
  deleteProperty,
  describeOwn,
  first,
  getProperty,
  getPrototypeOf,
  hasOwn,
  ownKeys,
  SafeMap,
  SafeWeakMap,
  setProperty,
  plainProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { allKeys, findProperty, isObject, memberOf } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { isLendable } from '../../values/table.js';
import { SpyDouble, type Wrappers } from './spy-double.js';

const { isView } = ArrayBuffer;

/** `util.inspect` shows an own property of these names, enumerable or not. */
const PRINTED = keySet('buffer byteLength byteOffset');

/** Each object's serve all its loans, and are harmless if it was frozen before they could be taken off. */
const accessors = new SafeWeakMap<object, Map<Key, PropertyDescriptor>>();

function accessorOf(object: object, key: Key): PropertyDescriptor {
  const byKey = accessors.get(object) ?? new SafeMap<Key, PropertyDescriptor>();
  const known = byKey.get(key);
  if (known) return known;
  function get(this: object | undefined): unknown {
    // `vi.spyOn` calls a getter with no receiver.
    const self = this ?? object;
    const double = borrowerOf(self);
    if (!double) return getProperty(getPrototypeOf(object) ?? {}, key, self);
    return double.read(begin('get', double.subject, key, get), double.backing, self);
  }
  function set(this: object, value: unknown): void {
    const double = borrowerOf(this);
    const isDone = double
      ? double.write(begin('set', double.subject, key, set), value)
      : assign(object, key, value, this);
    if (!isDone) throw new TypeError(`Cannot set property ${String(key)}, which is read-only`);
  }
  const accessor = { configurable: true, enumerable: false, get, set };
  accessors.set(object, byKey.set(key, accessor));
  return accessor;
}

function isWatched(object: object, key: Key): boolean {
  const getter = describeOwn(object, key)?.get;
  return getter !== undefined && getter === accessors.get(object)?.get(key)?.get;
}

/** Assigns as if no accessor of ours stood in the way. */
function assign(object: object, key: Key, value: unknown, receiver = object): boolean {
  const prototype = getPrototypeOf(object) ?? {};
  if (findProperty(prototype, key)?.descriptor.writable)
    return defineProperty(receiver, key, plainProperty(value));
  return setProperty(prototype, key, value, receiver);
}

function borrowerOf(object: object): LentDouble | undefined {
  const double = doubles.get(object);
  return double instanceof LentDouble && double.isListening ? double : undefined;
}

/** Each lent object's loans that have not ended. Several spies may reach one object. */
const loans = new SafeWeakMap<object, { double: LentDouble; lifetime: Lifetime }[]>();

export class LentDouble extends SpyDouble implements InPlace {
  readonly inPlace: InPlace = this;
  readonly isLent = true;
  readonly backing: object;
  /** The keys that have been given an accessor. */
  private keys: Key[] = [];
  private keysAtStart: Key[] = [];
  /** Set while its own method or getter runs, whose use of its other members is none of the program's. */
  private isInside = false;

  constructor(subject: Subject, target: object, wrappers: Wrappers) {
    const earlier = doubles.get(target);
    super(subject, target, wrappers, undefined, true);
    this.backing = create(getPrototypeOf(target)) as object;
    // It is a double only for as long as a loan lasts.
    if (earlier) doubles.set(target, earlier);
    else doubles.delete(target);
  }

  get active(): boolean {
    return doubles.get(this.target) === this;
  }

  get isListening(): boolean {
    return this.recording && !this.isInside;
  }

  /** Its events go to the spy that handed it out last. */
  lend(): void {
    if (!this.recording) return;
    const { target } = this;
    const { log } = this.subject;
    quietly(() => {
      const { lifetime, entries } = log.layer;
      const open = loans.get(target) ?? [];
      if (!open.some((loan) => loan.double === this && encloses(loan.lifetime, lifetime))) {
        loans.set(target, [...open, { double: this, lifetime }]);
        lifetime.undo.push(() => this.takeBack(lifetime));
        this.watch();
      }
      doubles.set(target, this);
      const latest = entries.at(-1);
      if (latest) log.tracker?.lent(target, latest);
    });
  }

  private watch(): void {
    const { target } = this;
    // Some runners compare the symbols that an object has, enumerable or not.
    const inherited = allKeys(this.backing).filter(
      (key) => typeof key === 'string' && !PRINTED.has(key),
    );
    this.keys = inherited.filter((key) =>
      hasOwn(target, key)
        ? isWatched(target, key)
        : defineProperty(target, key, accessorOf(target, key)),
    );
    this.keysAtStart = this.ownKeysNow();
  }

  private takeBack(lifetime: Lifetime): void {
    const { target } = this;
    const left = (loans.get(target) ?? []).filter(
      (loan) => loan.double !== this || loan.lifetime !== lifetime,
    );
    loans.set(target, left);
    const last = left.at(-1);
    if (last) {
      doubles.set(target, last.double);
      return;
    }
    doubles.delete(target);
    // Last first, which lets the engine give the object its old shape back.
    for (const key of [...this.keys].reverse())
      if (isWatched(target, key)) deleteProperty(target, key);
  }

  /** A view's would be as many as its items. */
  private ownKeysNow(): Key[] {
    return isView(this.target) ? [] : ownKeys(this.target);
  }

  covers(key: Key): boolean {
    return this.keys.includes(key);
  }

  holds(key: Key): boolean {
    return isWatched(this.target, key);
  }

  unseen(): ReturnType<InPlace['unseen']> {
    return this.ownKeysNow()
      .filter((key) => typeof key === 'string' && !this.keysAtStart.includes(key))
      .map((key) => ({ kind: 'set', key, value: memberOf(this.target, key) }));
  }

  release(key: Key): () => void {
    const { target } = this;
    const wasWatched = this.holds(key) && deleteProperty(target, key);
    return () => {
      if (wasWatched && doubles.has(target) && !hasOwn(target, key))
        defineProperty(target, key, accessorOf(target, key));
    };
  }

  protected override load(key: Key): unknown {
    const value = this.inside((): unknown => getProperty(this.backing, key, this.target));
    return this.present(key, value);
  }

  /** Whoever holds the real object reads its getters too, and must get no Proxy from them. */
  protected override wrapped(value: unknown, subject: () => Subject): unknown {
    return isObject(value) && isLendable(value) ? super.wrapped(value, subject) : value;
  }

  protected override store(key: Key, value: unknown): boolean {
    return this.inside(() => assign(this.target, key, this.accept(value, key)));
  }

  protected override callMethod(method: Callable, self: unknown, args: unknown[]): unknown {
    // A callback or a listener is the program's code again.
    const callsBack =
      first(args, (arg) => typeof arg === 'function') ?? 'dispatchEvent' in this.backing;
    return callsBack ? apply(method, self, args) : this.inside(() => apply(method, self, args));
  }

  private inside<R>(body: () => R): R {
    const was = this.isInside;
    this.isInside = true;
    try {
      return body();
    } finally {
      this.isInside = was;
    }
  }

  protected override properties(): object {
    return this.backing;
  }
}
