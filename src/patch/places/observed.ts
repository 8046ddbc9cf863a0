/**
 * A property of reactive state. Its library learns of an assignment, but not of a definition, so what
 * is computed from it would not follow a patch that only defined it.
 */
import { doubleOf } from '../../record/doubles.js';
import {
  deleteProperty,
  getProperty,
  hasOwn,
  isProxy,
  setProperty,
  type Key,
} from '../../runtime/builtins.js';
import { isNamespace } from '../../runtime/objects.js';
import { isCell, kindOf } from '../../values/table.js';
import { isEnv } from './environment.js';
import { ABSENT, isGetterPatch, type OpenPlace } from './patch-stack.js';

function isObservable(owner: object, key: Key): boolean {
  if (doubleOf(owner)?.kind === 'mock' || isNamespace(owner)) return false;
  return isProxy(owner) || kindOf(owner).observes?.(owner, key) === true;
}

/** Assigns where that takes effect, and otherwise leaves it to the plain place. */
export function observed(owner: object, key: Key, plain: OpenPlace): OpenPlace {
  if (!isObservable(owner, key)) return plain;
  const had = isCell(owner) || hasOwn(owner, key);
  // A method is no state, and an assignment would leave it as an own property.
  if (!had && key in owner) return plain;
  const before: unknown = getProperty(owner, key);
  let assigned = false;
  let defined = false;
  const takeBack = (): void => {
    if (!assigned) return;
    assigned = false;
    if (had) setProperty(owner, key, before);
    else deleteProperty(owner, key);
  };
  /** From here on the place is a plain one. */
  const asPlain = (): OpenPlace => {
    takeBack();
    defined = true;
    return plain;
  };
  return {
    isGetter: false,
    original: () => before,
    write(value) {
      if (value === undefined && isEnv(owner)) {
        assigned = deleteProperty(owner, key);
        return;
      }
      if (defined || value === ABSENT || isGetterPatch(value)) return asPlain().write(value);
      const last: unknown = getProperty(owner, key);
      assigned = setProperty(owner, key, value) || assigned;
      // It may come back changed: wrapped in a proxy, or as a string.
      const now: unknown = getProperty(owner, key);
      if (!Object.is(now, value) && Object.is(now, last) && !isEnv(owner)) asPlain().write(value);
    },
    writeVarying: (seen) => asPlain().writeVarying?.(seen) === true,
    restore: () => (defined ? plain.restore() : takeBack()),
  };
}
