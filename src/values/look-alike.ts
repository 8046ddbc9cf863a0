/** An instance cannot be made anew, so an event keeps something that looks as it did. */
import type { Key } from '../runtime/builtins.js';
import {
  apply,
  create,
  getProperty,
  isArray,
  isNativeError,
  SafeWeakMap,
  setPrototypeOf,
  type Callable,
} from '../runtime/builtins.js';
import { isObject, isRevoked } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { contentsOf, eachSlot, isSame, type Contents } from './contents.js';
import { liveValue } from './origin.js';

export function isPrivateKey(key: unknown): boolean {
  return typeof key === 'string' && key[0] === '#';
}

/** Whether all that was copied is still so in the live objects; with `counts`, all under those keys. */
export function isCurrent(value: unknown, counts?: (key: unknown) => boolean): boolean {
  const copies = new Set([value]);
  let isAlike = true;
  for (const copy of copies) {
    const live = liveValue(copy);
    if (live === copy || !isObject(copy) || !isObject(live)) continue;
    if (!isAlike || isRevoked(live)) return false;
    const was = contentsOf(copy);
    const items = was.items && new Map([...was.items].map(([key, item]) => [liveValue(key), item]));
    eachSlot({ ...was, items }, contentsOf(live), (key, isItem, before, now) => {
      if (copy === value && counts && !isItem && !counts(key)) return;
      isAlike &&= isSame(key, liveValue(before), now);
      copies.add(before);
    });
    for (const key of was.items?.keys() ?? []) copies.add(key);
  }
  return isAlike;
}

/** Code that needs what only the real object has may use that, as long as it is as it was. */
function withRealIfNeeded(self: unknown, use: (self: unknown) => unknown): unknown {
  try {
    return use(self);
  } catch (error) {
    const real = liveValue(self);
    if (real === self || !isObject(self)) throw error;
    const isShown = (key: unknown): boolean => typeof key === 'string' && key in self;
    if (!quietly(() => isCurrent(self, (key) => hasOwnParts(self) || !isShown(key)))) throw error;
    return use(real);
  }
}

/** Such parts may come from anywhere inside it. */
function hasOwnParts(value: object): boolean {
  const { kind, keys } = contentsOf(value);
  return kind.parts !== undefined && !keys.some(isPrivateKey);
}

const FORWARDING: ProxyHandler<object> = {
  get(target, key: Key, receiver: unknown) {
    // An error's stack is no part of it, since reading it would format it.
    if (key === 'stack' && isNativeError(liveValue(receiver)))
      return (liveValue(receiver) as Error).stack;
    const member = withRealIfNeeded(receiver, (self) => getProperty(target, key, self));
    if (typeof member !== 'function' || key === 'constructor') return member;
    return function (this: unknown, ...args: unknown[]): unknown {
      return withRealIfNeeded(this, (self) => apply(member as Callable, self, args));
    };
  },
};

const prototypes = new SafeWeakMap<object, object>();

function forwardingTo(prototype: object | null): object | null {
  if (!prototype || prototype === Object.prototype || prototype === Array.prototype)
    return prototype;
  const forwarding =
    prototypes.get(prototype) ?? new Proxy(create(prototype) as object, FORWARDING);
  prototypes.set(prototype, forwarding);
  return forwarding;
}

/** An object of the source's class, which has yet to be given its parts. */
export function lookAlike(source: object, { kind, prototype, whole }: Contents): object {
  const made = kind.make?.(source, whole) ?? (isArray(source) ? [] : undefined);
  if (!made) return create(forwardingTo(prototype)) as object;
  if (kind.holds === 'state') setPrototypeOf(made, forwardingTo(prototype));
  return made;
}
