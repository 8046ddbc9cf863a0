/** The module-level names of the user's modules. */
import { PatchError } from '../../runtime/errors.js';
import { printable } from '../../runtime/text.js';
import type { Place } from '../places/patch-stack.js';
import { loadedModules, type Import, type LoadedModule } from './module-registry.js';

const UNREADABLE = Symbol('uninitialised');

/** A name in its temporal dead zone throws, as does one that a mocked module's factory left out. */
export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return UNREADABLE;
  }
}

export interface Binding {
  module: LoadedModule;
  index: number;
}

export function valueOf({ module, index }: Binding): unknown {
  return attempt(() => module.get(index));
}

export function hasBinding(list: readonly Binding[], { module, index }: Binding): boolean {
  return list.some((each) => each.module === module && each.index === index);
}

export function importedBy(module: LoadedModule, index: number): unknown {
  return attempt(() => module.imported(index));
}

/** Each import of the wanted kind, with its value. */
export function importsOf(
  modules: LoadedModule[],
  isWanted: (site: Import) => unknown,
): { site: Import; value: unknown }[] {
  return modules.flatMap((module) =>
    module.imports.flatMap((site, index) =>
      isWanted(site) ? { site, value: importedBy(module, index) } : [],
    ),
  );
}

export function eachBinding(
  modules: LoadedModule[],
  visit: (value: unknown, module: LoadedModule, index: number) => void,
): void {
  for (const module of modules) {
    for (let index = 0; index < module.names.length; index++) {
      visit(valueOf({ module, index }), module, index);
    }
  }
}

export function bindingsHolding(thing: unknown, modules = loadedModules()): Binding[] {
  const found: Binding[] = [];
  eachBinding(modules, (value, module, index) => {
    if (Object.is(value, thing)) found.push({ module, index });
  });
  return found;
}

/** Whether `read` shows what is written there. The value is put back. */
export function shows(
  read: () => unknown,
  write: (value: unknown) => void,
  value: unknown,
): boolean {
  const sentinel = Symbol('sentinel');
  write(sentinel);
  const seen = attempt(read);
  write(value);
  return seen === sentinel;
}

/** Which of these names an import leads to, through any barrels. */
export function originAmong(candidates: Binding[], read: () => unknown): Binding | undefined {
  return candidates.find(({ module, index }) =>
    shows(read, (value) => module.set(index, value), module.get(index)),
  );
}

export function bindingPlace({ module, index }: Binding): Place {
  const label = printable(module.names[index] ?? '');
  return {
    owner: module,
    key: index,
    label,
    open() {
      const before = module.get(index);
      return {
        original: () => before,
        write(value) {
          module.set(index, value);
          if (Object.is(module.get(index), value)) return;
          throw new PatchError(
            `Cannot patch ${label}: it is declared with \`using\`, or in a module that calls eval, ` +
              `so it has to stay constant. Patch its members, or the function that reads it.`,
          );
        },
        restore: () => module.set(index, before),
      };
    },
  };
}

export function exportsOfModule(module: LoadedModule): unknown {
  return module.commonJs && valueOf({ module, index: module.commonJs.exports });
}

export function isModulesExports(owner: unknown): boolean {
  return loadedModules().some((module) => module.commonJs && exportsOfModule(module) === owner);
}
