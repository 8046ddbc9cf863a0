/** What a package exports, as far as it can be seen from the modules that import it. */
import { doubles } from '../../record/doubles.js';
import { describeOwn, getProperty, hasOwn, isArray, isProxy } from '../../runtime/builtins.js';
import { isNamespace, isObject, isPlainObject, isRevoked } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { attempt } from './bindings.js';
import type { LoadedModule } from './module-registry.js';

/** Plain objects with too many keys to be a package's exports. */
const tooWide = new WeakSet<object>();

export function isExportsLike(value: object): boolean {
  return quietly(
    () =>
      typeof value === 'function' || isRevoked(value) || isNamespace(value) || isPlainObject(value),
  );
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
