/**
 * The meeting point of transformed modules and megaspy. Modules reach it through a global and import
 * nothing, so they load no faster or slower, and run unchanged where megaspy is not loaded at all.
 */
import { host } from '../../host/index.js';
import { removeLast } from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';

export const REGISTRY_GLOBAL = '__megaspy__';

/** The source of a `require` whose argument is computed, or of a variable that several reach. */
export const ANY_SOURCE = '*';

/** One name that a module imports. `name` is `*` for a namespace. */
export interface Import {
  source: string;
  name: string;
  /** From a package, a built-in or a file that is no ES module. */
  foreign: boolean;
  /** For `export … from`: the name that it goes on under, `*` for all. */
  exportedAs?: string;
  /** By `require`. Its raw result is listed too, under the name `require()`. */
  commonJs?: boolean;
  /** A variable that the required value was followed into, and that may hold other things too. */
  followed?: boolean;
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
  /** A test, or a helper that uses a test tool. */
  isTest: boolean;
  /** Each name whose first value uses another name or an import, with that one's index. */
  computed: [name: string, source: 'name' | 'import', index: number][];
  /** The functions that its top level made from others. */
  derived: Derived[];
  /** For each import, and then for a read of its members, a value that `use` is known to leave as it is. */
  unswapped: unknown[] | undefined;
  /** Which name is its exports; and the names that are also a key of those, or of what it has required. */
  commonJs?: {
    exports: number;
    links: Link[];
    /** The names that are the whole of either. */
    wholes: { index: number; from?: number }[];
  };
}

export type Link = { index: number; key: string; from?: number };

/** What `promisify(source)` or `source.bind(...bound)` gave. */
export interface Derived {
  made: unknown;
  source: unknown;
  /** Where `source` was read as a member. */
  holder: unknown;
  bound: unknown[] | undefined;
}

/** A module of the user's that the transform had to leave as it is. */
export interface SkippedModule {
  id: string;
  reason: string;
}

/** What the first argument of a `patch(...)` call was, as written. */
export interface Written {
  text: string;
  /** For `name`, and for the `name` in `name.key`: an index into `names` or into `imports`. */
  binding?: number;
  import?: number;
  global?: boolean;
  /** How many members follow the name: 2 for `name.inner.key`. */
  depth?: number;
}

export interface ModuleRegistry {
  /** Modules add themselves as they run. An instance is kept only by its own code and exports. */
  modules: WeakRef<LoadedModule>[];
  skipped?: SkippedModule[];
  /** By a CommonJS module, and by its exports. */
  kept?: WeakMap<object, LoadedModule>;
  /** Set while such a module, if it loads, may escape a patch. */
  onSkipped?: ((module: SkippedModule) => void) | undefined;
  /** Set while a patch by reference is active: what a use of an import gives. */
  use?:
    ((value: unknown, module: LoadedModule, index: number, forMembers?: 1) => unknown) | undefined;
  /** Set while modules that finish loading have to be patched. */
  loaded?: ((module: LoadedModule) => void) | undefined;
  name?: (callee: unknown, value: unknown, module: LoadedModule, written: Written) => unknown;
  /** Gives the object to read the argument's keys from. */
  owner?: (callee: unknown, owner: unknown, module: LoadedModule, written: Written) => unknown;
  discarded?: (receiver: unknown, check: string, called: boolean) => unknown;
  /** Like `discarded`, for a check that a callback of `callee` returns. */
  returned?: (receiver: unknown, check: string, called: boolean, callee: unknown) => unknown;
  /** Gives the callback for a `waitFor`. */
  polled?: (callback: unknown) => unknown;
  /** Under `MEGASPY_SPY`: gives a function to pass the result of an assignment to the name through. */
  assigned?: (module: LoadedModule, index: number) => (result: unknown) => unknown;
  /** Node's test, which the first footer that needs it leaves for the others. */
  isProxy?: (value: unknown) => boolean;
  /** Set once a module has been collected. */
  wasUsed?: boolean;
}

const home = globalThis as { [REGISTRY_GLOBAL]?: ModuleRegistry };
export const moduleRegistry: ModuleRegistry = home[REGISTRY_GLOBAL] ?? { modules: [] };
Object.defineProperty(home, REGISTRY_GLOBAL, {
  value: moduleRegistry,
  enumerable: false,
  configurable: true,
  writable: true,
});

export function transformIsActive(): boolean {
  return (
    moduleRegistry.modules.length > 0 || Boolean(moduleRegistry.wasUsed || moduleRegistry.skipped)
  );
}

/** Every instance that is still alive, oldest first. */
export function loadedModules(): LoadedModule[] {
  const alive: LoadedModule[] = [];
  moduleRegistry.wasUsed = transformIsActive();
  moduleRegistry.modules = moduleRegistry.modules.filter((ref) => {
    const module = ref.deref();
    return module && alive.push(module);
  });
  return alive;
}

export function fileOfModule(id: string): string {
  return host.paths.fromLocation(id.replace(/\?.*$/, ''));
}

const { loadWatchers } = shared;

/** Tells of each module that finishes loading, oldest watcher first. Returns the way to stop. */
export function watchLoads(watcher: (module: LoadedModule) => void): () => void {
  loadWatchers.push(watcher);
  moduleRegistry.loaded = (module) =>
    quietly(() => [...loadWatchers].forEach((each) => each(module)));
  return () => {
    removeLast(loadWatchers, watcher);
    if (loadWatchers.length === 0) moduleRegistry.loaded = undefined;
  };
}

function stemOf(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/').replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, '');
}

/** Whether the import names that CommonJS file. A primitive has no identity to tell it by. */
export function isFileOf(
  exporter: LoadedModule,
  importer: LoadedModule,
  { source }: Import,
): boolean {
  const path = source.startsWith('.') ? `${fileOfModule(importer.id)}/../${source}` : source;
  return exporter.commonJs !== undefined && stemOf(fileOfModule(exporter.id)) === stemOf(path);
}
