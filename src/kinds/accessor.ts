import { describeBehindSpy } from '../record/doubles.js';
import { getPrototypeOf, type Key } from '../runtime/builtins.js';
import { findProperty, isObject } from '../runtime/objects.js';
import { shared } from '../runtime/state.js';
import type { Kind } from './kind.js';

/** Stands for the value of a property whose getter has not been run. */
export class Accessor {
  constructor(readonly descriptor: PropertyDescriptor) {}

  toString(): string {
    return '[Getter]';
  }
}

/** One for each getter, so that it is the same at each look. Each is also its own key. */
const { accessors } = shared;

export function isAccessor(value: unknown): value is Accessor {
  return isObject(value) && accessors.get(value) === value;
}

export function heldValue(descriptor: PropertyDescriptor): unknown {
  const code = descriptor.get ?? descriptor.set;
  if (!code) return descriptor.value;
  const accessor = accessors.get(code) ?? new Accessor(descriptor);
  accessors.set(code, accessor).set(accessor, accessor);
  return accessor;
}

/** What a read of the key would give, or the getter that would give it. */
export function partOf(owner: object, key: Key): unknown {
  const inherited = (): PropertyDescriptor | undefined =>
    findProperty(getPrototypeOf(owner), key)?.descriptor;
  return heldValue(describeBehindSpy(owner, key) ?? inherited() ?? {});
}

export const accessor: Kind = { name: 'accessor', holds: 'nothing', is: isAccessor, text: String };
