/**
 * A package's or built-in's exports cannot be changed, or only by changing them for the runner too.
 * So they are swapped where the user's modules use them: the transform sends each use of an import here.
 */
import { processLifetime } from '../../lifetime/lifetime.js';
import { behindStandIn, doubleOf } from '../../record/doubles.js';
import {
  getProperty,
  hasOwn,
  isPromise,
  mapForEach,
  SafeMap,
  SafeWeakMap,
} from '../../runtime/builtins.js';
import { isNamespace, isObject, isRevoked } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { allOrNone } from '../../runtime/undo.js';
import { patchPlaces, type Place } from '../places/patch-stack.js';
import { attempt, eachBinding, exportsOfModule, importsOf } from './bindings.js';
import { findLocations, placesOf } from './locations.js';
import {
  ANY_SOURCE,
  isFileOf,
  loadedModules,
  moduleRegistry,
  type Import,
  type LoadedModule,
} from './module-registry.js';
import { exportsOf, isExportsLike, viewOf } from './packages.js';

export interface Swap {
  original: unknown;
  current(): unknown;
  /** Set for what comes from a package, and so may also be reached as a member of an import. */
  foreign: boolean;
  /** A primitive is known by where it is exported, not by its value. */
  constant?: Pick<Import, 'source' | 'name'> | undefined;
  /** For a constant of the user's CommonJS files: what tells it from others, and the files that export it. */
  exported?: { key: string; by: LoadedModule[] };
}

const state = shared.importSwaps;

function sameSource(a: string, b: string): boolean {
  return a === ANY_SOURCE || a === b || a === `node:${b}` || b === `node:${a}`;
}

export function importPlace(swap: Omit<Swap, 'current'>, label: string): Place {
  const { original, constant } = swap;
  const key = constant
    ? `${constant.source.replace(/^node:/, '')}\0${constant.name}`
    : (swap.exported?.key ?? original);
  const show = (current: (() => unknown) | undefined): true => {
    if (current) state.swaps.set(key, { ...swap, current });
    else state.swaps.delete(key);
    state.foreign = [...state.swaps.values()].filter((each) => each.foreign);
    state.exported = [...state.swaps.values()].filter((each) => each.exported);
    state.holders = new SafeWeakMap();
    mapForEach(state.remembered, (_, list) => forget(list as unknown[]));
    state.remembered = new SafeMap();
    moduleRegistry.use = state.swaps.size > 0 ? useAndRemember : undefined;
    return true;
  };
  return {
    owner: state,
    key,
    label,
    open: () => ({
      original: () => original,
      write: (value) => show(() => value),
      writeVarying: (seen) => show(() => (seen() ?? { value: original }).value),
      restore: () => show(undefined),
    }),
  };
}

/** No import has the list itself for its value. */
function forget(list: unknown[], length = list.length): unknown[] {
  for (let i = 0; i < length; i++) list[i] = list;
  return list;
}

function useAndRemember(
  value: unknown,
  module: LoadedModule,
  index: number,
  forMembers?: 1,
): unknown {
  const list = (module.unswapped ??= forget([], 2 * module.imports.length));
  const before = state.swapsMet;
  const result = use(value, module, index, forMembers);
  if (result === value && state.swapsMet === before) {
    state.remembered.set(list, true);
    list[forMembers ? 2 * index + 1 : 2 * index] = value;
  }
  return result;
}

function meet(swap: Swap): unknown {
  state.swapsMet++;
  return swap.current();
}

/** `forMembers` says that the use only reads a member: `fs.readFileSync`, `const { a } = fs`. */
function use(value: unknown, module: LoadedModule, index: number, forMembers?: 1): unknown {
  const site = module.imports[index] as Import;
  const exported = state.exported.find(
    (swap) => Object.is(swap.original, value) && quietly(() => isExportedTo(module, site, swap)),
  );
  if (exported) return meet(exported);
  if (site.name !== 'import()') return swapped(value, site, forMembers === 1);
  // The promise of a dynamic import.
  if (state.foreign.length === 0 || !isPromise(value)) return value;
  return value.then((namespace) => swapped(namespace, { ...site, name: '*' }));
}

/** Whether the import is a copy of the patched constant: then the export that it was read from shows the patch. */
function isExportedTo(importer: LoadedModule, site: Import, swap: Swap): boolean {
  const exporter = swap.exported?.by.find((each) => isFileOf(each, importer, site));
  if (!exporter) return false;
  const exports = exportsOfModule(exporter);
  const isWhole = site.name === '*' || site.name === 'default';
  const isShown = (value: unknown): boolean => Object.is(value, swap.current());
  if (isWhole && isShown(exports)) return true;
  const key = isWhole ? 'default' : site.name;
  return isObject(exports) && isShown(attempt(() => getProperty(exports, key)));
}

function swapped(given: unknown, site: Import, forMembers = false): unknown {
  // Between concurrent tests a name holds a forwarder; an importer can have this test's very value.
  const value = behindStandIn(given);
  const swap = isObject(value) ? state.swaps.get(value) : undefined;
  if (swap) return meet(swap);
  if (state.foreign.length === 0) return value;
  if (!isObject(value)) return quietly(() => constantAt(value, site));
  // A view of a function, such as `EventEmitter`, would not be `===` to it.
  if (typeof value === 'function' && !forMembers) return value;
  // An instance is a package's exports only where it comes from one; a table's search finds the rest.
  if (!site.foreign && !forMembers && !isExportsLike(value)) return value;
  const isWhole =
    site.name === '*' &&
    !site.followed &&
    (!forMembers || state.foreign.some((each) => each.constant));
  return isWhole || holdsSwap(value) || hasConstant(value, site)
    ? viewOf(value, site, swapped)
    : value;
}

function hasConstant(holder: object, site: Import): boolean {
  if (site.name !== 'default' && site.name !== '*') return false;
  const mayHold = (key: string): boolean =>
    !site.followed || (isExportsLike(holder) && (hasOwn(holder, key) || hasOwn(holder, 'default')));
  return quietly(() =>
    state.foreign.some(
      ({ constant }) =>
        constant && sameSource(site.source, constant.source) && mayHold(constant.name),
    ),
  );
}

function constantAt(value: unknown, site: Import): unknown {
  const swap = state.foreign.find(({ original, constant }) => {
    if (!constant || !Object.is(original, value)) return false;
    if (sameSource(site.source, constant.source)) return site.name === constant.name;
    return namesInBarrels(constant).includes(site.name) && !site.foreign;
  });
  return swap ? meet(swap) : value;
}

/** The names under which the user's modules pass a package's export on. */
function namesInBarrels({ source, name }: Pick<Import, 'source' | 'name'>): (string | undefined)[] {
  return loadedModules()
    .flatMap((module) => module.imports)
    .filter((each) => each.exportedAs && sameSource(each.source, source))
    .filter((each) => each.name === name || each.name === '*')
    .map((each) => (each.name === '*' ? name : each.exportedAs));
}

function isSwapped(value: unknown): boolean {
  return isObject(value) && state.swaps.get(value)?.foreign === true;
}

function holdsSwap(holder: object): boolean {
  let holds = state.holders.get(holder);
  if (holds === undefined) {
    // Until it is known, as for modules that export each other.
    state.holders.set(holder, true);
    const isModule = (): boolean =>
      isNamespace(holder) || hasOwn(holder, '__esModule') || hasOwn(holder, 'default');
    const search = (): boolean =>
      exportsOf(holder).some(
        (value) =>
          isSwapped(value) ||
          (isObject(value) && !isRevoked(value) && isModule() && holdsSwap(value)),
      );
    // The keys of a module that is still loading cannot be listed, and it may come to hold one.
    holds = quietly(() => attempt(search)) !== false;
    state.holders.set(holder, holds);
  }
  return holds;
}

/**
 * A name or a table may hold a whole namespace, whose members no import's use would swap. This shows
 * each as a view, for as long as the patch of a package's export lasts. Returns the way back.
 */
export function showKeptNamespaces(modules: LoadedModule[]): () => void {
  const sites = new Map<object, Import>();
  const note = (held: unknown, site: Import): void => {
    const value = behindStandIn(held);
    if (isObject(value) && !isRevoked(value) && !doubleOf(value) && isNamespace(value))
      sites.set(value, site);
  };
  eachBinding(modules, (held) => note(held, { source: '', name: '*', foreign: true }));
  for (const { site, value } of importsOf(modules, ({ name }) => name === '*')) note(value, site);
  const hasSwap = ([namespace, { source }]: [object, Import]): boolean =>
    state.foreign.some(({ constant }) => constant && sameSource(constant.source, source)) ||
    exportsOf(namespace).some(isSwapped);
  return allOrNone(
    [...sites].filter(hasSwap).map(([namespace, site]) => () => {
      // Where an earlier patch shows a view already, this one keeps it there after that has stopped.
      const held = findLocations(namespace, modules, (value) => behindStandIn(value) === namespace);
      // A view shows each test its own patches, so concurrent tests can share it.
      const view = viewOf(namespace, site, swapped);
      return patchPlaces(placesOf(held, namespace), view, processLifetime());
    }),
  );
}
