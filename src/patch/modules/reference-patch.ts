/** Puts a replacement wherever the user's modules hold a function, class or object. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { behindStandIn } from '../../record/doubles.js';
import { isProxy, setPrototypeOf, type Callable } from '../../runtime/builtins.js';
import { isClass, isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { undoEach } from '../../runtime/undo.js';
import { parentOf, parentPlace } from '../places/parent.js';
import { isPatched, patchPlace, patchPlaces, type Place } from '../places/patch-stack.js';
import {
  attempt,
  bindingPlace,
  bindingsHolding,
  originAmong,
  valueOf,
  type Binding,
} from './bindings.js';
import { lateCopies } from './commonjs.js';
import { findLocations, placesOf, unique, type Locations } from './locations.js';
import { loadedModules, watchLoads, type LoadedModule } from './module-registry.js';

/** A patch by reference that is in force. */
export interface ReferencePatch {
  original: unknown;
  value: unknown;
  locations: Locations;
  lifetime: Lifetime;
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
  const all = [
    findLocations(original, loadedModules(), (value) => (meet?.(value), value === original)),
  ];
  for (const each of referencePatches)
    if (each.original === original) all.push(each.locations, ...each.adopted);
  return {
    fixed: all[0]!.fixed,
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
  const heldBefore = isData(value) ? bindingsHolding(modules, value) : [];
  const undo = [patchPlaces(changes, lifetime)];
  const running: ReferencePatch = {
    ...patch,
    earlier: new WeakSet(modules),
    late: [],
    adopted: [],
    undo,
  };

  referencePatches.push(running);
  const stopWatching = watchLoads((module) => onLoaded(running, module));
  return () => {
    referencePatches.splice(referencePatches.indexOf(running), 1);
    stopWatching();
    undoEach([
      () => takeBack(running, heldBefore),
      () => adoptCopies(running, running.late),
      ...undo,
    ]);
  };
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

function isData(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

/** `cached ??= config` would keep the replacement. A function's double needs no such help. */
function takeBack({ original, value, earlier }: ReferencePatch, heldBefore: Binding[]): void {
  if (!isData(value) || !isObject(original)) return;
  for (const binding of bindingsHolding(
    loadedModules().filter((each) => !each.isTest && earlier.has(each)),
    value,
  )) {
    const { module, index } = binding;
    const isOlder = heldBefore.some((each) => each.module === module && each.index === index);
    if (!isOlder && !isPatched(bindingPlace(binding))) module.set(index, original);
  }
}

function onLoaded(running: ReferencePatch, module: LoadedModule): void {
  const { earlier, late, undo, value, lifetime } = running;
  if (earlier.has(module)) return;
  late.push(module);
  for (const place of placesInOtherInstance(running, module))
    undo.push(patchPlace(place, value, lifetime));
  adoptCopies(running, [module]);
  const copies = isObject(running.original)
    ? undefined
    : lateCopies(module, running.locations, running.original);
  if (!copies) return;
  undo.push(
    patchPlaces(
      placesOf(copies, running.original).map((place) => [place, value]),
      lifetime,
    ),
  );
  running.adopted.push(copies);
}

/**
 * A module that loaded during the patch may have copied or extended the replacement. Each such place
 * gets the original, and on top of that the patches in force, as if it had been there before them.
 */
function adoptCopies(
  { original, value, locations }: ReferencePatch,
  modules: LoadedModule[],
): void {
  if (modules.length === 0 || !isObject(value) || !isObject(original)) return;
  // A module that imports the replacement under its own name may have meant to hold it.
  const importsByOwnName = (module: LoadedModule): boolean =>
    module.imports.some((_, index) => {
      const read = (): unknown => module.imported(index);
      return attempt(read) === value && !originAmong(locations.bindings, read);
    });
  const parents: Place[] = [];
  const copies = findLocations(
    value,
    modules.filter((module) => !importsByOwnName(module)),
    (each) => {
      const isSubclass =
        typeof each === 'function' && !isProxy(each) && parentOf(each as Callable) === value;
      if (isSubclass && isClass(original)) {
        setPrototypeOf(each, original);
        setPrototypeOf(each.prototype as object, original.prototype);
        parents.push(parentPlace(each as Callable));
      }
      return each === value;
    },
  );
  const places = placesOf(copies, original).filter((place) => !isPatched(place));
  for (const place of places) place.open().write(original);
  for (const patch of referencePatches.filter((each) => each.original === original)) {
    const all = typeof patch.value === 'function' ? [...places, ...parents] : places;
    patch.undo.push(
      patchPlaces(
        all.map((place) => [place, patch.value]),
        patch.lifetime,
      ),
    );
    patch.adopted.push(copies);
  }
}
