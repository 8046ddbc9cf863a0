/** Writes a replacement wherever the user's modules hold the original, also in those that load meanwhile. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { behindStandIn } from '../../record/doubles.js';
import { isProxy, removeLast, setPrototypeOf, type Callable } from '../../runtime/builtins.js';
import { isClass, isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { undoEach } from '../../runtime/undo.js';
import {
  attempt,
  bindingPlace,
  bindingsHolding,
  hasBinding,
  originAmong,
  valueOf,
  type Binding,
} from '../modules/bindings.js';
import { copiesIn } from '../modules/commonjs.js';
import { findLocations, placesOf, type Locations } from '../modules/locations.js';
import { loadedModules, watchLoads, type LoadedModule } from '../modules/module-registry.js';
import { parentOf, parentPlace } from '../places/parent.js';
import { isPatched, patchPlaces, type Place } from '../places/patch-stack.js';

export interface Change<T = unknown> {
  original: T;
  value: unknown;
  lifetime: Lifetime;
}

/** A patch by reference that is in force. */
export interface ReferencePatch extends Change {
  locations: Locations;
  /** The modules that were there when it started, and those that have loaded since. */
  earlier: WeakSet<LoadedModule>;
  late: LoadedModule[];
  /** The copies that those have made. */
  adopted: Locations[];
  undo: (() => void)[];
}

export const { referencePatches } = shared;

/** Where earlier patches stand, the original is no longer to be found, so their places count too. */
export function locationsOf(original: object, meet?: (value: unknown) => void): Locations {
  const found = findLocations(original, loadedModules(), (value) => {
    meet?.(value);
    return value === original;
  });
  const earlier = referencePatches.filter((each) => each.original === original);
  const all = [found, ...earlier.flatMap((each) => [each.locations, ...each.adopted])];
  const [bindings, cells] = [
    all.flatMap((each) => each.bindings),
    all.flatMap((each) => each.cells),
  ];
  return {
    fixed: found.fixed,
    bindings: unique(bindings, (each) => [each.module, each.index]),
    cells: unique(cells, (each) => [each.table, each.key]),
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

/** Starts the patch in the locations and in the `other` places. Returns the way back. */
export function patchEverywhere(
  change: Change,
  locations: Locations,
  other: Place[] = [],
): () => void {
  const { original, value } = change;
  const modules = loadedModules();
  const earlier = new WeakSet(modules);
  const patch: ReferencePatch = { ...change, locations, earlier, late: [], adopted: [], undo: [] };
  const ids = new Set(locations.bindings.map(({ module }) => module.id));
  const otherInstances = modules.flatMap((module) =>
    ids.has(module.id) ? placesInOtherInstance(patch, module) : [],
  );
  const heldBefore = isData(value) ? bindingsHolding(value, modules) : [];
  const places = [...other, ...placesOf(locations, original), ...otherInstances];
  write(
    patch,
    unique(places, (place) => [place.owner, place.key]),
  );

  referencePatches.push(patch);
  const stopWatching = watchLoads((module) => onLoaded(patch, module));
  return () => {
    removeLast(referencePatches, patch);
    stopWatching();
    undoEach([
      () => takeBack(patch, heldBefore),
      () => adoptCopies(patch, patch.late),
      ...patch.undo,
    ]);
  };
}

function write({ undo, value, lifetime }: ReferencePatch, places: Place[]): void {
  undo.push(patchPlaces(places, value, lifetime));
}

/** After a reset of the modules a module runs again. Its other instances are patched like the named one. */
function placesInOtherInstance(patch: ReferencePatch, module: LoadedModule): Place[] {
  const { locations, original, value } = patch;
  return locations.bindings.flatMap(({ module: named, index }) => {
    if (named.id !== module.id || named === module) return [];
    const counterpart = valueOf({ module, index });
    if (!isObject(original)) return bindingPlace({ module, index });
    const isOwn =
      isObject(counterpart) && counterpart !== original && behindStandIn(counterpart) !== value;
    return isOwn ? placesOf(findLocations(counterpart, [module]), counterpart) : [];
  });
}

function isData(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

/** `cached ??= config` would keep the replacement. A function's double needs no such help. */
function takeBack({ original, value, earlier }: ReferencePatch, heldBefore: Binding[]): void {
  if (!isData(value) || !isObject(original)) return;
  const modules = loadedModules().filter((each) => !each.isTest && earlier.has(each));
  for (const binding of bindingsHolding(value, modules)) {
    if (!hasBinding(heldBefore, binding) && !isPatched(bindingPlace(binding)))
      binding.module.set(binding.index, original);
  }
}

function onLoaded(patch: ReferencePatch, module: LoadedModule): void {
  const { original } = patch;
  if (patch.earlier.has(module)) return;
  patch.late.push(module);
  write(patch, placesInOtherInstance(patch, module));
  if (isObject(original)) return adoptCopies(patch, [module]);
  const copies = copiesIn(module, patch.locations);
  if (!copies) return;
  giveOriginal(copies, original);
  write(patch, placesOf(copies, original));
  patch.adopted.push(copies);
}

/** Gives the places that it has written: those that no patch holds. */
function giveOriginal(copies: Locations, original: unknown): Place[] {
  const places = placesOf(copies, original).filter((place) => !isPatched(place));
  for (const place of places) place.open().write(original);
  return places;
}

/**
 * A module that loaded during the patch may have copied or extended the replacement. Each such place
 * gets the original, and on top of that the patches in force, as if it had been there before them.
 */
function adoptCopies({ original, value, locations }: ReferencePatch, late: LoadedModule[]): void {
  if (late.length === 0 || !isObject(value) || !isObject(original)) return;
  // A module that imports the replacement under its own name may have meant to hold it.
  const importsByOwnName = (module: LoadedModule): boolean =>
    module.imports.some((_, index) => {
      const read = (): unknown => module.imported(index);
      return attempt(read) === value && !originAmong(locations.bindings, read);
    });
  const modules = late.filter((module) => !importsByOwnName(module));
  const parents: Place[] = [];
  const copies = findLocations(value, modules, (each) => {
    const isSubclass =
      typeof each === 'function' && !isProxy(each) && parentOf(each as Callable) === value;
    if (isSubclass && isClass(original)) {
      setPrototypeOf(each, original);
      setPrototypeOf(each.prototype as object, original.prototype);
      parents.push(parentPlace(each as Callable));
    }
    return each === value;
  });
  const places = giveOriginal(copies, original);
  for (const patch of referencePatches.filter((each) => each.original === original)) {
    write(patch, typeof patch.value === 'function' ? [...places, ...parents] : places);
    patch.adopted.push(copies);
  }
}
