/**
 * A Proxy must agree with its target on whatever is frozen, so it could not hand out a recording
 * method of a frozen object. Doubles stand on an empty shadow instead, and copy a fact into it only
 * when they report one that the invariants make binding.
 */
import { host } from '../../host/index.js';
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import {
  deleteProperty,
  hasOwn,
  inspectCustom,
  isArray,
  ownKeys,
  setPrototypeOf,
  uncurry,
} from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';

/** `util.inspect` skips the traps and prints the shadow, but calls this with the proxy as `this`. */
const PRINTABLE = {
  [inspectCustom](this: object, depth: number | null, options: object): unknown {
    const double = doubleOf(this);
    if (double?.kind === 'mock') return double.subject.mockLabel;
    const real = unwrapSpy(this);
    return typeof real === 'function'
      ? quietly(() => host.inspect(real, { ...options, depth }))
      : real;
  },
};

class ObjectShadow {}
class ArrayShadow extends Array {}
// Bound functions can be constructed, yet have no `prototype` for an invariant to hold on to.
function functionShadow(): void {}
for (const each of [ObjectShadow.prototype, ArrayShadow.prototype, functionShadow])
  setPrototypeOf(each, PRINTABLE);
const bind = uncurry(Function.prototype.bind as (this: object) => object);

export function formOf(value: object): 'object' | 'array' | 'function' {
  if (typeof value === 'function') return 'function';
  return isArray(value) ? 'array' : 'object';
}

export function createShadow(kind: 'object' | 'array' | 'function'): object {
  if (kind === 'function') return bind(functionShadow);
  return kind === 'array' ? new ArrayShadow() : new ObjectShadow();
}

/** A locked shadow must not keep a key that the target has lost. */
export function dropLostKeys(shadow: object, target: object): void {
  for (const key of ownKeys(shadow)) if (!hasOwn(target, key)) deleteProperty(shadow, key);
}
