/** The module-level names and table entries that hold a value, as places to patch. */
import { describeOwn, isMap, isSet } from '../../runtime/builtins.js';
import { isObject, toKey } from '../../runtime/objects.js';
import { entryPlace } from '../places/map-entry.js';
import type { Place } from '../places/patch-stack.js';
import { propertyPlace } from '../places/property.js';
import { bindingPlace, eachBinding, valueOf, type Binding } from './bindings.js';
import { loadedModules } from './module-registry.js';
import { packagesExports } from './packages.js';
import { readCell, TableSearch, type Cell } from './tables.js';

export interface Locations {
  bindings: Binding[];
  cells: Cell[];
  /** Those that cannot be written. */
  fixed?: Cell[];
}

/** `isIt` is asked about every function and named object that the search meets. */
export function findLocations(
  thing: object,
  modules = loadedModules(),
  isIt = (value: unknown): boolean => value === thing,
): Locations {
  const bindings: Binding[] = [];
  const named = new Set<object>();
  eachBinding(modules, (value, module, index) => {
    if (isIt(value)) bindings.push({ module, index });
    if (isObject(value)) named.add(value);
  });
  for (const exports of packagesExports(modules)) named.delete(exports as object);
  const cells = new TableSearch(thing, named, isIt).run();
  return {
    bindings,
    cells: cells.filter(isWritable),
    fixed: cells.filter((cell) => !isWritable(cell)),
  };
}

/** A frozen table is out of reach, and so is a set, whose items are known by their identity. */
function isWritable({ table, key }: Cell): boolean {
  if (isMap(table) || isSet(table)) return isMap(table);
  const descriptor = describeOwn(table, key as PropertyKey);
  return descriptor?.writable === true || descriptor?.configurable === true;
}

/**
 * The test did not name this place, so the program goes on owning it: it is restored only if it still
 * holds the patch, and an array's item is followed if the array has shifted.
 */
function borrowed(place: Place, read: () => unknown, array?: unknown[]): Place {
  return {
    ...place,
    open() {
      const open = place.open();
      let written: unknown = read();
      const untouched = (): boolean => Object.is(read(), written);
      const put = (value: unknown, write: () => void): void => {
        if (untouched()) write();
        else if (array?.includes(written)) array[array.indexOf(written)] = value;
        written = value;
      };
      return {
        original: () => open.original(),
        write: (value) => put(value, () => open.write(value)),
        restore: () => put(open.original(), () => open.restore()),
      };
    },
  };
}

export function placesOf({ bindings, cells }: Locations, original: unknown): Place[] {
  const ofName = (binding: Binding): Place =>
    borrowed(bindingPlace(binding), () => valueOf(binding));
  const ofCell = (cell: Cell): Place => {
    const { table, key } = cell;
    const place = isMap(table)
      ? entryPlace(table, key)
      : propertyPlace(table, toKey(key as PropertyKey));
    return borrowed(place, () => readCell(cell), Array.isArray(table) ? table : undefined);
  };
  // A constant is patched under the one name that the test gave.
  return [...bindings.map(isObject(original) ? ofName : bindingPlace), ...cells.map(ofCell)];
}
