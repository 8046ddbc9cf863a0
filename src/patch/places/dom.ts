/** The objects of a DOM whose members cannot be patched where they stand. */
import { doubleOf, standIns } from '../../record/doubles.js';
import {
  create,
  describeOwn,
  getProperty,
  getPrototypeOf,
  isProxy,
  ownKeys,
  setPrototypeOf,
  type Key,
} from '../../runtime/builtins.js';
import { findProperty, isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import type { OpenPlace } from './patch-stack.js';

type Opener = (holder: object) => OpenPlace;

export interface Above {
  prototype: object;
  users: number;
}

const above = shared.aboveStorage;

/**
 * A `Storage` takes any definition on itself for an entry, so its methods are patched just above it, on
 * a prototype that only this storage has.
 */
export function aboveStorage(storage: object, key: Key, open: Opener): OpenPlace | undefined {
  const real = getPrototypeOf(storage);
  const isStorage = real && findProperty(real, Symbol.toStringTag)?.descriptor.value === 'Storage';
  if (!isStorage || !(key in real)) return undefined;
  const own = above.get(storage) ?? { prototype: create(real) as object, users: 0 };
  above.set(storage, own);
  const inner = open(own.prototype);
  let started = false;
  const start = (): OpenPlace => {
    if (!started && own.users++ === 0) setPrototypeOf(storage, own.prototype);
    started = true;
    return inner;
  };
  return {
    isGetter: inner.isGetter,
    original: () => inner.original(storage),
    write: (value) => start().write(value),
    writeVarying: (seen) => start().writeVarying?.(seen) === true,
    restore() {
      inner.restore();
      if (started && --own.users === 0) setPrototypeOf(storage, getPrototypeOf(own.prototype));
    },
  };
}

/** No member of jsdom's `location` can be redefined. Each passes on to an inner object, whose members can. */
export function behindUnforgeable(owner: object, key: Key, open: Opener): OpenPlace | undefined {
  const own = isProxy(owner) ? undefined : describeOwn(owner, key);
  if (own?.configurable !== false) return undefined;
  const innerKey = ownKeys(owner).find(
    (each) => typeof each === 'symbol' && each.description === 'impl',
  );
  const inner: unknown = innerKey && describeOwn(owner, innerKey)?.value;
  if (!isObject(inner) || !(key in inner)) return undefined;

  const place = open(inner);
  const method: unknown = own.value;
  const parent = isObject(method) ? getPrototypeOf(method) : null;
  const current = (): unknown => getProperty(inner, key);
  /** So that `Mega(location.reload)` and a runner's matchers find the double behind the method. */
  const link = (isPatched: boolean): void => {
    if (!isObject(method)) return;
    const isDouble = isPatched && doubleOf(current()) !== undefined;
    setPrototypeOf(method, isDouble ? (current() as object) : parent);
    if (isDouble) standIns.set(method, current);
    else standIns.delete(method);
  };
  return {
    isGetter: place.isGetter,
    original: () => place.original(),
    write(value) {
      place.write(value);
      link(true);
    },
    writeVarying(seen) {
      const isDone = place.writeVarying?.(seen) === true;
      if (isDone) link(true);
      return isDone;
    },
    restore() {
      place.restore();
      link(false);
    },
  };
}
