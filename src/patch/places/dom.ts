/** The objects of a DOM whose members cannot be patched where they stand. */
import { jsdomInner, storage } from '../../kinds/dom.js';
import { doubleOf, standIns } from '../../record/doubles.js';
import {
  describeOwn,
  getProperty,
  getPrototypeOf,
  isProxy,
  setPrototypeOf,
  type Key,
} from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { prototypeAbove, usePrototypeAbove } from '../../runtime/prototype-above.js';
import type { OpenPlace } from './patch-stack.js';

type Opener = (holder: object) => OpenPlace;

/** A `Storage` takes any definition on itself for an entry, so its methods are patched just above it. */
export function aboveStorage(owner: object, key: Key, open: Opener): OpenPlace | undefined {
  if (!storage.is(owner) || !(key in (getPrototypeOf(owner) ?? {}))) return undefined;
  const inner = open(prototypeAbove(owner));
  let leave: (() => void) | undefined;
  const start = (): OpenPlace => {
    leave ??= usePrototypeAbove(owner);
    return inner;
  };
  return {
    isGetter: inner.isGetter,
    original: () => inner.original(owner),
    write: (value) => start().write(value),
    writeVarying: (seen) => start().writeVarying?.(seen) === true,
    restore() {
      inner.restore();
      leave?.();
    },
  };
}

/** No member of jsdom's `location` can be redefined. Each passes on to an inner object, whose members can. */
export function behindUnforgeable(owner: object, key: Key, open: Opener): OpenPlace | undefined {
  const own = isProxy(owner) ? undefined : describeOwn(owner, key);
  if (own?.configurable !== false) return undefined;
  const inner = jsdomInner(owner);
  if (!inner || !(key in inner)) return undefined;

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
