/** What a package exports, as the modules that import it see it, also while some exports are swapped. */
import { doubles, standIns } from '../../record/doubles.js';
import {
  construct,
  describeOwn,
  getProperty,
  hasOwn,
  isArray,
  isProxy,
  SafeMap,
  setProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { isNamespace, isObject, isPlainObject, isRevoked } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { createForwarder } from '../places/forwarder.js';
import { attempt, exportsOfModule, importsOf } from './bindings.js';
import type { Import, LoadedModule } from './module-registry.js';

/** Plain objects with too many keys to be a package's exports. */
const tooWide = new WeakSet<object>();

export function isExportsLike(value: object): boolean {
  return quietly(
    () =>
      typeof value === 'function' || isRevoked(value) || isNamespace(value) || isPlainObject(value),
  );
}

/** For `import * as` of a compiled CommonJS package, Vitest gives its exports, which look like any object. */
export function isImportedNamespace(
  value: unknown,
  site: Import | undefined,
): value is Record<Key, unknown> {
  const isStar = site?.name === '*' && !site.commonJs;
  return isNamespace(value) || (isStar && isObject(value) && hasOwn(value, '__esModule'));
}

/** The values of an object that looks like a module's exports. No getter of a user's runs. */
export function exportsOf(holder: object): unknown[] {
  if (doubles.has(holder) || tooWide.has(holder)) return [];
  const isModule = isNamespace(holder) || hasOwn(holder, '__esModule');
  if (!isModule && (isProxy(holder) || isArray(holder) || ArrayBuffer.isView(holder))) return [];
  const keys = Object.keys(holder);
  if (keys.length > 5000) tooWide.add(holder);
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

/** Whether one of the user's modules gets this from a package, by name or as a member of an import. */
export function isImportedFromPackage(modules: LoadedModule[], thing: object): boolean {
  const values = new Set(importsOf(modules, (site) => site.foreign).map(({ value }) => value));
  return (
    values.has(thing) ||
    [...values].some((each) => isObject(each) && exportsOf(each).includes(thing))
  );
}

/** What is required from packages, which a name may hold, but whose members are swapped at their uses. */
export function packagesExports(modules: LoadedModule[]): Set<unknown> {
  const isWhole = ({ commonJs, foreign, name }: Import): unknown =>
    commonJs && foreign && (name === '*' || name === 'require()');
  const found = new Set(importsOf(modules, isWhole).map(({ value }) => value));
  for (const module of found.size > 0 ? modules : []) found.delete(exportsOfModule(module));
  return found;
}

const made = shared.views;

/** The object with its swapped members swapped. Once the patches end it shows just the object. */
export function viewOf(
  holder: object,
  site: Import,
  swapped: (value: unknown, site: Import) => unknown,
): object {
  let views = made.get(holder);
  if (!views) made.set(holder, (views = new SafeMap()));
  const known = views.get(site.source);
  if (known) return known;
  // tsc's helper makes `default` read-only, and a proxy straight on that would have to show it as it is.
  const base =
    site.commonJs && typeof holder !== 'function' ? createForwarder(() => holder) : holder;
  const view: object = new Proxy(base, {
    get(_, key: Key) {
      const value: unknown = getProperty(holder, key);
      if (typeof key === 'symbol' || key === 'prototype') return value;
      const shown = swapped(value, { ...site, name: key });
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
    construct(_, args: unknown[], newTarget): object {
      const type = holder as Callable;
      return construct(type, args, newTarget === view ? type : newTarget) as object;
    },
  });
  views.set(site.source, view);
  standIns.set(view, () => holder);
  return view;
}
