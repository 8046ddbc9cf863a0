/**
 * A package's or built-in's exports cannot be changed, or only by changing them for the runner too.
 * So they are swapped where the user's modules use them: the transform sends each use of an import here.
 */
import { behindStandIn, doubles, standIns } from '../../record/doubles.js';
import {
  construct,
  describeOwn,
  getProperty,
  hasOwn,
  isArray,
  isPromise,
  isProxy,
  SafeMap,
  SafeWeakMap,
  setProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { isNamespace, isObject, isPlainObject, isRevoked } from '../../runtime/kinds.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { createForwarder } from '../places/forwarder.js';
import type { Place } from '../places/patch-stack.js';
import { attempt } from './bindings.js';
import {
  loadedModules,
  moduleRegistry,
  type Import,
  type LoadedModule,
} from './module-registry.js';

interface Swap {
  original: unknown;
  current(): unknown;
  /** Set for what comes from a package, and so may also be reached as a member of an import. */
  foreign: boolean;
  /** A primitive is known by where it is exported, not by its value. */
  constant?: Pick<Import, 'source' | 'name'> | undefined;
}

const state = shared('swaps', () => ({
  swaps: new SafeMap<unknown, Swap>(),
  foreign: [] as Swap[],
  /** Whether an imported object has a swapped member; dropped whenever the swaps change. */
  holders: new SafeWeakMap<object, boolean>(),
  views: new SafeWeakMap<object, Map<string, object>>(),
  /** Plain objects with too many keys to be a package's exports. */
  tooWide: new WeakSet<object>(),
}));

function sameSource(a: string, b: string): boolean {
  return a === b || a === `node:${b}` || b === `node:${a}`;
}

export function importPlace(swap: Omit<Swap, 'current'>, label: string): Place {
  const { original, constant } = swap;
  const key = constant ? `${constant.source.replace(/^node:/, '')}\0${constant.name}` : original;
  const show = (current: (() => unknown) | undefined): true => {
    if (current) state.swaps.set(key, { ...swap, current });
    else state.swaps.delete(key);
    state.foreign = [...state.swaps.values()].filter((each) => each.foreign);
    state.holders = new SafeWeakMap();
    moduleRegistry.use = state.swaps.size > 0 ? remembering() : undefined;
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

/** A new one for each change of the swaps, which makes modules forget what the last one told them. */
function remembering(): typeof use {
  return function current(value, module, index, forMembers) {
    const result = use(value, module, index, forMembers);
    if (module.seenBy !== current) {
      module.seenBy = current;
      // No value is equal to NaN.
      module.unswapped = quietly(() => new Array<unknown>(2 * module.imports.length).fill(NaN));
    }
    if (result === value) module.unswapped[forMembers ? 2 * index + 1 : 2 * index] = value;
    return result;
  };
}

/** `forMembers` says that the use only reads a member: `fs.readFileSync`, `const { a } = fs`. */
function use(value: unknown, module: LoadedModule, index: number, forMembers?: 1): unknown {
  const site = module.imports[index]!;
  if (site.name !== 'import()') return swapped(value, site, forMembers === 1);
  // The promise of a dynamic import.
  if (state.foreign.length === 0 || !isPromise(value)) return value;
  return value.then((namespace) => swapped(namespace, { ...site, name: '*' }, false));
}

function swapped(given: unknown, site: Import, forMembers: boolean): unknown {
  // Between concurrent tests a name holds a forwarder; an importer can have this test's very value.
  const value = behindStandIn(given);
  const swap = isObject(value) ? state.swaps.get(value) : undefined;
  if (swap) return swap.current();
  if (state.foreign.length === 0) return value;
  if (!isObject(value)) return quietly(() => constantAt(value, site));
  // A view of a function, such as `EventEmitter`, would not be `===` to it.
  if (typeof value === 'function' && !forMembers) return value;
  // An instance is a package's exports only where it comes from one; a table's search finds the rest.
  if (!site.foreign && !forMembers && !isExportsLike(value)) return value;
  const isWhole = site.name === '*' && (!forMembers || state.foreign.some((each) => each.constant));
  return isWhole || holdsSwap(value) || hasConstant(site) ? viewOf(value, site) : value;
}

function isExportsLike(value: object): boolean {
  return quietly(
    () =>
      typeof value === 'function' || isRevoked(value) || isNamespace(value) || isPlainObject(value),
  );
}

/** The view of a namespace that a module has kept, if a package's export in it is patched now. */
export function viewOfKeptNamespace(namespace: object, site: Import): object | undefined {
  const hasSwap =
    state.foreign.some((each) => each.constant && sameSource(each.constant.source, site.source)) ||
    exportsOf(namespace).some((each) => isObject(each) && state.swaps.get(each)?.foreign);
  return hasSwap ? viewOf(namespace, site) : undefined;
}

function hasConstant(site: Import): boolean {
  return (
    site.name === 'default' &&
    quietly(() =>
      state.foreign.some((s) => s.constant && sameSource(s.constant.source, site.source)),
    )
  );
}

function constantAt(value: unknown, site: Import): unknown {
  const swap = state.foreign.find(({ original, constant }) => {
    if (!constant || !Object.is(original, value)) return false;
    if (sameSource(site.source, constant.source)) return site.name === constant.name;
    return namesInBarrels(constant).includes(site.name) && !site.foreign;
  });
  return swap ? swap.current() : value;
}

/** The names under which the user's modules pass a package's export on. */
function namesInBarrels({ source, name }: Pick<Import, 'source' | 'name'>): string[] {
  return loadedModules()
    .flatMap((module) => module.imports)
    .filter((each) => each.exportedAs && sameSource(each.source, source))
    .flatMap((each) => (each.name === name ? each.exportedAs! : each.name === '*' ? name : []));
}

/** The values of an object that looks like a module's exports. No getter of a user's runs. */
function exportsOf(holder: object): unknown[] {
  if (doubles.has(holder) || state.tooWide.has(holder)) return [];
  const isModule = isNamespace(holder) || hasOwn(holder, '__esModule');
  if (!isModule && (isProxy(holder) || isArray(holder) || ArrayBuffer.isView(holder))) return [];
  const keys = Object.keys(holder);
  if (keys.length > 5000) state.tooWide.add(holder);
  return keys.flatMap((key) => {
    // `fs.promises` is a getter, and holds what `node:fs/promises` exports.
    const isNested = key === 'promises' && !isModule;
    const value: unknown =
      isModule || isNested
        ? attempt(() => getProperty(holder, key))
        : describeOwn(holder, key)?.value;
    return isNested && isObject(value) && value !== holder ? exportsOf(value) : [value];
  });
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

/** The object with its swapped members swapped. Once the patches end it shows just the object. */
function viewOf(holder: object, site: Import): object {
  let views = state.views.get(holder);
  if (!views) state.views.set(holder, (views = new SafeMap()));
  const known = views.get(site.source);
  if (known) return known;
  // tsc's helper makes `default` read-only, and a proxy straight on that would have to show it as it is.
  const base =
    site.commonJs && typeof holder !== 'function' ? createForwarder(() => holder) : holder;
  const view: object = new Proxy(base, {
    get(_, key: Key) {
      const value: unknown = getProperty(holder, key);
      if (typeof key === 'symbol' || key === 'prototype') return value;
      const shown = swapped(value, { ...site, name: key }, false);
      if (Object.is(shown, value)) {
        // An instance's method must run on the object itself, where its private fields are.
        const isMethod =
          typeof value === 'function' &&
          key !== 'constructor' &&
          !hasOwn(holder, key) &&
          !isExportsLike(holder);
        return isMethod ? quietly((): unknown => value.bind(holder)) : value;
      }
      const own = describeOwn(base, key);
      // A proxy must give a frozen member as it is.
      return own?.configurable === false && own.writable === false ? value : shown;
    },
    set: (_, key, value) => setProperty(holder, key, value),
    // Babel's helper copies a module by its descriptors.
    getOwnPropertyDescriptor(_, key) {
      const own = describeOwn(base, key);
      return own?.configurable && 'value' in own && base !== holder
        ? { ...own, value: getProperty(view, key) as unknown }
        : own;
    },
    construct: (_, args: unknown[], newTarget): object =>
      construct(
        holder as Callable,
        args,
        newTarget === view ? (holder as Callable) : newTarget,
      ) as object,
  });
  views.set(site.source, view);
  standIns.set(view, () => holder);
  return view;
}

/** Whether one of the user's modules gets this from a package, by name or as a member of an import. */
export function isImportedFromPackage(modules: readonly LoadedModule[], thing: object): boolean {
  const searched = new Set<object>();
  return modules.some((module) =>
    module.imports.some((each, index) => {
      if (!each.foreign) return false;
      const value = attempt(() => module.imported(index));
      if (value === thing) return true;
      if (!isObject(value) || searched.has(value)) return false;
      searched.add(value);
      return exportsOf(value).includes(thing);
    }),
  );
}
