/** The targets of patches by reference: what a module declares, or a package exports. */
import { host } from '../../host/index.js';
import { currentLifetime, encloses } from '../../lifetime/lifetime.js';
import { valueText } from '../../values/print.js';
import { behindStandIn, doubleOf, isRunnerMock } from '../../record/doubles.js';
import { hasOwn, isProxy, type Callable } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject, nameOf } from '../../runtime/objects.js';
import { allOrNone } from '../../runtime/undo.js';
import { parentOf, parentPlace } from '../places/parent.js';
import { isPatched, patchPlace, unpatched, type Place } from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import { alsoAt, type Target } from '../places/target.js';
import {
  bindingPlace,
  bindingsHolding,
  exportsOfModule,
  isModulesExports,
  originAmong,
  valueOf,
  type Binding,
} from './bindings.js';
import { withoutCalledThrough, withoutOwnClasses } from './call-through.js';
import { copiesOf } from './commonjs.js';
import { importPlace } from './imports.js';
import { isImportedFromPackage } from './package-exports.js';
import { showKeptNamespaces } from './kept-namespaces.js';
import {
  loadedModules,
  transformIsActive,
  type Import,
  type PatchCall,
} from './module-registry.js';
import { warnOfComputed, warnOfFixedCopies } from './out-of-reach.js';
import { locationsOf, patchEverywhere, referencePatches } from './reference-patch.js';
import { isFileOf } from './required-files.js';
import { requireReach } from './skipped.js';
import { unreachable } from './unreachable.js';
import { isWholeExports, patchMembers } from './whole-exports.js';

export function exportTarget(given: unknown, call: PatchCall): Target {
  const { written, route } = call;
  const value = behindStandIn(given);
  if (isObject(value)) return objectTarget(originalOf(value, route), call);
  const name = written?.text ?? valueText(value);
  const origin = route && originAmong(bindingsHolding(loadedModules(), value), route.read);
  if (origin) return constantTarget(name, origin);
  const fromCommonJs =
    route && (wholeConstant(name, value, call) ?? commonJsConstant(name, value, route.site));
  if (fromCommonJs) return fromCommonJs;
  // A relative path names another file in each module, so it cannot tell a constant's importers.
  if (!route?.site.foreign || /^(\.|$)/.test(route.site.source))
    throw unreachable(name, value, call);
  const place = importPlace({ original: value, foreign: true, constant: route.site }, name);
  return {
    name,
    original: () => value,
    apply: (next, lifetime) =>
      allOrNone([
        () => requireReach(name, route.site, lifetime),
        () => patchPlace(place, next, lifetime),
        () => showKeptNamespaces(loadedModules()),
      ]),
  };
}

/** A constant of the calling module's. `const { MAX } = shop` is only a copy, so its source is patched. */
export function ownConstantTarget(name: string, own: Binding): Target {
  const { links = [], wholes = [] } = own.module.commonJs ?? {};
  const isLinked = [...links, ...wholes].some(({ index }) => index === own.index);
  if (isLinked || !own.module.copies.includes(own.index)) return constantTarget(name, own);
  const value = own.module.get(own.index);
  const sources = loadedModules().flatMap((module) => {
    const index = module.id === own.module.id ? -1 : module.names.indexOf(name);
    const binding = { module, index };
    return index >= 0 && Object.is(unpatchedValue(binding), value) ? binding : [];
  });
  if (new Set(sources.map(({ module }) => module.id)).size === 1) {
    return constantTarget(name, sources[0]!);
  }
  throw new PatchError(
    `Cannot patch ${name}: it is a copy, so patching it would change nothing else. Import the ` +
      `constant and patch that, or patch the property that it was read from.`,
  );
}

/** A constant that a CommonJS file exports. Gives nothing where no name stands behind it. */
export function exportedConstantTarget(
  name: string,
  owner: object,
  key: string,
): Target | undefined {
  const [binding] = copiesOf({ owner, key }).bindings;
  return binding && constantTarget(name, binding);
}

/** The default import of a file that says `module.exports = 5`. */
function wholeConstant(name: string, value: unknown, call: PatchCall): Target | undefined {
  const { module: importer, route } = call;
  if (!importer || route?.site.name !== 'default') return undefined;
  const module = loadedModules().findLast((each) => isFileOf(each, importer, route.site));
  const binding = module?.commonJs && { module, index: module.commonJs.exports };
  const isIt = binding && [unpatchedValue(binding), valueOf(binding)].includes(value);
  return isIt ? constantTarget(name, binding) : undefined;
}

/** An ES module's import of one is a copy that cannot be written, so its uses are swapped. */
function commonJsConstant(name: string, value: unknown, site: Import): Target | undefined {
  const stem = (path: string): string => path.replace(/^.*[/\\]|\.\w+$/g, '');
  const owners = loadedModules()
    .filter(({ id }) => stem(id) === stem(site.source))
    .map(exportsOfModule);
  const owner = owners.find((each) => isObject(each) && hasOwn(each, site.name)) as
    object | undefined;
  const target = owner && exportedConstantTarget(name, owner, site.name);
  return (
    target && alsoAt(importPlace({ original: value, foreign: true, constant: site }, name), target)
  );
}

function unpatchedValue({ module, index }: Binding): unknown {
  const first = referencePatches.find(({ locations: { bindings } }) =>
    bindings.some((each) => each.module === module && each.index === index),
  );
  return first ? first.original : valueOf({ module, index });
}

function constantTarget(name: string, binding: Binding): Target {
  const original = unpatchedValue(binding);
  // An object that is patched with a primitive can be patched again.
  if (isObject(original)) return objectTarget(original, { written: { text: name } });
  const locations = binding.module.commonJs
    ? copiesOf(binding)
    : { bindings: [binding], cells: [] };
  return {
    name,
    original: () => original,
    apply(value, lifetime) {
      if (!isPatched(bindingPlace(binding))) warnOfComputed(name, binding);
      // A copy in a closure, or in an ES module's import, cannot be written.
      const [key] = locations.bindings.map(({ module, index }) => `${module.id}\0${index}`).sort();
      const by = loadedModules().filter((module) => module.commonJs);
      const uses =
        binding.module.commonJs && key
          ? [importPlace({ original, foreign: false, exported: { key, by } }, name)]
          : [];
      return patchEverywhere({ original, value, locations, lifetime }, uses);
    },
  };
}

/** A name that is patched already gives its replacement; a second patch is of what that replaced. */
function originalOf(value: object, route: PatchCall['route']): object {
  const here = currentLifetime();
  const standing = referencePatches.filter(
    (each) => each.value === value && (!each.lifetime.concurrent || encloses(each.lifetime, here)),
  );
  const named = standing.find((each) => route && originAmong(each.locations.bindings, route.read));
  const { original } = named ?? standing.at(-1) ?? { original: value };
  return isObject(original) ? original : value;
}

function objectTarget(original: object, call: PatchCall): Target {
  const { written, route } = call;
  const name = labelFor(original, written?.text);
  return {
    name,
    place: importPlace({ original, foreign: false }, name),
    original: () => original,
    apply(value, lifetime, given) {
      const modules = loadedModules();
      if (!transformIsActive()) throw unreachable(name, original, call);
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
      const foreign =
        route?.site.foreign === true ||
        globals.length > 0 ||
        isRunnerMock(original) ||
        isImportedFromPackage(modules, original);
      const mocked = route !== undefined && modules.some((module) => module.mocksModules);
      // An import that no module declares would be patched here and there, but not at its source.
      const declared =
        locations.bindings.length > 0 ||
        locations.cells.some(({ table }) => !route || isModulesExports(table));
      if (!declared && !foreign && !mocked) throw unreachable(name, original, call);
      locations.bindings = withoutCalledThrough(locations.bindings, given, call);
      warnOfFixedCopies(name, locations);
      const imports = importPlace({ original, foreign: foreign || !declared }, name);
      const parents = (
        typeof value === 'function' ? withoutOwnClasses([...subclasses], given, call) : []
      ).map(parentPlace);
      const members =
        isObject(value) && isWholeExports(original, call)
          ? [() => patchMembers(original, value, call, lifetime)]
          : [];
      const places = [imports, ...globals, ...parents];
      const start = (): (() => void) =>
        allOrNone([
          () => patchEverywhere({ original, value, locations, lifetime }, places),
          ...members,
        ]);
      if (!foreign && declared) return start();
      const reach = globals.length > 0 ? [] : [() => requireReach(name, route?.site, lifetime)];
      return allOrNone([...reach, start, () => showKeptNamespaces(modules)]);
    },
  };
}

/** Code reaches these with no import: `fetch`, and `process.cwd` for the `cwd` of `node:process`. */
function globalPlaces(original: object, { written, route }: PatchCall): Place[] {
  const site = route?.site;
  const module =
    site && host.isBuiltin(site.source) ? site.source.replace(/^node:/, '') : undefined;
  const owner = module === 'process' || module === 'console' ? globalThis[module] : globalThis;
  const own = typeof original === 'function' ? nameOf(original) : undefined;
  const key = written?.global ? written.text : owner === globalThis ? own : site!.name;
  if (!key || !(key in owner)) return [];
  const place = propertyPlace(owner, key);
  return written?.global || unpatched(place).original() === original ? [place] : [];
}

/** The name that the test wrote, without the module that it was reached through. */
function labelFor(thing: object, written: string | undefined): string {
  return (
    /[\p{ID_Continue}$]+$/u.exec(written ?? '')?.[0] ??
    doubleOf(thing)?.subject.path ??
    nameOf(thing)
  );
}
