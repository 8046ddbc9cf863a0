/**
 * A CommonJS constant is copied from its name to its module's exports, on through barrels, and into the
 * names of those who destructure it. A patch writes to all the copies.
 */
import { describeOwn, getProperty, hasOwn, setProperty } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import {
  attempt,
  bindingsHolding,
  exportsOfModule,
  hasBinding,
  importedBy,
  isModulesExports,
  originAmong,
  shows,
  valueOf,
  type Binding,
} from './bindings.js';
import type { Locations } from './locations.js';
import { isFileOf, loadedModules, type Link, type LoadedModule } from './module-registry.js';
import type { Cell } from './tables.js';

type Export = { table: object; key: string };

/** All the copies of an export, or of a name. */
export function copiesOf(start: Export | Binding): Locations {
  const value =
    'table' in start ? attempt(() => getProperty(start.table, start.key)) : valueOf(start);
  const copies = new Copies(value);
  if ('table' in start) copies.addCell(start.table, start.key);
  else copies.addBinding(start);
  return copies.complete();
}

/** Those that a module has made itself, as one does that loads during the patch. */
export function copiesIn(
  module: LoadedModule,
  { bindings, cells }: Locations,
): Locations | undefined {
  const start = (cells[0] as Export | undefined) ?? bindings[0];
  if (!module.commonJs || !start) return undefined;
  const all = copiesOf(start);
  const wrappers = module.commonJs.wholes.map(({ index }) => valueOf({ module, index }));
  const isOwn = ({ table, key }: Cell): boolean =>
    table === exportsOfModule(module) ||
    (key === 'default' && wrappers.includes(table) && !isModulesExports(table));
  return {
    bindings: all.bindings.filter((each) => each.module === module),
    cells: all.cells.filter(isOwn),
  };
}

function linksOf(module: LoadedModule): Link[] {
  return module.commonJs?.links ?? [];
}

class Copies {
  private readonly modules = loadedModules().filter((module) => module.commonJs);
  private readonly bindings: Binding[] = [];
  private readonly cells: Export[] = [];

  constructor(private readonly value: unknown) {}

  addBinding(binding: Binding): void {
    if (!hasBinding(this.bindings, binding) && Object.is(valueOf(binding), this.value))
      this.bindings.push(binding);
  }

  addCell(table: unknown, key: string): void {
    if (!isObject(table) || this.hasCell(table, key) || !hasOwn(table, key)) return;
    const read = (): unknown => getProperty(table, key);
    if (!Object.is(attempt(read), this.value)) return;
    this.cells.push({ table, key });
    if (describeOwn(table, key)?.get) this.addShownBy(read);
  }

  /** Goes on until no copy leads to another. */
  complete(): Locations {
    const { bindings, cells } = this;
    for (let known = 0; known < bindings.length + cells.length;) {
      known = bindings.length + cells.length;
      for (const module of this.modules) this.followWhole(module);
      for (const module of this.modules) this.followKeys(module);
    }
    return { bindings, cells: cells.filter(({ table, key }) => describeOwn(table, key)?.writable) };
  }

  private hasCell(table: unknown, key: string): boolean {
    return this.cells.some((each) => each.table === table && each.key === key);
  }

  /** A compiler's live export is a getter, which shows a name or another module's export. */
  private addShownBy(read: () => unknown): void {
    const { value } = this;
    const origin = originAmong(bindingsHolding(value), read);
    if (origin) return this.addBinding(origin);
    for (const module of this.modules) {
      const table = exportsOfModule(module);
      if (!isObject(table)) continue;
      for (const { key } of linksOf(module)) {
        const own = describeOwn(table, key);
        const mayBeIt = own?.writable && Object.is(own.value, value);
        if (mayBeIt && shows(read, (next) => setProperty(table, key, next), value))
          return this.addCell(table, key);
      }
    }
  }

  /** Between a file that exports the bare constant, and each name that is the whole of its exports. */
  private followWhole(exporter: LoadedModule): void {
    if (!exporter.commonJs || !Object.is(exportsOfModule(exporter), this.value)) return;
    const whole = { module: exporter, index: exporter.commonJs.exports };
    for (const module of this.modules) {
      for (const { index, from } of module.commonJs?.wholes ?? []) {
        const site = from === undefined ? undefined : module.imports[from];
        if (site ? !isFileOf(exporter, module, site) : module !== exporter) continue;
        const [copy, held] = [{ module, index }, valueOf({ module, index })];
        const isReached = hasBinding(this.bindings, copy) || hasBinding(this.bindings, whole);
        if (!isReached && !this.hasCell(held, 'default')) continue;
        this.addBinding(whole);
        this.addBinding(copy);
        // A compiler's helper wraps a required primitive as `{ default }`, which esbuild's makes read-only.
        if (isObject(held) && describeOwn(held, 'default')?.writable === false)
          module.set(index, { ...held });
        this.addCell(valueOf(copy), 'default');
      }
    }
  }

  /** Between a module's names, its exports, and the exports that it has required. */
  private followKeys(module: LoadedModule): void {
    const [own, links] = [exportsOfModule(module), linksOf(module)];
    for (const { index, key, from } of links) {
      const table = from === undefined ? own : importedBy(module, from);
      if (this.hasCell(table, key)) this.addBinding({ module, index });
      else if (hasBinding(this.bindings, { module, index })) this.addCell(table, key);
    }
    // An export that the module does not declare itself is one that it passes on.
    const declared = links.filter(
      ({ from, index }) => from === undefined && !module.copies.includes(index),
    );
    module.imports.forEach(({ name }, index) => {
      if (name !== 'require()') return;
      // Each is listed raw, and then as its name holds it, which may be a helper's copy.
      const required = [importedBy(module, index)];
      if (module.imports[index + 1]?.name === '*') required.push(importedBy(module, index + 1));
      for (const { key } of [...this.cells]) {
        const tables = declared.some((link) => link.key === key) ? required : [own, ...required];
        if (tables.some((table) => this.hasCell(table, key)))
          for (const table of tables) this.addCell(table, key);
      }
    });
  }
}
