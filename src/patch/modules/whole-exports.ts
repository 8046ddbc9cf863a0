/** `patch(os)` on a default import replaces an object whose members other modules import one by one. */
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { describeOwn, getProperty } from '../../runtime/builtins.js';
import { isObject, isPlainObject } from '../../runtime/objects.js';
import { allOrNone } from '../../runtime/undo.js';
import { patchPlace } from '../places/patch-stack.js';
import { bindingsHolding, isModulesExports, packagesExports } from './bindings.js';
import { importPlace } from './imports.js';
import { loadedModules, type PatchCall } from './module-registry.js';
import { patchEverywhere } from './reference-patch.js';

export function isWholeExports(thing: object, { route }: PatchCall): boolean {
  if (!isPlainObject(thing)) return false;
  const modules = loadedModules();
  if (packagesExports(modules).has(thing)) return true;
  if (route?.site.name !== 'default') return false;
  if (host.isBuiltin(route.site.source) || isModulesExports(thing)) return true;
  // The default export of a file behind a path alias is the user's own.
  return route.site.foreign && bindingsHolding(modules, thing).length === 0;
}

/** Shows each member of the replacement where the original's is imported. Returns the way back. */
export function patchMembers(
  exports: object,
  replacement: object,
  { module: caller, route }: PatchCall,
  lifetime: Lifetime,
): () => void {
  // The caller's own copies are how a replacement calls through.
  const modules = loadedModules().filter((module) => module !== caller);
  const met = new Set<unknown>([exports]);
  const start = (key: string): (() => () => void)[] => {
    // Other getters may warn that they are deprecated.
    if ((describeOwn(exports, key)?.get && key !== 'promises') || !(key in replacement)) return [];
    const original: unknown = getProperty(exports, key);
    const value: unknown = getProperty(replacement, key);
    if (Object.is(original, value) || met.has(original)) return [];
    if (!isObject(original)) {
      const constant = route && { source: route.site.source, name: key };
      if (!constant) return [];
      const place = importPlace({ original, foreign: true, constant }, key);
      return [() => patchPlace(place, value, lifetime)];
    }
    met.add(original);
    // A name that holds an object among the exports may hold it for reasons of its own.
    const bindings = typeof original === 'function' ? bindingsHolding(modules, original) : [];
    const patch = { original, value, locations: { bindings, cells: [] }, lifetime };
    return [() => patchEverywhere(patch, [importPlace({ original, foreign: true }, key)])];
  };
  return allOrNone(Object.keys(exports).flatMap(start));
}
