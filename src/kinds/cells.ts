/** One value of reactive state, whose reads and writes can be tapped without the loss of its readers. */
import {
  append,
  create,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  removeLast,
  SafeWeakMap,
  setProperty,
} from '../runtime/builtins.js';
import { findProperty } from '../runtime/objects.js';

export interface Tap {
  get(load: () => unknown): unknown;
  set?(value: unknown, store: (value: unknown) => void): void;
  /** It takes the place of the value, so every other tap sees what it gives. */
  readonly isSource?: boolean;
}

export interface Cell {
  /** The library's own object for it. */
  readonly core: object;
  readonly isComputed: boolean;
  /** Sends each read and write through `tap`. Returns the way to stop. */
  divert(tap: Required<Pick<Tap, 'get' | 'set'>>): () => void;
  /** Makes the running computation depend on it, without a read. */
  track(): void;
  /** Tells whatever derives from it to read it again. */
  refresh(): void;
}

const tapped = new SafeWeakMap<object, { taps: Tap[]; stop: () => void }>();

function divertThrough(cell: Cell, taps: readonly Tap[]): () => void {
  const get = (load: () => unknown, i = taps.length - 1): unknown => {
    const tap = taps[i];
    if (!tap) return load();
    if (tap.isSource) cell.track();
    return tap.get(() => get(load, i - 1));
  };
  const set = (value: unknown, store: (value: unknown) => void, i = taps.length - 1): void => {
    const tap = taps[i];
    if (!tap) store(value);
    else if (tap.set) tap.set(value, (passed) => set(passed, store, i - 1));
    else set(value, store, i - 1);
  };
  return cell.divert({ get, set });
}

/** Returns the way to stop. Taps may stop in any order. */
export function tapCell(cell: Cell, tap: Tap): () => void {
  const known = tapped.get(cell.core);
  const taps = known?.taps ?? [];
  const stop = known?.stop ?? divertThrough(cell, taps);
  tapped.set(cell.core, { taps, stop });
  if (tap.isSource) taps.unshift(tap);
  else append(taps, tap);
  return () => {
    removeLast(taps, tap);
    if (taps.length > 0) return;
    tapped.delete(cell.core);
    stop();
  };
}

/** The `divert` of a cell that is read and written as its `value`. */
export function divertValue(core: object): Cell['divert'] {
  return (tap) => {
    const own = describeOwn(core, 'value');
    const real = create(getPrototypeOf(core), own ? { value: own } : {}) as object;
    const get = (): unknown => tap.get(() => getProperty(real, 'value', core));
    const set = (given: unknown): void =>
      tap.set(given, (value) => setProperty(real, 'value', value, core));
    const isWritable = findProperty(real, 'value')?.descriptor.set !== undefined;
    defineProperty(core, 'value', { configurable: true, get, set: isWritable ? set : undefined });
    return () => (own ? defineProperty(core, 'value', own) : deleteProperty(core, 'value'));
  };
}
