/** A `Storage` takes any definition on itself for an entry, so its methods are patched just above it. */
import { create, getPrototypeOf, setPrototypeOf, type Key } from '../../runtime/builtins.js';
import { findProperty } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import type { OpenPlace } from './patch-stack.js';

export interface Above {
  prototype: object;
  users: number;
}

const above = shared.aboveStorage;

export function isStorageMethod(owner: object, key: Key): boolean {
  const prototype = getPrototypeOf(owner);
  if (!prototype || findProperty(prototype, Symbol.toStringTag)?.descriptor.value !== 'Storage')
    return false;
  return key in prototype;
}

/** `open` makes the place on a prototype that only this storage has. */
export function aboveStorage(storage: object, open: (holder: object) => OpenPlace): OpenPlace {
  const real = getPrototypeOf(storage)!;
  const own = above.get(storage) ?? { prototype: create(real) as object, users: 0 };
  above.set(storage, own);
  const inner = open(own.prototype);
  let started = false;
  const start = (): void => {
    if (!started && own.users++ === 0) setPrototypeOf(storage, own.prototype);
    started = true;
  };
  return {
    isGetter: inner.isGetter,
    original: () => inner.original(storage),
    write: (value) => (start(), inner.write(value)),
    writeVarying: (seen) => (start(), inner.writeVarying!(seen)),
    restore() {
      inner.restore();
      if (started && --own.users === 0) setPrototypeOf(storage, getPrototypeOf(own.prototype));
    },
  };
}
