/** Puts a replacement wherever the user's modules hold a function, class or object. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { behindStandIn } from '../../record/doubles.js';
import { describeOwn, isMap } from '../../runtime/builtins.js';
import { isObject, toKey } from '../../runtime/kinds.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { entryPlace } from '../places/map-entry.js';
import { patchPlace, patchPlaces, type Place } from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import { undoEach } from '../registry/undo.js';
import { attempt, bindingPlace, eachBinding, valueOf, type Binding } from './bindings.js';
import { hasForeignSwaps, viewOfKeptNamespace } from './imports.js';
import { loadedModules, moduleRegistry, type LoadedModule } from './module-registry.js';
import { cellsHolding, readCell, type Cell } from './tables.js';

export interface Locations {
  bindings: Binding[];
  cells: Cell[];
}

/** A patch by reference that is in force. */
export interface ReferencePatch {
  original: unknown;
  value: unknown;
  locations: Locations;
  lifetime: Lifetime;
  /** The modules that were there when it started, and those that have loaded since. */
  earlier: LoadedModule[];
  late: LoadedModule[];
  undo: (() => void)[];
}

export const referencePatches = shared<ReferencePatch[]>('referencePatches', () => []);

function findLocations(thing: object, modules = loadedModules()): Locations {
  const bindings: Binding[] = [];
  const named = new Set<object>();
  eachBinding(modules, (value, module, index) => {
    if (value === thing) bindings.push({ module, index });
    if (isObject(value)) named.add(value);
  });
  return { bindings, cells: cellsHolding(thing, named, named).filter(isWritable) };
}

/** Where earlier patches stand, the original is no longer to be found, so their places count too. */
export function locationsOf(original: object): Locations {
  const all = [findLocations(original)];
  for (const each of referencePatches) if (each.original === original) all.push(each.locations);
  return {
    bindings: unique(
      all.flatMap((each) => each.bindings),
      (each) => [each.module, each.index],
    ),
    cells: unique(
      all.flatMap((each) => each.cells),
      (each) => [each.table, each.key],
    ),
  };
}

function unique<T>(items: T[], identify: (item: T) => [object, unknown]): T[] {
  const seen = new Map<object, Set<unknown>>();
  return items.filter((item) => {
    const [owner, key] = identify(item);
    const keys = seen.get(owner) ?? new Set();
    seen.set(owner, keys);
    return !keys.has(key) && keys.add(key);
  });
}

/** A frozen table is out of reach. */
function isWritable({ table, key }: Cell): boolean {
  if (isMap(table)) return true;
  const descriptor = describeOwn(table, key as PropertyKey);
  return descriptor?.writable === true || descriptor?.configurable === true;
}

function cellPlace({ table, key }: Cell): Place {
  return isMap(table) ? entryPlace(table, key) : propertyPlace(table, toKey(key as PropertyKey));
}

/**
 * The test did not name this place, so the program goes on owning it: it is restored only if it still
 * holds the patch, and an array's item is followed if the array has shifted.
 */
function borrowed(place: Place, read: () => unknown, array?: unknown[]): Place {
  return {
    ...place,
    open() {
      const open = place.open();
      let written: unknown = read();
      const untouched = (): boolean => Object.is(read(), written);
      const put = (value: unknown, write: () => void): void => {
        if (untouched()) write();
        else if (array?.includes(written)) array[array.indexOf(written)] = value;
        written = value;
      };
      return {
        original: () => open.original(),
        write: (value) => put(value, () => open.write(value)),
        restore: () => put(open.original(), () => open.restore()),
      };
    },
  };
}

function borrowedBinding(binding: Binding): Place {
  return borrowed(bindingPlace(binding), () => valueOf(binding));
}

function placesOf({ bindings, cells }: Locations, original: unknown): Place[] {
  return [
    // A constant is patched under the one name that the test gave.
    ...bindings.map(isObject(original) ? borrowedBinding : bindingPlace),
    ...cells.map((cell) =>
      borrowed(
        cellPlace(cell),
        () => readCell(cell),
        Array.isArray(cell.table) ? cell.table : undefined,
      ),
    ),
  ];
}

/** Starts the patch in the locations and in the `other` places. Returns the way back. */
export function patchEverywhere(
  patch: Pick<ReferencePatch, 'original' | 'value' | 'locations' | 'lifetime'>,
  other: Place[],
): () => void {
  const { original, value, locations, lifetime } = patch;
  const modules = loadedModules();
  const ids = new Set(locations.bindings.map(({ module }) => module.id));
  const otherInstances = modules.flatMap((module) =>
    ids.has(module.id) ? placesInOtherInstance(patch, module) : [],
  );
  const places = [...other, ...placesOf(locations, original), ...otherInstances];
  const changes = unique(places, (place) => [place.owner, place.key]).map(
    (place): [Place, unknown] => [place, value],
  );
  const undo = patchPlaces(changes, lifetime);
  const running: ReferencePatch = { ...patch, earlier: modules, late: [], undo };
  if (hasForeignSwaps()) undo.push(...showKeptNamespaces(modules, lifetime));
  referencePatches.push(running);
  moduleRegistry.loaded = onLoaded;
  return () => {
    referencePatches.splice(referencePatches.indexOf(running), 1);
    if (referencePatches.length === 0) moduleRegistry.loaded = undefined;
    undoEach([() => takeBackCopies(running), ...undo]);
  };
}

/** A module may have kept what `await import()` gave it before the patch. Returns the ways back. */
function showKeptNamespaces(modules: LoadedModule[], lifetime: Lifetime): (() => void)[] {
  const undo: (() => void)[] = [];
  eachBinding(modules, (held, module, index) => {
    const view = viewOfKeptNamespace(held);
    if (view) undo.push(patchPlace(borrowedBinding({ module, index }), view, lifetime));
  });
  return undo;
}

/** After a reset of the modules a module runs again. Its other instances are patched like the named one. */
function placesInOtherInstance(
  { locations, original, value }: Pick<ReferencePatch, 'locations' | 'original' | 'value'>,
  module: LoadedModule,
): Place[] {
  return locations.bindings.flatMap(({ module: named, index }) => {
    if (named.id !== module.id || named === module) return [];
    const counterpart = valueOf({ module, index });
    if (!isObject(original)) return bindingPlace({ module, index });
    const isOwn =
      isObject(counterpart) && counterpart !== original && behindStandIn(counterpart) !== value;
    return isOwn ? placesOf(findLocations(counterpart, [module]), counterpart) : [];
  });
}

function onLoaded(module: LoadedModule): void {
  quietly(() => {
    for (const running of referencePatches) {
      const { earlier, late, undo, value, lifetime } = running;
      if (earlier.includes(module)) continue;
      late.push(module);
      for (const place of placesInOtherInstance(running, module))
        undo.push(patchPlace(place, value, lifetime));
    }
  });
}

/** A module that loaded during the patch may have copied the replacement into an alias or a table. */
function takeBackCopies({ original, value, late }: ReferencePatch): void {
  if (late.length === 0 || !isObject(value) || !isObject(original)) return;
  // A module that imports the replacement under its own name may have meant to hold it.
  const imports = (module: LoadedModule): boolean =>
    module.imports.some((_, index) => attempt(() => module.imported(index)) === value);
  const copies = findLocations(
    value,
    late.filter((module) => !imports(module)),
  );
  const outer = referencePatches.filter((each) => each.original === original);
  for (const place of placesOf(copies, original)) {
    place.open().write(original);
    // The patches that are still in force take the copies over.
    for (const { undo, value: theirs, lifetime } of outer)
      undo.push(patchPlace(place, theirs, lifetime));
  }
}
