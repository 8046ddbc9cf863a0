/** A function that a module made with `promisify` or `bind` is made again from the replacement. */
import { host } from '../../host/index.js';
import { behindStandIn, unwrapSpy } from '../../record/doubles.js';
import { apply, removeLast } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { allOrNone, undoEach } from '../../runtime/undo.js';
import { findLocations, placesOf } from '../modules/locations.js';
import {
  loadedModules,
  watchLoads,
  type Derived,
  type LoadedModule,
} from '../modules/module-registry.js';
import { locationsOf, patchEverywhere, type Change } from './everywhere.js';

function remake({ bound }: Derived, source: object): object {
  return bound ? (apply(Function.prototype.bind, source, bound) as object) : host.promisify(source);
}

const changes = shared.derivedChanges;

/** `owner` is given for the patch of a property, which counts only for what was read through it. */
export function patchDerived(change: Change, owner?: object): () => void {
  const { original, value, lifetime } = change;
  if (typeof original !== 'function' || typeof value !== 'function') return () => {};
  const isFrom = ({ source, holder }: Derived, fn: unknown): boolean => {
    const from = unwrapSpy(holder);
    const isOwners =
      !owner || from === owner || Object.prototype.isPrototypeOf.call(owner, from as object);
    return behindStandIn(source) === fn && isOwners;
  };
  const met = new WeakSet<Derived>();
  const unmet = (modules: LoadedModule[]): Derived[] =>
    modules.flatMap((module) => module.derived).filter((each) => !met.has(each) && met.add(each));
  const start = (derived: Derived[]): (() => void) =>
    allOrNone(
      derived
        .filter((each) => isFrom(each, original) && each.made !== original && isObject(each.made))
        .flatMap((each) => {
          const next = { original: each.made, value: remake(each, value), lifetime };
          return [
            () => patchEverywhere(next, locationsOf(each.made as object)),
            () => patchDerived(next),
          ];
        }),
    );

  const undo = [start(unmet(loadedModules()))];
  changes.push(change);
  // A module that loads meanwhile makes its function from a replacement.
  const stopWatching = watchLoads((module) => {
    const late = unmet([module]);
    for (const each of late) {
      if (changes.some((other) => other.original === original && isFrom(each, other.value)))
        rebase(each, original);
    }
    undo.push(start(late));
  });
  return () => {
    stopWatching();
    removeLast(changes, change);
    undoEach(undo);
    for (const each of unmet(loadedModules())) if (isFrom(each, value)) rebase(each, original);
  };
}

function rebase(derived: Derived, source: object): void {
  const stale = derived.made as object;
  const made = remake(derived, source);
  for (const place of placesOf(findLocations(stale), stale)) place.open().write(made);
  Object.assign(derived, { source, made });
  for (const each of loadedModules().flatMap((module) => module.derived)) {
    if (each.source === stale && each !== derived) rebase(each, made);
  }
}
