import { host } from '../../host/index.js';
import { pathText } from '../../print/event.js';
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import {
  apply,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isProxy,
  ownKeys,
  plainProperty,
  type Key,
} from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { findProperty, nameOf } from '../../runtime/kinds.js';
import { memberPath } from '../../runtime/member-path.js';
import { runner } from '../../runtime/runner.js';
import { keepOrder } from './key-order.js';
import { ABSENT, type OpenPlace, type Place, type StackedPatch } from './patch-stack.js';

export function ownerName(owner: object): string {
  if (owner === globalThis) return 'globalThis';
  if (owner === host.env) return 'process.env';
  const isPrototype = typeof describeOwn(owner, 'constructor')?.value === 'function';
  return doubleOf(owner)?.subject.path ?? `${nameOf(owner)}${isPrototype ? '.prototype' : ''}`;
}

/** Under an in-place spy the property lives in the spy's backing object. */
export function holderOf(owner: object, key: Key): object {
  const inPlace = doubleOf(owner)?.inPlace;
  return inPlace?.holds(key) ? inPlace.backing : owner;
}

/** A patch of a spy's property is a patch of the real object's. */
export function propertyPlace(given: object, key: Key): Place {
  const owner = unwrapSpy(given) as object;
  const label = pathText({ path: memberPath(ownerName(owner), key) });
  return { owner, key, label, open: () => new OpenProperty(owner, key, label) };
}

class OpenProperty implements OpenPlace {
  readonly isGetter: boolean;
  private readonly saved: PropertyDescriptor | undefined;
  private readonly enumerable: boolean;
  private readonly length: number | undefined;
  private written: PropertyDescriptor | undefined;
  private watchAgain: (() => void) | undefined;
  private reorder: (() => void) | undefined;

  constructor(
    private readonly owner: object,
    private readonly key: Key,
    private readonly label: string,
  ) {
    this.saved = describeOwn(this.holder, key);
    const seen = findProperty(this.holder, key)?.descriptor;
    this.isGetter = seen?.get !== undefined;
    this.enumerable = seen?.enumerable ?? true;
    this.length = Array.isArray(owner) ? owner.length : undefined;
  }

  private get holder(): object {
    return holderOf(this.owner, this.key);
  }

  original(receiver: unknown = this.owner): unknown {
    const { saved } = this;
    if (saved) return saved.get ? apply(saved.get, receiver, []) : saved.value;
    const prototype = getPrototypeOf(this.owner);
    return prototype ? getProperty(prototype, this.key, receiver) : undefined;
  }

  write(value: unknown): void {
    const isEnv = this.owner === host.env;
    if (value === ABSENT || (isEnv && value === undefined)) return this.remove();
    const { saved, enumerable } = this;
    if (saved?.configurable === false && !saved.writable) this.refuse();
    if (saved?.set && hasOwn(this.owner, 'constructor')) {
      // As data, it would let an instance's assignment make an own key that outlives the patch.
      const patch = { value };
      return void (this.writeVarying(() => patch) || this.refuse());
    }
    const writable = saved?.writable ?? true;
    const stored = isEnv ? `${value as string}` : value;
    const configurable = saved?.configurable ?? true;
    const done = this.define({ value: stored, writable, enumerable, configurable });
    // A proxy or a typed array may accept the write and keep something else.
    if (!done || !Object.is(getProperty(this.holder, this.key), stored)) this.refuse();
  }

  writeVarying(seen: () => Pick<StackedPatch, 'value'> | undefined): boolean {
    const { owner, key, saved } = this;
    // Mocks keep a copy of their values for each lifetime already.
    if (doubleOf(owner)?.kind === 'mock')
      return (this.write(seen()?.value ?? this.original()), true);
    if (owner === host.env || saved?.configurable === false) return false;
    const original = this.original.bind(this);
    const assignOriginal = (value: unknown): void => {
      if (saved?.set) apply(saved.set, owner, [value]);
      else if (saved?.writable) saved.value = value;
    };
    return this.define({
      configurable: true,
      enumerable: this.enumerable,
      get(this: unknown): unknown {
        const patch = seen();
        return patch ? patch.value : original(this);
      },
      set(this: object, value: unknown): void {
        const patch = seen();
        if (this !== owner && !saved?.set) defineProperty(this, key, plainProperty(value));
        else if (patch) patch.value = value;
        else assignOriginal(value);
      },
    });
  }

  restore(): void {
    const { saved, owner, key } = this;
    if (this.holdsPatch() || !runner.fakeRestores(owner, key, saved?.value, this.written?.value)) {
      const done = saved ? this.define(saved) : deleteProperty(this.holder, key);
      if (!done) {
        throw new PatchError(
          `Could not restore ${this.label}: its owner was frozen or sealed while it was patched. ` +
            `Stop the patch before freezing, or patch a copy.`,
        );
      }
    }
    if (!saved) this.takeOffProxy();
    const array = owner as unknown[];
    if (!saved && this.length !== undefined) {
      while (array.length > this.length && !hasOwn(array, array.length - 1)) array.length--;
    }
    this.reorder?.();
    this.watchAgain?.();
  }

  private holdsPatch(): boolean {
    const now = describeOwn(this.holder, this.key);
    return now?.value === this.written?.value && now?.get === this.written?.get;
  }

  /** happy-dom's `localStorage` takes a definition that it does not list, and cannot delete. */
  private takeOffProxy(): void {
    const { owner, key, written } = this;
    if (!isProxy(owner) || !written || getProperty(owner, key) !== written.value) return;
    const value = this.original();
    if (value !== written.value) defineProperty(owner, key, { ...written, value });
  }

  private define(descriptor: PropertyDescriptor): boolean {
    this.written = descriptor;
    return defineProperty(this.holder, this.key, descriptor);
  }

  private remove(): void {
    const { owner, key } = this;
    this.watchAgain ??= doubleOf(owner)?.inPlace?.release(key);
    if (this.saved && owner !== host.env) {
      this.reorder ??= keepOrder(
        owner,
        key,
        () => ownKeys(owner),
        (other) => {
          const descriptor = describeOwn(owner, other)!;
          if (Object.isExtensible(owner) && deleteProperty(owner, other)) {
            defineProperty(owner, other, descriptor);
          }
        },
      );
    }
    // What is deleted from an object that is not extensible can never be put back.
    if (!Object.isExtensible(owner) || !deleteProperty(owner, key)) this.refuse();
  }

  private refuse(): never {
    const { owner, saved } = this;
    let why = 'its owner did not take the value';
    if (Object.isFrozen(owner)) why = 'its owner is frozen';
    else if (!Object.isExtensible(owner)) why = 'its owner is sealed or not extensible';
    else if (saved?.configurable === false) why = 'the property is not configurable';
    throw new PatchError(
      `Cannot patch ${this.label}: ${why}. Replace the owner as a whole with patch(owner, copy), ` +
        `or hand the code a mock.like(owner).`,
    );
  }
}
