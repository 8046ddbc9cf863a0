import { pathText } from '../../events/text.js';
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import type { StackedPatch } from '../../record/seen-patches.js';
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
import { memberPath } from '../../runtime/member-path.js';
import { findProperty, nameOf, ownNameOf } from '../../runtime/objects.js';
import { runner } from '../../runtime/runner.js';
import { keyText } from '../../runtime/text.js';
import { inStore } from './attribute.js';
import { boundMethod } from './bound-method.js';
import { aboveStorage, behindUnforgeable } from './dom.js';
import { isProcessEnv } from './environment.js';
import { keepOrder } from './key-order.js';
import { observed } from './observed.js';
import {
  forgetProperty,
  watchFakesIn,
  watchProperty,
  type FakeAction,
  type SharedProperty,
} from './other-fakes.js';
import { ABSENT, isGetterPatch, type OpenPlace, type Place } from './patch-stack.js';

export function ownerName(owner: object): string {
  if (owner === globalThis) return 'globalThis';
  if (isProcessEnv(owner)) return 'process.env';
  const isPrototype = typeof describeOwn(owner, 'constructor')?.value === 'function';
  const name = ownNameOf(owner) ?? `${nameOf(owner)}${isPrototype ? '.prototype' : ''}`;
  return doubleOf(owner)?.subject.path ?? name;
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
  const plain = (holder: object): OpenPlace => new OpenProperty(holder, key, label);
  const open = (): OpenPlace =>
    aboveStorage(owner, key, plain) ??
    behindUnforgeable(owner, key, plain) ??
    inStore(owner, key, plain(owner)) ??
    boundMethod(owner, key, plain(owner)) ??
    observed(owner, key, plain(owner));
  return { owner, key, label, open };
}

class OpenProperty implements OpenPlace, SharedProperty {
  readonly isGetter: boolean;
  private saved: PropertyDescriptor | undefined;
  private readonly enumerable: boolean;
  private readonly length: number;
  private written: PropertyDescriptor | undefined;
  private state: 'open' | 'patched' | 'ended' = 'open';
  private underFake = false;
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
    this.length = Array.isArray(owner) ? owner.length : 0;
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
    this.begin();
    const onlyStrings = isProcessEnv(this.owner);
    if (value === ABSENT || (onlyStrings && value === undefined)) return this.remove();
    const { saved, enumerable } = this;
    if (saved?.configurable === false && !saved.writable) this.refuse();
    if (isGetterPatch(value) || (saved?.set && hasOwn(this.owner, 'constructor'))) {
      // As data, it would let an instance's assignment make an own key that outlives the patch.
      const patch = { value };
      if (!this.writeVarying(() => patch)) this.refuse();
      return;
    }
    const writable = saved?.writable ?? true;
    const stored = onlyStrings ? `${value as string}` : value;
    const configurable = saved?.configurable ?? true;
    const done = this.define({ value: stored, writable, enumerable, configurable });
    // A proxy or a typed array may accept the write and keep something else.
    if (!done || !Object.is(getProperty(this.holder, this.key), stored)) this.refuse();
  }

  writeVarying(seen: () => Pick<StackedPatch, 'value'> | undefined): boolean {
    this.begin();
    const { owner, key, saved } = this;
    // Mocks keep a copy of their values for each lifetime already.
    if (doubleOf(owner)?.kind === 'mock' && !isGetterPatch(seen()?.value)) {
      this.write(seen()?.value ?? this.original());
      return true;
    }
    if (isProcessEnv(owner) || saved?.configurable === false) return false;
    const original = this.original.bind(this);
    const parent = getPrototypeOf(owner);
    const setter = (saved ?? (parent && findProperty(parent, key)?.descriptor))?.set;
    return this.define({
      configurable: true,
      enumerable: this.enumerable,
      get(this: unknown): unknown {
        const patch = seen();
        if (!patch) return original(this);
        return isGetterPatch(patch.value) ? apply(patch.value.get, this, []) : patch.value;
      },
      set(this: object, value: unknown): void {
        const patch = seen();
        if (isGetterPatch(patch?.value)) {
          if (setter) apply(setter, this, [value]);
        } else if (this !== owner && !saved?.set) defineProperty(this, key, plainProperty(value));
        else if (patch) patch.value = value;
        else if (saved?.set) apply(saved.set, owner, [value]);
        else if (saved?.writable) saved.value = value;
      },
    });
  }

  private begin(): void {
    if (this.state === 'open') {
      watchProperty(this);
      watchFakesIn(this.saved);
    }
    this.state = 'patched';
  }

  around(action: FakeAction): (() => void) | undefined {
    if (!action.owner) return this.aroundMocksRestored();
    const concerns = action.owner === this.owner && (action.key ?? this.key) === this.key;
    if (!concerns || this.state === 'ended') return undefined;
    // A plain value does not say who wrote it, so the runner gets to see only what it left there.
    const shown = this.underFake ? this.written : describeOwn(this.holder, this.key);
    this.put(this.saved);
    return () => {
      this.saved = describeOwn(this.holder, this.key);
      this.underFake = action.key !== undefined;
      if (!this.underFake) this.put(shown);
    };
  }

  private aroundMocksRestored(): () => void {
    const before = describeOwn(this.holder, this.key);
    return () => {
      if (this.holds(before)) return;
      if (this.state === 'ended') {
        if (this.holdsPatch()) this.put(this.saved);
        forgetProperty(this, false);
      } else if (!this.holdsPatch()) {
        this.saved = describeOwn(this.holder, this.key);
        this.put(this.written);
      }
    };
  }

  private put(descriptor: PropertyDescriptor | undefined): boolean {
    const { holder, key } = this;
    return descriptor ? defineProperty(holder, key, descriptor) : deleteProperty(holder, key);
  }

  restore(): void {
    const { saved, owner, key } = this;
    const holdsPatch = this.holdsPatch();
    this.state = 'ended';
    forgetProperty(this, !holdsPatch);
    if (!holdsPatch) watchFakesIn(describeOwn(this.holder, key));
    const isLeftToFake =
      !holdsPatch &&
      !this.underFake &&
      runner.fakeRestores(owner, key, saved?.value, this.written?.value);
    if (!isLeftToFake && !this.put(saved)) {
      throw new PatchError(
        `Could not restore ${this.label}: its owner was frozen or sealed while it was patched. ` +
          `Stop the patch before freezing, or patch a copy.`,
      );
    }
    if (!saved) this.takeOffProxy();
    if (!saved && Array.isArray(owner)) {
      while (owner.length > this.length && !hasOwn(owner, owner.length - 1)) owner.length--;
    }
    this.reorder?.();
    this.watchAgain?.();
  }

  private holdsPatch(): boolean {
    return this.holds(this.written);
  }

  private holds(descriptor: PropertyDescriptor | undefined): boolean {
    const now = describeOwn(this.holder, this.key);
    return Object.is(now?.value, descriptor?.value) && now?.get === descriptor?.get;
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
    this.written = undefined;
    this.watchAgain ??= doubleOf(owner)?.inPlace?.release(key);
    const moveToEnd = (other: Key): void => {
      const descriptor = describeOwn(owner, other);
      if (descriptor && Object.isExtensible(owner) && deleteProperty(owner, other))
        defineProperty(owner, other, descriptor);
    };
    if (this.saved && !isProcessEnv(owner))
      this.reorder ??= keepOrder(owner, key, () => ownKeys(owner), moveToEnd);
    // What is deleted from an object that is not extensible can never be put back.
    if (!Object.isExtensible(owner) || !deleteProperty(owner, key)) this.refuse();
  }

  private refuse(): never {
    const { owner, saved } = this;
    const isCompiled = hasOwn(owner, '__esModule') || hasOwn(owner, 'default');
    if (saved?.get && !saved.configurable && isCompiled) {
      throw new PatchError(
        `Cannot patch the property ${keyText(this.key)}: its owner is a compiled module namespace, whose exports are read-only. Use patch(namespace.${String(this.key)}).`,
      );
    }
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
