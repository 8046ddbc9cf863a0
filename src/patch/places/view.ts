/** What an assignment cannot do to a library's proxy: patch a getter of the user's, and remove a key. */
import type { Cell } from '../../kinds/cells.js';
import { targetOf } from '../../kinds/views.js';
import { doubleOf } from '../../record/doubles.js';
import {
  apply,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  isExtensible,
  isProxy,
  ownKeys,
  SafeWeakMap,
  setProperty,
  type Key,
} from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { findProperty } from '../../runtime/objects.js';
import { asProgram, unrecorded } from '../../runtime/quiet.js';
import { keyText } from '../../runtime/text.js';
import { kindOf } from '../../values/table.js';
import { keepOrder } from './key-order.js';
import type { OpenPlace } from './patch-stack.js';

/** A write to reactive state runs the program's effects, which must meet its patches and its spies. */
export function announced<R>(owner: object, write: () => R): R {
  const kind = kindOf(owner);
  if (!kind.describe && !kind.isCell) return write();
  const permitted = (): R => (kind.permit ? kind.permit(write) : write());
  // A spy on the owner itself would take the patch for a write of the program's.
  return doubleOf(owner) ? unrecorded(permitted) : asProgram(permitted);
}

/** The object behind a library's proxy, where that holds the proxy's properties. */
function rawOf(owner: object): object | undefined {
  const kind = kindOf(owner);
  if (!isProxy(owner) || !kind.describe || kind.standsFor || doubleOf(owner)) return undefined;
  const raw = targetOf(owner);
  return raw && isExtensible(raw) ? raw : undefined;
}

/** Returns the way back. */
function redefine(raw: object, key: Key, accessors: PropertyDescriptor): () => void {
  const own = describeOwn(raw, key);
  defineProperty(raw, key, { configurable: true, ...accessors });
  return () => (own ? defineProperty(raw, key, own) : deleteProperty(raw, key));
}

const cores = new SafeWeakMap<object, Map<Key, object>>();

export function getterCell(owner: object, key: Key): Cell | undefined {
  const raw = rawOf(owner);
  const found = raw && findProperty(raw, key)?.descriptor;
  if (!raw || !found?.get || !found.configurable) return undefined;
  const byKey = cores.get(raw) ?? new Map<Key, object>();
  const core = byKey.get(key) ?? {};
  cores.set(raw, byKey.set(key, core));
  return {
    core,
    isComputed: !found.set,
    divert(tap) {
      const { get: load, set: store } = findProperty(raw, key)?.descriptor ?? {};
      function get(this: unknown): unknown {
        return tap.get(() => load && apply(load, this, []));
      }
      function set(this: unknown, given: unknown): void {
        tap.set(given, (value) => store && apply(store, this, [value]));
      }
      return redefine(raw, key, { get, set: store && set });
    },
    // The proxy does that for each read.
    track: () => undefined,
    refresh() {
      // The proxy sees a write of another value, which is undone before it tells anyone.
      const undo = redefine(raw, key, { get: () => core, set: () => undo() });
      try {
        setProperty(owner, key, undefined);
      } finally {
        undo();
      }
    },
  };
}

/** Removes the key through the proxy and assigns it back, so that the library learns of both. */
export function removalPlace(
  owner: object,
  key: Key,
  cell: Cell | undefined,
): OpenPlace | undefined {
  const raw = rawOf(owner);
  const own = raw && describeOwn(raw, key);
  if (!raw || !own?.configurable) return undefined;
  const takesDefinitions = kindOf(owner).watches?.(owner, key) !== false;
  if (own.get && takesDefinitions) return undefined;
  const moveToEnd = (other: Key): void => {
    const descriptor = describeOwn(raw, other);
    if (descriptor && deleteProperty(raw, other)) defineProperty(raw, other, descriptor);
  };
  let putBack: (() => void) | undefined;
  return {
    original: (): unknown => getProperty(owner, key),
    write() {
      if (putBack) return;
      if (own.get && cell?.isComputed !== false) {
        throw new PatchError(
          `Cannot remove ${keyText(key)}: it is a computed value, which could not be put back. Patch it with patch.getter().`,
        );
      }
      const stored: unknown = own.get ? getProperty(owner, key) : describeOwn(raw, key)?.value;
      const reorder = keepOrder(raw, key, () => ownKeys(raw), moveToEnd);
      putBack = () => {
        announced(owner, () => setProperty(owner, key, stored));
        reorder();
      };
      announced(owner, () => deleteProperty(owner, key));
    },
    restore() {
      putBack?.();
      putBack = undefined;
    },
  };
}
