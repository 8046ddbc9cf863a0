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
import { cellAt, cellPlace } from './cell.js';
import { isEnv } from './environment.js';
import { ABSENT, isGetterPatch, type OpenPlace } from './patch-stack.js';
import { announced, removalPlace } from './view.js';

/** Assigns where that takes effect, and otherwise leaves it to the cell or the plain place. */
export function observed(owner: object, key: Key, plain: OpenPlace): OpenPlace {
  if (doubleOf(owner)?.kind === 'mock' || isNamespace(owner)) return plain;
  const cell = cellAt(owner, key);
  if (!cell && !isProxy(owner)) return plain;
  const had = cell !== undefined || hasOwn(owner, key);
  // A method is no state, and an assignment would leave it as an own property.
  if (!had && key in owner) return plain;
  const tapped = cell && cellPlace(owner, key, cell);
  const removal = removalPlace(owner, key, cell);
  const computed = cell?.isComputed ? tapped : undefined;
  const before: unknown = computed ? undefined : getProperty(owner, key);
  let assigned = false;
  /** The place that has taken over from assignments. */
  let other: OpenPlace | undefined;
  const takeBack = (): void => {
    if (!assigned) return;
    assigned = false;
    announced(owner, () => (had ? setProperty(owner, key, before) : deleteProperty(owner, key)));
  };
  const handOver = (place = tapped ?? plain): OpenPlace => {
    takeBack();
    if (other !== place) other?.restore();
    other = place;
    return place;
  };
  return {
    isGetter: cell !== undefined,
    original: () => (computed ? computed.original() : before),
    write(value) {
      if (value === undefined && isEnv(owner)) {
        assigned = deleteProperty(owner, key);
        return;
      }
      if (value === ABSENT) return handOver(removal ?? plain).write(value);
      if (other && other === removal) {
        other.restore();
        other = undefined;
      }
      if (other ?? computed ?? isGetterPatch(value)) return handOver().write(value);
      const last: unknown = getProperty(owner, key);
      assigned = announced(owner, () => setProperty(owner, key, value)) || assigned;
      // It may come back changed: wrapped in a proxy, or as a string.
      const now: unknown = getProperty(owner, key);
      if (!Object.is(now, value) && Object.is(now, last) && !isEnv(owner)) handOver().write(value);
    },
    writeVarying: (seen) => handOver().writeVarying?.(seen) === true,
    restore: () => (other ? other.restore() : takeBack()),
  };
}
