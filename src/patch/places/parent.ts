/** The parent of a subclass, which is where `super()` finds its constructor. */
import { doubleOf, subclassInstances } from '../../record/doubles.js';
import {
  create,
  getProperty,
  getPrototypeOf,
  setPrototypeOf,
  type Callable,
} from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject, nameOf } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { printable } from '../../runtime/text.js';
import { isPatched, unpatched, type Place } from './patch-stack.js';

const PARENT = Symbol.for('megaspy.parent');

export function parentPlace(subclass: Callable): Place {
  const label = `the parent of ${printable(nameOf(subclass))}`;
  return {
    owner: subclass,
    key: PARENT,
    label,
    open() {
      const parent = getPrototypeOf(subclass);
      const prototype = subclass.prototype as object;
      const inherited = getPrototypeOf(prototype);
      return {
        original: () => parent,
        write(value) {
          if (!isObject(value) || !setPrototypeOf(subclass, value)) {
            throw new PatchError(
              `Cannot patch ${label}: the subclass is frozen, or the replacement is no class. Patch the subclass too.`,
            );
          }
          if (inherited) setPrototypeOf(prototype, bridge(inherited, value));
        },
        restore() {
          setPrototypeOf(subclass, parent);
          setPrototypeOf(prototype, inherited);
        },
      };
    },
  };
}

/** Makes `super.method()` the replacement's, for the instances that it has made. Older ones stay real. */
function bridge(inherited: object, replacement: object): object {
  return new Proxy(create(inherited) as object, {
    get(_, key, receiver: object): unknown {
      const double = subclassInstances.has(receiver) ? doubleOf(replacement) : undefined;
      const members =
        double?.instance?.() ?? (double?.target as { prototype?: object } | undefined)?.prototype;
      const has = members && key !== 'constructor' && quietly(() => key in members);
      return has
        ? getProperty(members, key, double?.instance ? members : receiver)
        : getProperty(inherited, key, receiver);
    },
  });
}

/** The class that it extends, whatever a patch has put there. */
export function parentOf(subclass: Callable): unknown {
  const patched = isPatched({ owner: subclass, key: PARENT });
  return patched ? unpatched(parentPlace(subclass)).original() : getPrototypeOf(subclass);
}
