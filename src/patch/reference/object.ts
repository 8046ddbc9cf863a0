/** A function, class or object as a target. Its identity says which names, tables and imports hold it. */
import { host } from '../../host/index.js';
import { currentLifetime, encloses, type Lifetime } from '../../lifetime/lifetime.js';
import { doubleOf, isRunnerMock, unwrapSpy } from '../../record/doubles.js';
import { describeOwn, getProperty, isProxy, type Callable } from '../../runtime/builtins.js';
import { isObject, isPlainObject, nameOf } from '../../runtime/objects.js';
import { allOrNone } from '../../runtime/undo.js';
import { parseFunction } from '../../syntax/parser.js';
import { freeNames } from '../../syntax/scopes.js';
import {
  bindingsHolding,
  hasBinding,
  isModulesExports,
  originAmong,
  valueOf,
  type Binding,
} from '../modules/bindings.js';
import { importPlace, showKeptNamespaces } from '../modules/imports.js';
import { loadedModules, transformIsActive } from '../modules/module-registry.js';
import {
  isImportedFromPackage,
  isImportedNamespace,
  packagesExports,
} from '../modules/packages.js';
import { parentOf, parentPlace } from '../places/parent.js';
import { patchPlace, unpatched, type Place } from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import type { Target } from '../places/target.js';
import type { PatchCall } from './argument.js';
import { locationsOf, patchEverywhere, referencePatches, type Change } from './everywhere.js';
import { requireReach, unreachable, warnOfFixedCopies } from './limits.js';

export function objectTarget(given: object, call: PatchCall): Target {
  const original = originalOf(given, call);
  // The name that the test wrote, without the module that it was reached through.
  const [written] = /[\p{ID_Continue}$]+$/u.exec(call.written?.text ?? '') ?? [];
  const name = written ?? doubleOf(original)?.subject.path ?? nameOf(original);
  return {
    name,
    place: importPlace({ original, foreign: false }, name),
    original: () => original,
    apply: (value, lifetime, replacement) =>
      patchObject(name, { original, value, lifetime }, replacement, call),
  };
}

/** A name that is patched already gives its replacement; a second patch is of what that replaced. */
function originalOf(value: object, { route }: PatchCall): object {
  const here = currentLifetime();
  const standing = referencePatches.filter(
    (each) => each.value === value && (!each.lifetime.concurrent || encloses(each.lifetime, here)),
  );
  const named = standing.find((each) => route && originAmong(each.locations.bindings, route.read));
  const { original } = named ?? standing.at(-1) ?? { original: value };
  return isObject(original) ? original : value;
}

/** `given` is the replacement before it was made a double. Returns the way back. */
function patchObject(
  name: string,
  change: Change<object>,
  given: unknown,
  call: PatchCall,
): () => void {
  const { original, value, lifetime } = change;
  const { route } = call;
  if (!transformIsActive()) throw unreachable(name, original, call);
  const modules = loadedModules();
  const subclasses = new Set<Callable>();
  const locations = locationsOf(original, (each) => {
    // Up the whole chain, since the class that a mixin makes has no name to be found by.
    for (let type = each; typeof type === 'function' && !isProxy(type);) {
      const parent = parentOf(type as Callable);
      if (parent === original) subclasses.add(type as Callable);
      type = parent;
    }
  });
  const globals = globalPlaces(original, call);
  const isForeign =
    route?.site.foreign ||
    globals.length > 0 ||
    isRunnerMock(original) ||
    isImportedFromPackage(modules, original);
  const mayBeMocked = route !== undefined && modules.some((module) => module.mocksModules);
  // An import that no module declares would be patched here and there, but not at its source.
  const isDeclared =
    locations.bindings.length > 0 ||
    locations.cells.some(({ table }) => !route || isModulesExports(table));
  if (!isDeclared && !isForeign && !mayBeMocked) throw unreachable(name, original, call);
  warnOfFixedCopies(name, locations);

  locations.bindings = withoutCalledThrough(locations.bindings, given, call);
  const foreign = isForeign || !isDeclared;
  const children =
    typeof value === 'function' ? withoutOwnClasses([...subclasses], given, call) : [];
  const places = [
    importPlace({ original, foreign }, name),
    ...globals,
    ...children.map(parentPlace),
  ];
  const steps = [() => patchEverywhere(change, locations, places)];
  if (isObject(value) && isWholeExports(original, call))
    steps.push(() => patchMembers(original, value, call, lifetime));
  if (foreign && globals.length === 0)
    steps.unshift(() => requireReach(name, route?.site, lifetime));
  if (foreign) steps.push(() => showKeptNamespaces(modules));
  return allOrNone(steps);
}

/** Code reaches these with no import: `fetch`, and `process.cwd` for the `cwd` of `node:process`. */
function globalPlaces(original: object, { written, route }: PatchCall): Place[] {
  const module =
    route && host.isBuiltin(route.site.source) && route.site.source.replace(/^node:/, '');
  const owner = module === 'process' || module === 'console' ? globalThis[module] : globalThis;
  if (written?.global) return written.text in owner ? [propertyPlace(owner, written.text)] : [];
  const key =
    owner === globalThis ? typeof original === 'function' && nameOf(original) : route?.site.name;
  const place = key && key in owner && propertyPlace(owner, key);
  return place && unpatched(place).original() === original ? [place] : [];
}

/** `const real = tax; patch(tax, (n) => real(n))`: with `real` patched too, that would never return. */
function withoutCalledThrough(bindings: Binding[], given: unknown, call: PatchCall): Binding[] {
  const isAlias = ({ module, index }: Binding): boolean =>
    module === call.module && module.copies.includes(index) && index !== call.written?.binding;
  const used = bindings.some(isAlias) ? namesUsedBy(given, call) : [];
  return bindings.filter((each) => !isAlias(each) || !hasBinding(used, each));
}

/** A replacement that is, or makes, a subclass of the original needs that to stay one. */
function withoutOwnClasses(subclasses: Callable[], given: unknown, call: PatchCall): Callable[] {
  if (subclasses.length === 0) return subclasses;
  const own = [unwrapSpy(given), ...namesUsedBy(given, call).map(valueOf)];
  const isOf = (type: Callable, each: unknown): boolean =>
    each === type || Object.prototype.isPrototypeOf.call(type, each as object);
  return subclasses.filter((type) => !own.some((each) => isOf(type, each)));
}

/** The calling module's names that a function uses, by itself or through that module's other functions. */
function namesUsedBy(start: unknown, { module }: PatchCall): Binding[] {
  if (!module || typeof start !== 'function') return [];
  const used: Binding[] = [];
  const functions = new Set([start]);
  for (const fn of functions) {
    const tree = parseFunction(doubleOf(fn)?.realLogic ?? fn);
    for (const name of tree ? freeNames(tree) : []) {
      const index = module.names.indexOf(name);
      if (index < 0) continue;
      used.push({ module, index });
      const value = module.copies.includes(index) ? undefined : valueOf({ module, index });
      if (typeof value === 'function') functions.add(value);
    }
  }
  return used;
}

/** `patch(os, fake)` replaces an object whose members other modules import one by one. */
function isWholeExports(thing: object, { route }: PatchCall): boolean {
  if (isImportedNamespace(thing, route?.site)) return true;
  if (!isPlainObject(thing)) return false;
  if (packagesExports(loadedModules()).has(thing)) return true;
  if (route?.site.name !== 'default') return false;
  if (host.isBuiltin(route.site.source) || isModulesExports(thing)) return true;
  // The default export of a file behind a path alias is the user's own.
  return route.site.foreign && bindingsHolding(thing).length === 0;
}

/** Shows each member of the replacement where the original's is imported. Returns the way back. */
function patchMembers(
  exports: object,
  replacement: object,
  { module: caller, route }: PatchCall,
  lifetime: Lifetime,
): () => void {
  // The caller's own copies are how a replacement calls through.
  const modules = loadedModules().filter((module) => module !== caller);
  const met = new Set<unknown>([exports]);
  const isModule = isImportedNamespace(exports, route?.site);
  const start = (key: string): (() => () => void)[] => {
    // Other getters may warn that they are deprecated.
    const isGetter = !isModule && describeOwn(exports, key)?.get && key !== 'promises';
    if (isGetter || !(key in replacement)) return [];
    const original: unknown = getProperty(exports, key);
    const value: unknown = getProperty(replacement, key);
    if (Object.is(original, value) || met.has(original)) return [];
    if (!isObject(original)) {
      if (!route) return [];
      const constant = { source: route.site.source, name: key };
      const place = importPlace({ original, foreign: true, constant }, key);
      return [() => patchPlace(place, value, lifetime)];
    }
    met.add(original);
    // A name that holds an object among the exports may hold it for reasons of its own.
    const bindings = typeof original === 'function' ? bindingsHolding(original, modules) : [];
    const places = [importPlace({ original, foreign: true }, key)];
    return [() => patchEverywhere({ original, value, lifetime }, { bindings, cells: [] }, places)];
  };
  return allOrNone(Object.keys(exports).flatMap(start));
}
