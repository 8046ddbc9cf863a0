import {
  defineProperty,
  deleteProperty,
  describeOwn,
  getPrototypeOf,
  hasOwn,
  isArray,
  ownKeys,
  setProperty,
  type Key,
} from '../../runtime/builtins.js';
import { isItemKey } from '../../runtime/objects.js';

/** These compare items, so they must see the real ones. */
const COMPARING = ['includes', 'indexOf', 'lastIndexOf'] as const;

/** Whether `array[key]` is one of the language's own methods that hand items out. */
export function handsOutItems(array: object, key: Key | undefined, method: object): boolean {
  if (!isArray(array) || key === undefined) return false;
  for (let i = 0; i < COMPARING.length; i++) if (key === COMPARING[i]) return false;
  const prototype = getPrototypeOf(array);
  return isArray(prototype) && hasOwn(prototype, key) && (prototype as never)[key] === method;
}

/**
 * What a deep spy's array methods run on. It records nothing, but shows each item as its wrapper, so
 * that `for (const user of spy.users) user.name = …` is seen as `spy.users[0].name = …` is.
 */
export function arrayView(
  array: object,
  present: (key: Key, value: unknown) => unknown,
  accept: (value: unknown) => unknown,
): object {
  // On a stand-in array, since a proxy of a frozen one would have to give its items as they are.
  return new Proxy([], {
    get(_, key) {
      const value: unknown = (array as never)[key];
      return isItemKey(key) ? present(key, value) : value;
    },
    set: (_, key, value) => setProperty(array, key, accept(value)),
    has: (_, key) => key in array,
    deleteProperty: (_, key) => deleteProperty(array, key),
    defineProperty: (_, key, descriptor) => defineProperty(array, key, descriptor),
    getPrototypeOf: () => getPrototypeOf(array),
    ownKeys: () => ownKeys(array),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = describeOwn(array, key);
      if (key === 'length') return { ...descriptor, writable: true };
      return descriptor && { ...descriptor, configurable: true };
    },
  });
}
