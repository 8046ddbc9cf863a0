import { createShadow } from '../../doubles/shared/shadow.js';
import { standIns } from '../../record/doubles.js';
import * as real from '../../runtime/builtins.js';
import { isClass } from '../../runtime/kinds.js';

/**
 * A module-level name holds one value. So where concurrent tests have patched it differently it holds
 * this proxy, which passes each operation to the value that the running test should see.
 */
export function createForwarder(current: () => object): object {
  const first = current();
  const form = typeof first === 'function' ? 'function' : real.isArray(first) ? 'array' : 'object';
  const methods = new real.SafeWeakMap<object, object>();

  /** A method must run on the object itself, where its private fields are. */
  const method = (fn: real.Callable): object => {
    let bound = methods.get(fn);
    if (!bound) {
      bound = new Proxy(fn, {
        apply: (_, self, args: unknown[]) =>
          real.apply(fn, self === proxy ? current() : self, args),
      });
      methods.set(fn, bound);
      standIns.set(bound, () => fn);
    }
    return bound;
  };

  const proxy: object = new Proxy(createShadow(form), {
    get(_, key) {
      const value: unknown = real.getProperty(current(), key);
      const isMethod = typeof value === 'function' && key !== 'constructor' && !isClass(value);
      // `bind` must bind the forwarder, or the bound function would keep one test's patch.
      return isMethod && key !== 'bind' ? method(value as real.Callable) : value;
    },
    // A subclass inherits from the forwarder of its parent, and keeps its own statics.
    set: (_, key, value, receiver) =>
      receiver === proxy
        ? real.setProperty(current(), key, value)
        : real.setProperty(current(), key, value, receiver),
    has: (_, key) => real.hasProperty(current(), key),
    deleteProperty: (_, key) => real.deleteProperty(current(), key),
    defineProperty: (_, key, descriptor) => real.defineProperty(current(), key, descriptor),
    // `promisify` copies each descriptor, and fails on a `prototype` that is reported as configurable.
    ownKeys: () =>
      real.where(real.ownKeys(current()), (key) => form !== 'function' || key !== 'prototype'),
    getPrototypeOf: () => real.getPrototypeOf(current()),
    // The shadow is shared by all the values, so nothing may be reported or made final.
    preventExtensions: () => false,
    getOwnPropertyDescriptor(_, key) {
      const descriptor = real.describeOwn(current(), key);
      if (form === 'array' && key === 'length') return { ...descriptor, writable: true };
      return descriptor && { ...descriptor, configurable: true };
    },
    apply: (_, self, args: unknown[]) => real.apply(current() as real.Callable, self, args),
    construct(_, args: unknown[], newTarget) {
      const type = current() as real.Callable;
      return real.construct(type, args, newTarget === proxy ? type : newTarget) as object;
    },
  });
  standIns.set(proxy, current);
  return proxy;
}
