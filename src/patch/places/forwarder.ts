import { createShadow } from '../../doubles/shared/shadow.js';
import { standIns } from '../../record/doubles.js';
import {
  apply,
  construct,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  hasProperty,
  isArray,
  ownKeys,
  SafeWeakMap,
  setProperty,
  where,
  type Callable,
} from '../../runtime/builtins.js';
import { isClass } from '../../runtime/objects.js';

/**
 * A module-level name holds one value. So where concurrent tests have patched it differently it holds
 * this proxy, which passes each operation to the value that the running test should see.
 */
export function createForwarder(current: () => object): object {
  const first = current();
  const dataForm = isArray(first) ? 'array' : 'object';
  const form = typeof first === 'function' ? 'function' : dataForm;
  const methods = new SafeWeakMap<object, object>();

  /** A method must run on the object itself, where its private fields are. */
  const method = (fn: Callable): object => {
    let bound = methods.get(fn);
    if (!bound) {
      bound = new Proxy(fn, {
        apply: (_, self, args: unknown[]) => apply(fn, self === proxy ? current() : self, args),
      });
      methods.set(fn, bound);
      standIns.set(bound, () => fn);
    }
    return bound;
  };

  const proxy: object = new Proxy(createShadow(form), {
    get(_, key) {
      const value: unknown = getProperty(current(), key);
      const isMethod = typeof value === 'function' && key !== 'constructor' && !isClass(value);
      // `bind` must bind the forwarder, or the bound function would keep one test's patch.
      return isMethod && key !== 'bind' ? method(value as Callable) : value;
    },
    // A subclass inherits from the forwarder of its parent, and keeps its own statics.
    set: (_, key, value, receiver) =>
      receiver === proxy
        ? setProperty(current(), key, value)
        : setProperty(current(), key, value, receiver),
    has: (_, key) => hasProperty(current(), key),
    deleteProperty: (_, key) => deleteProperty(current(), key),
    defineProperty: (_, key, descriptor) => defineProperty(current(), key, descriptor),
    // `promisify` copies each descriptor, and fails on a `prototype` that is reported as configurable.
    ownKeys: () => where(ownKeys(current()), (key) => form !== 'function' || key !== 'prototype'),
    getPrototypeOf: () => getPrototypeOf(current()),
    // The shadow is shared by all the values, so nothing may be reported or made final.
    preventExtensions: () => false,
    getOwnPropertyDescriptor(_, key) {
      const descriptor = describeOwn(current(), key);
      if (form === 'array' && key === 'length') return { ...descriptor, writable: true };
      return descriptor && { ...descriptor, configurable: true };
    },
    apply: (_, self, args: unknown[]) => apply(current() as Callable, self, args),
    construct(_, args: unknown[], newTarget) {
      const type = current() as Callable;
      return construct(type, args, newTarget === proxy ? type : newTarget) as object;
    },
  });
  standIns.set(proxy, current);
  return proxy;
}
