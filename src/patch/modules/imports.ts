/**
 * A package's or built-in's exports cannot be changed, or only by changing them for the runner too.
 * So they are swapped where the user's modules use them: the transform sends each use of an import here.
 */
import { behindStandIn } from '../../record/doubles.js';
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

import type { Place } from '../places/patch-stack.js';
import { attempt, exportsOfModule } from './bindings.js';
import {
  ANY_SOURCE,
  loadedModules,
  moduleRegistry,
  type Import,
  type LoadedModule,
} from './module-registry.js';
import { exportsOf, isExportsLike } from './package-exports.js';
import { isFileOf } from './required-files.js';
import { viewOf } from './views.js';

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

function valueOf(swap: Swap): unknown {
  state.swapsMet++;
  return swap.current();
}

/** `forMembers` says that the use only reads a member: `fs.readFileSync`, `const { a } = fs`. */
function use(value: unknown, module: LoadedModule, index: number, forMembers?: 1): unknown {
  const site = module.imports[index]!;
  const exported = state.exported.find(
    (swap) => Object.is(swap.original, value) && quietly(() => isExportedTo(module, site, swap)),
  );
  if (exported) return valueOf(exported);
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
  if (swap) return valueOf(swap);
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

/** The view of a namespace that a module has kept, if a package's export in it is patched now. */
export function viewOfKeptNamespace(namespace: object, site: Import): object | undefined {
  const hasSwap =
    state.foreign.some((each) => each.constant && sameSource(each.constant.source, site.source)) ||
    exportsOf(namespace).some((each) => isObject(each) && state.swaps.get(each)?.foreign);
  return hasSwap ? viewOf(namespace, site, swapped) : undefined;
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
  return swap ? valueOf(swap) : value;
}

/** The names under which the user's modules pass a package's export on. */
function namesInBarrels({ source, name }: Pick<Import, 'source' | 'name'>): string[] {
  return loadedModules()
    .flatMap((module) => module.imports)
    .filter((each) => each.exportedAs && sameSource(each.source, source))
    .flatMap((each) => (each.name === name ? each.exportedAs! : each.name === '*' ? name : []));
}

function holdsSwap(holder: object): boolean {
  let holds = state.holders.get(holder);
  if (holds === undefined) {
    const isSwapped = (value: unknown): boolean =>
      isObject(value) && state.swaps.get(value)?.foreign === true;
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
