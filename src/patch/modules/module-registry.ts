/**
 * The meeting point of transformed modules and megaspy. Modules reach it through a global and import
 * nothing, so they load no faster or slower, and run unchanged where megaspy is not loaded at all.
 */

export const REGISTRY_GLOBAL = '__megaspy__';

/** One name that a module imports. `name` is `*` for a namespace. */
export interface Import {
  source: string;
  name: string;
  /** From a package, a built-in or a file that is no ES module. */
  foreign: boolean;
  /** For `export … from`: the name that it goes on under, `*` for all. */
  exportedAs?: string;
}

export interface LoadedModule {
  id: string;
  /** The module-level names. Reading one throws while it is uninitialised. */
  names: string[];
  get(index: number): unknown;
  /** Does nothing for a name that must stay constant. */
  set(index: number, value: unknown): void;
  /** Those of the names that are declared as a copy of something else, or with no value. */
  copies: number[];
  imports: Import[];
  imported(index: number): unknown;
  /** It mocks modules, so some of its imports are factory results that no module declares. */
  mocksModules: boolean;
}

/** What the first argument of a `patch(...)` call was, as written. */
export interface Written {
  text: string;
  /** For `name`, and for the `name` in `name.key`: an index into `names` or into `imports`. */
  binding?: number;
  import?: number;
  global?: boolean;
  /** For `name.inner.key`: `import` is then that of `name`. */
  nested?: boolean;
}

export interface ModuleRegistry {
  /** Modules add themselves as they run. */
  modules: LoadedModule[];
  /** Set while a patch by reference is active: what a use of an import gives. */
  use?:
    ((value: unknown, module: LoadedModule, index: number, forMembers?: 1) => unknown) | undefined;
  /** Set while modules that finish loading have to be patched. */
  loaded?: ((module: LoadedModule) => void) | undefined;
  name?: (callee: unknown, value: unknown, module: LoadedModule, written: Written) => unknown;
  /** Gives the object to read the argument's key from. */
  owner?: (callee: unknown, owner: unknown, module: LoadedModule, written: Written) => unknown;
  discarded?: (receiver: unknown, check: string, called: boolean) => unknown;
  /** Each module's newest instance, and those that a reset of the modules has left behind. */
  newest?: Map<string, LoadedModule>;
  older?: WeakRef<LoadedModule>[];
}

const home = globalThis as { [REGISTRY_GLOBAL]?: ModuleRegistry };
export const moduleRegistry: ModuleRegistry = home[REGISTRY_GLOBAL] ?? { modules: [] };
Object.defineProperty(home, REGISTRY_GLOBAL, {
  value: moduleRegistry,
  enumerable: false,
  configurable: true,
  writable: true,
});

/** Takes in the newly loaded modules. An older instance is kept only while something else holds it. */
export function takeInModules(): void {
  const newest = (moduleRegistry.newest ??= new Map<string, LoadedModule>());
  if (moduleRegistry.modules.length === 0) return;
  moduleRegistry.older = (moduleRegistry.older ?? []).filter((ref) => ref.deref());
  for (const module of moduleRegistry.modules.splice(0)) {
    const replaced = newest.get(module.id);
    if (replaced) moduleRegistry.older.push(new WeakRef(replaced));
    newest.set(module.id, module);
  }
}

export function loadedModules(): LoadedModule[] {
  takeInModules();
  return [
    ...moduleRegistry.newest!.values(),
    ...(moduleRegistry.older ?? []).flatMap((ref) => ref.deref() ?? []),
  ];
}
