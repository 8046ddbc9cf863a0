/** A prototype that only one object has, for what cannot be defined on that object itself. */
import { create, getPrototypeOf, setPrototypeOf } from './builtins.js';
import { shared } from './state.js';

export interface Above {
  prototype: object;
  users: number;
}

const above = shared.aboveStorage;

function aboveOf(object: object): Above {
  const own = above.get(object) ?? {
    prototype: create(getPrototypeOf(object)) as object,
    users: 0,
  };
  above.set(object, own);
  return own;
}

export function prototypeAbove(object: object): object {
  return aboveOf(object).prototype;
}

/** Returns the way to stop. */
export function usePrototypeAbove(object: object): () => void {
  const own = aboveOf(object);
  if (own.users++ === 0) setPrototypeOf(object, own.prototype);
  return () => {
    if (--own.users === 0) setPrototypeOf(object, getPrototypeOf(own.prototype));
  };
}

/** The prototype that the object has when megaspy has put none above it. */
export function realPrototypeOf(object: object): object | null {
  const prototype = getPrototypeOf(object);
  return prototype && prototype === above.get(object)?.prototype
    ? getPrototypeOf(prototype)
    : prototype;
}
