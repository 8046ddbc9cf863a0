/** Taps MobX's values at their administration, since its objects take no accessors. */
import type { Cell } from '../kinds/cells.js';
import {
  apply,
  deleteProperty,
  getPrototypeOf,
  SafeWeakMap,
  setProperty,
  type Key,
} from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';

interface Atom {
  observers_: Set<unknown> | null;
  lowestObserverState_: number;
  reportObserved(): void;
  reportChanged(): void;
}

/** An observable value or a computed one. */
export interface Box extends Pick<Atom, 'observers_'> {
  value_: unknown;
  isMobXComputedValue?: boolean;
  setter_?: unknown;
  derivation?: () => unknown;
  get(): unknown;
}

/** That of an object. Decorated members get their boxes when they are first used. */
export interface Administration {
  values_: Map<Key, Box>;
  keysAtom_: Atom;
  lazyObservableKeys_?: Map<Key, unknown> | null;
  materializeLazyObservable_?(key: Key): Box | undefined;
  materializeLazyComputed_?(key: Key): Box | undefined;
}

export interface ArrayAdministration {
  values_: unknown[];
  atom_: Atom;
}

const UP_TO_DATE = 0;

type Diversion = Parameters<Cell['divert']>[0];
type Method = (...args: unknown[]) => unknown;
/** Does a call of an administration's method by way of the diversion for its key, if there is one. */
type Route = (at: Map<Key, Diversion>, real: Method, args: unknown[]) => unknown;

const keyOf = (key: unknown): Key => (typeof key === 'number' ? `${key}` : (key as Key));

const read: Route = (at, real, [key]) => {
  const diversion = at.get(keyOf(key));
  return diversion ? diversion.get(() => real(key)) : real(key);
};

function passWrite(diversion: Diversion | undefined, given: unknown, real: Method): unknown {
  if (!diversion) return real(given);
  let result: unknown = true;
  diversion.set(given, (value) => (result = real(value)));
  return result;
}

const write: Route = (at, real, [key, given]) =>
  passWrite(at.get(keyOf(key)), given, (value) => real(key, value));

/** The fields of a class's store cannot be defined anew, but each is read and written through these. */
const OBJECT_ROUTES = { getObservablePropValue_: read, setObservablePropValue_: write };

const diversions = new SafeWeakMap<object, Map<Key, Diversion>>();

function divertAt(found: object, routes: Record<string, Route>, key: Key): Cell['divert'] {
  return (diversion) => {
    const at = diversions.get(found) ?? new Map<Key, Diversion>();
    diversions.set(found, at.set(key, diversion));
    for (const [name, route] of Object.entries(routes)) {
      const real: Method = (...args) =>
        apply(memberOf(getPrototypeOf(found), name) as Method, found, args);
      setProperty(found, name, (...args: unknown[]) => route(at, real, args));
    }
    return () => {
      at.delete(key);
      if (at.size === 0) for (const name of Object.keys(routes)) deleteProperty(found, name);
    };
  };
}

/** An array's methods cannot be replaced. Those that add or remove are told as writes of its length. */
export function arrayCell(found: ArrayAdministration, key: Key): Cell {
  const spliceWithArray_: Route = (at, real, args) => {
    const [start = 0, count, added = []] = args as [number?, number?, unknown[]?];
    const { length } = found.values_;
    const from = start < 0 ? Math.max(0, length + start) : Math.min(start, length);
    const removed = Math.max(0, Math.min(count ?? 0, length - from));
    return passWrite(at.get('length'), length - removed + added.length, () => real(...args));
  };
  const cores = arrayCores.get(found) ?? new Map<Key, object>();
  const core = cores.get(key) ?? {};
  arrayCores.set(found, cores.set(key, core));
  return {
    core,
    isComputed: false,
    divert: divertAt(found, { get_: read, set_: write, spliceWithArray_, getArrayLength_ }, key),
    track: () => found.atom_.reportObserved(),
    refresh: () => found.atom_.reportChanged(),
  };
}

const getArrayLength_: Route = (at, real) => read(at, () => real(), ['length']);
const arrayCores = new SafeWeakMap<object, Map<Key, object>>();
/** For each tapped box, what its readers depend on while it is not read. */
const standIns = new SafeWeakMap<Box, Atom>();

export function cellOf(found: Administration, key: Key, box: Box): Cell {
  const newAtom = (): Atom => new (found.keysAtom_.constructor as new () => Atom)();
  return {
    core: box,
    isComputed: box.isMobXComputedValue === true && !box.setter_,
    divert: divertAt(found, OBJECT_ROUTES, key),
    track() {
      const standIn = standIns.get(box) ?? newAtom();
      standIns.set(box, standIn);
      standIn.reportObserved();
    },
    refresh() {
      const herald = newAtom();
      const others = standIns.get(box)?.observers_ ?? [];
      herald.observers_ = new Set([...(box.observers_ ?? []), ...others]);
      herald.lowestObserverState_ = UP_TO_DATE;
      herald.reportChanged();
    },
  };
}
