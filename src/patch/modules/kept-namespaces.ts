/** A name or a table may hold a whole namespace, whose members no import's use would swap. */
import { processLifetime } from '../../lifetime/lifetime.js';
import { behindStandIn, doubleOf } from '../../record/doubles.js';
import { isNamespace, isObject, isRevoked } from '../../runtime/objects.js';
import { patchPlaces, type Place } from '../places/patch-stack.js';
import { attempt, eachBinding } from './bindings.js';
import { viewOfKeptNamespace } from './imports.js';
import { findLocations, placesOf } from './locations.js';
import type { Import, LoadedModule } from './module-registry.js';

/** Shows each as a view, for as long as the patch of a package's export lasts. Returns the way back. */
export function showKeptNamespaces(modules: LoadedModule[]): () => void {
  const sites = new Map<object, Import>();
  const note = (held: unknown, site: Import): void => {
    const value = behindStandIn(held);
    if (isObject(value) && !isRevoked(value) && !doubleOf(value) && isNamespace(value))
      sites.set(value, site);
  };
  eachBinding(modules, (held) => note(held, { source: '', name: '*', foreign: true }));
  for (const module of modules) {
    module.imports.forEach((site, index) => {
      if (site.name === '*')
        note(
          attempt(() => module.imported(index)),
          site,
        );
    });
  }
  const changes = [...sites].flatMap(([namespace, site]) => {
    const view = viewOfKeptNamespace(namespace, site);
    if (!view) return [];
    // Where an earlier patch shows a view already, this one keeps it there after that has stopped.
    const isHeld = (value: unknown): boolean => behindStandIn(value) === namespace;
    return placesOf(findLocations(namespace, modules, isHeld), namespace).map(
      (place): [Place, unknown] => [place, view],
    );
  });
  // A view shows each test its own patches, so concurrent tests can share it.
  return patchPlaces(changes, processLifetime());
}
