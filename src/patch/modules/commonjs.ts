/**
 * A CommonJS constant is copied from its name to its module's exports, on through barrels, and into the
 * names of those who destructure it. A patch writes to all the copies.
 */
import { describeOwn, getProperty, hasOwn, setProperty } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { isPatched } from '../places/patch-stack.js';
import {
  attempt,
  bindingsHolding,
  exportsOfModule,
  isModulesExports,
  originAmong,
  valueOf,
  type Binding,
} from './bindings.js';
import { placesOf, type Locations } from './locations.js';
import { loadedModules, type LoadedModule } from './module-registry.js';
import { isFileOf } from './required-files.js';

function requiredBy(module: LoadedModule): unknown[][] {
  // Each is listed raw, and then as its name holds it, which may be a helper's copy.
  return module.imports.flatMap(({ name }, index) => {
    if (name !== 'require()') return [];
    const indexes = module.imports[index + 1]?.name === '*' ? [index, index + 1] : [index];
    return [indexes.map((each) => attempt(() => module.imported(each)))];
  });
}

function exportShownBy(
  read: () => unknown,
  modules: LoadedModule[],
): { table: object; key: string } | undefined {
  const [value, sentinel] = [read(), Symbol('sentinel')];
  return modules
    .flatMap((module) =>
      module.commonJs!.links.map(({ key }) => ({ table: exportsOfModule(module) as object, key })),
    )
    .find(({ table, key }) => {
      const own = isObject(table) && describeOwn(table, key);
      if (!own || !own.writable || !Object.is(own.value, value)) return false;
      setProperty(table, key, sentinel);
      const seen = attempt(read);
      setProperty(table, key, value);
      return seen === sentinel;
    });
}

/** Each name that is the whole of a file's exports, with that file's own name for them. */
function wholesIn(modules: LoadedModule[], value: unknown): [copy: Binding, whole: Binding][] {
  return modules.flatMap((exporter) => {
    if (!exporter.commonJs || !Object.is(exportsOfModule(exporter), value)) return [];
    const whole = { module: exporter, index: exporter.commonJs.exports };
    return modules.flatMap((module) =>
      (module.commonJs?.wholes ?? [])
        .filter(({ from }) => {
          const site = from === undefined ? undefined : module.imports[from];
          return site ? isFileOf(exporter, module, site) : module === exporter;
        })
        .map(({ index }): [Binding, Binding] => [{ module, index }, whole]),
    );
  });
}

/** A compiler's helper wraps a required primitive as `{ default }`, which esbuild's makes read-only. */
function writableWrapper(copy: Binding): unknown {
  const wrapper = valueOf(copy);
  if (isObject(wrapper) && describeOwn(wrapper, 'default')?.writable === false)
    copy.module.set(copy.index, { ...wrapper });
  return valueOf(copy);
}

/** All the copies of `start[key]`, or of a name. */
export function copiesOf(start: { owner: object; key: string } | Binding): Locations {
  const modules = loadedModules().filter((module) => module.commonJs);
  const value =
    'owner' in start ? attempt(() => getProperty(start.owner, start.key)) : valueOf(start);
  const bindings: Binding[] = [];
  const cells: { table: object; key: string }[] = [];
  const hasBinding = (module: LoadedModule, index: number): boolean =>
    bindings.some((each) => each.module === module && each.index === index);
  const hasCell = (table: unknown, key: string): boolean =>
    cells.some((each) => each.table === table && each.key === key);
  const addBinding = (binding: Binding): void => {
    if (!hasBinding(binding.module, binding.index) && Object.is(valueOf(binding), value))
      bindings.push(binding);
  };
  const addCell = (table: unknown, key: string): void => {
    if (
      !isObject(table) ||
      hasCell(table, key) ||
      !hasOwn(table, key) ||
      !Object.is(
        attempt(() => getProperty(table, key)),
        value,
      )
    )
      return;
    cells.push({ table, key });
    if (!describeOwn(table, key)!.get) return;
    // A compiler's live export is a getter, which shows a name or another module's export.
    const read = (): unknown => getProperty(table, key);
    const origin = originAmong(bindingsHolding(loadedModules(), value), read);
    if (origin) return addBinding(origin);
    const shown = exportShownBy(read, modules);
    if (shown) addCell(shown.table, shown.key);
  };
  if ('owner' in start) addCell(start.owner, start.key);
  else addBinding(start);

  const wholes = wholesIn(modules, value);
  for (let known = 0; known < bindings.length + cells.length;) {
    known = bindings.length + cells.length;
    for (const [copy, whole] of wholes) {
      const isReached = [copy, whole].some(({ module, index }) => hasBinding(module, index));
      if (!isReached && !hasCell(valueOf(copy), 'default')) continue;
      addBinding(whole);
      addBinding(copy);
      addCell(writableWrapper(copy), 'default');
    }
    for (const module of modules) {
      const own = exportsOfModule(module);
      for (const { index, key, from } of module.commonJs!.links) {
        const table = from === undefined ? own : attempt(() => module.imported(from));
        if (hasCell(table, key)) addBinding({ module, index });
        else if (hasBinding(module, index)) addCell(table, key);
      }
      // An export that the module does not declare itself is one that it passes on.
      const declares = (key: string): boolean =>
        module.commonJs!.links.some(
          (link) =>
            link.key === key && link.from === undefined && !module.copies.includes(link.index),
        );
      for (const required of requiredBy(module)) {
        for (const { key } of [...cells]) {
          const tables = declares(key) ? required : [own, ...required];
          if (tables.some((table) => hasCell(table, key)))
            for (const table of tables) addCell(table, key);
        }
      }
    }
  }
  return { bindings, cells: cells.filter(({ table, key }) => describeOwn(table, key)!.writable) };
}

/** A module that loads during the patch copies the replacement. Its copies get the original, and are returned. */
export function lateCopies(
  module: LoadedModule,
  { bindings, cells }: Locations,
  original: unknown,
): Locations | undefined {
  const [first] = cells;
  const start = first ? { owner: first.table, key: first.key as string } : bindings[0];
  if (!module.commonJs || !start) return undefined;
  const all = copiesOf(start);
  const wrappers = module.commonJs.wholes.map(({ index }) => valueOf({ module, index }));
  const isOwn = ({ table, key }: Locations['cells'][number]): boolean =>
    table === exportsOfModule(module) ||
    (key === 'default' && wrappers.includes(table) && !isModulesExports(table));
  const own = {
    bindings: all.bindings.filter((each) => each.module === module),
    cells: all.cells.filter(isOwn),
  };
  for (const place of placesOf(own, original)) if (!isPatched(place)) place.open().write(original);
  return own;
}
