/** The module-level names of the user's modules. */
import { doubleOf } from '../../record/doubles.js';
import { PatchError } from '../../runtime/errors.js';
import { printable } from '../../runtime/text.js';
import { parseFunction } from '../../syntax/parser.js';
import { freeNames } from '../../syntax/scopes.js';
import type { Place } from '../places/patch-stack.js';
import { loadedModules, type LoadedModule } from './module-registry.js';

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

export function eachBinding(
  modules: readonly LoadedModule[],
  visit: (value: unknown, module: LoadedModule, index: number) => void,
): void {
  for (const module of modules) {
    for (let index = 0; index < module.names.length; index++) {
      visit(valueOf({ module, index }), module, index);
    }
  }
}

export function bindingsHolding(modules: readonly LoadedModule[], thing: unknown): Binding[] {
  const found: Binding[] = [];
  eachBinding(modules, (value, module, index) => {
    if (Object.is(value, thing)) found.push({ module, index });
  });
  return found;
}

/** Which of these names an import leads to, through any barrels: the one whose change it shows. */
export function originAmong(candidates: Binding[], read: () => unknown): Binding | undefined {
  const sentinel = Symbol('sentinel');
  return candidates.find(({ module, index }) => {
    const value = module.get(index);
    module.set(index, sentinel);
    const seen = attempt(read);
    module.set(index, value);
    return seen === sentinel;
  });
}

export function bindingPlace({ module, index }: Binding): Place {
  const label = printable(module.names[index]!);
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

/** The module's names that a function uses, by itself or through the module's other functions. */
export function namesUsedBy(start: object, module: LoadedModule): Set<number> {
  const used = new Set<number>();
  const functions = new Set([start]);
  for (const fn of functions) {
    const tree = parseFunction(doubleOf(fn)?.realLogic ?? fn);
    for (const name of tree ? freeNames(tree) : []) {
      const index = module.names.indexOf(name);
      if (index < 0) continue;
      used.add(index);
      const value = module.copies.includes(index) ? undefined : valueOf({ module, index });
      if (typeof value === 'function') functions.add(value);
    }
  }
  return used;
}

export function exportsOfModule(module: LoadedModule): unknown {
  return module.commonJs && valueOf({ module, index: module.commonJs.exports });
}

export function isModulesExports(owner: unknown): boolean {
  return loadedModules().some((module) => module.commonJs && exportsOfModule(module) === owner);
}

/** The exports of packages, which a name may hold, but whose members are swapped at their uses. */
export function packagesExports(modules: readonly LoadedModule[]): Set<unknown> {
  const found = new Set<unknown>();
  for (const module of modules) {
    module.imports.forEach(({ commonJs, foreign, name }, index) => {
      if (commonJs && foreign && (name === '*' || name === 'require()'))
        found.add(attempt(() => module.imported(index)));
    });
  }
  for (const module of found.size > 0 ? modules : []) found.delete(exportsOfModule(module));
  return found;
}
