/** The state that tests share: what module-level names reach, the environment and the globals. */
import { stepsTo, type Root, type Step } from '../changes/diff.js';
import type { FoundChange } from '../changes/found.js';
import { StateCopy } from '../changes/state-copy.js';
import { host } from '../host/index.js';
import { heldValue, isAccessor } from '../kinds/accessor.js';
import { valueOf } from '../patch/modules/bindings.js';
import { fileOfModule, type LoadedModule } from '../patch/modules/module-registry.js';
import { describeBehindSpy, isRunnerMock, unwrapSpy } from '../record/doubles.js';
import { getPrototypeOf, isProxy, isRegExp } from '../runtime/builtins.js';
import { isObject, isPlainObject, isRevoked, nameOf } from '../runtime/objects.js';
import { printable } from '../runtime/text.js';
import { warnOnce } from '../runtime/warn.js';
import { shortPath } from '../stack/frame-text.js';
import { contentsOf, MISSING, WHOLE } from '../values/contents.js';
import { isContainer, kindOf } from '../values/table.js';
import { isInFile, type QualifiedName } from '../config/switches.js';
import { copyExport, isPrivateName, isSettingsName, packageExports } from './package-state.js';

/** Each root is a record that stands for a module, and is filled anew for each look. */
export interface StateRoot extends Root {
  readonly object: Record<string, unknown>;
  /** Two modules, or two instances of one, may have the same names. */
  readonly id: number;
  readonly module?: LoadedModule;
  /** It holds one export of a package. */
  readonly isOfPackage?: boolean;
  /** What it stands for, where that is an object. */
  real?(): object;
  read(): [string, unknown][];
}

export const rootIn = (step: Step): StateRoot => step.root as StateRoot;

const RUNNERS_OWN = /^(__vi|__megaspy|__VITEST|__coverage__|VITEST_|NODE_TEST_|JEST_)/;

/** Jest's jsdom lists this one only once it has been redefined, which reading a source map does. */
function globalNames(): string[] {
  const names = Object.getOwnPropertyNames(globalThis);
  return Object.hasOwn(globalThis, 'XMLHttpRequest') ? [...names, 'XMLHttpRequest'] : names;
}

export class SharedState {
  private readonly ofModules = new WeakMap<LoadedModule, StateRoot>();
  private readonly ofExports = new WeakMap<object, StateRoot>();
  private readonly skipped = new WeakSet<object>();
  private readonly ownFunctions = new WeakSet<object>();
  private rootCount = 0;
  readonly env: StateRoot = {
    object: {},
    id: this.rootCount++,
    real: () => host.env,
    path: 'process.env',
    read: () => Object.entries(unwrapSpy(host.env) as object),
  };
  readonly globals: StateRoot = {
    object: {},
    id: this.rootCount++,
    real: () => globalThis,
    path: 'globalThis',
    read: () =>
      globalNames().map((key) => [
        key,
        unwrapSpy(heldValue(describeBehindSpy(globalThis, key) ?? {})),
      ]),
  };

  constructor(private readonly ignored: QualifiedName[]) {}

  rootOf(module: LoadedModule): StateRoot {
    const read = (): [string, unknown][] =>
      module.names.map((name, index) => [name, valueOf({ module, index })]);
    const root = this.ofModules.get(module) ?? {
      object: {},
      id: this.rootCount++,
      path: '',
      module,
      read,
      nameOf: (key: unknown) =>
        key === 'default' ? `${shortPath(fileOfModule(module.id))}:default` : undefined,
    };
    this.ofModules.set(module, root);
    return root;
  }

  /** One for each export, since a reset of the modules may load a package anew. */
  rootsOfPackages(importers: LoadedModule[]): StateRoot[] {
    return [...packageExports(importers)].map(([value, name]) => {
      const root = this.ofExports.get(value) ?? {
        object: {},
        id: this.rootCount++,
        path: '',
        isOfPackage: true,
        read: (): [string, unknown][] => [[name, value]],
      };
      this.ofExports.set(value, root);
      return root;
    });
  }

  isIgnored(key: unknown, { module }: StateRoot): boolean {
    const file = module ? fileOfModule(module.id) : '';
    return this.ignored.some((each) => each.name === key && isInFile(each, file));
  }

  refresh(root: StateRoot): void {
    const { object } = root;
    const members = root.read().filter(([key, value]) => {
      const isIgnored = this.ignored.length > 0 && this.isIgnored(key, root);
      if (isIgnored && isObject(value)) this.skipped.add(value);
      return !isIgnored && (root.module ?? !RUNNERS_OWN.test(key));
    });
    if (!root.module) for (const key of Object.keys(object)) delete object[key];
    for (const [key, value] of members) {
      if (key !== '__proto__') object[key] = value;
      if (root.module && typeof value === 'function' && !isProxy(value) && !isRunnerMock(value))
        this.ownFunctions.add(value);
    }
  }

  emptyCopy(): StateCopy {
    return new StateCopy((value): value is object => {
      if (this.skipped.has(value as object)) return false;
      if (typeof value === 'function') return this.ownFunctions.has(value);
      if (!isObject(value) || value === this.env.object || isRevoked(value)) return false;
      const { holds } = kindOf(value);
      return holds !== 'nothing' && holds !== 'activity';
    });
  }

  /** Each name has the limit to itself, so that one large table hides nothing else. */
  addTo(copy: StateCopy, root: StateRoot, limit: number): void {
    this.refresh(root);
    for (const [key, given] of Object.entries(root.object)) {
      const value = unwrapSpy(given);
      if (root.isOfPackage && (typeof value === 'function' || copy.opens(value))) {
        copyExport(copy, value, key);
        continue;
      }
      if (!isObject(value) || !copy.opens(value)) continue;
      // Of the globals, only data is looked into: the rest is the platform's or the runner's.
      if (!root.module && !isContainer(value) && !isPlainObject(value)) {
        this.skipped.add(value);
      } else if (!copy.add(value, limit)) {
        this.skipped.add(value);
        warnOnce(
          `MEGASPY_LEAKS does not compare ${printable(key)}: it reaches more than ${limit.toLocaleString('en-US')} values. Raise maxValues in configure(), or list it in MEGASPY_LEAKS_IGNORE.`,
        );
      }
    }
    if (!root.isOfPackage) copy.add(root.object, Infinity);
    else copy.contents.set(root.object, contentsOf(root.object));
  }
}

/** What is made on first use, and is the same whoever uses it first, leaks nothing. */
export function isLazyValue({ before, after, key, root, parent }: Step): boolean {
  // Packages mark the globals as they load, as in `__VUE__`.
  if (before === MISSING && root.path === 'globalThis' && /^__.+__$/.test(String(key))) return true;
  if (before === undefined || before === MISSING) return isRegExp(after);
  if (!isAccessor(before) || after === MISSING) return false;
  if (parent ?? root.path !== 'globalThis') return true;
  return typeof after === 'function'
    ? nameOf(after) === key && !isRunnerMock(after)
    : isObject(after) && !isPlainObject(after);
}

export function isPackagesOwn(step: Step): boolean {
  if (!rootIn(step).isOfPackage) return false;
  return stepsTo(step).some(
    ({ key, isItem, parent }) => parent && !isItem && key !== WHOLE && isPrivateName(key),
  );
}

/** Deep in a package, and not among its settings: the package itself may well have written it. */
export function mayBePackagesOwn({ step }: FoundChange): boolean {
  const steps = stepsTo(step);
  return (
    rootIn(step).isOfPackage === true &&
    steps.length > 2 &&
    !steps.some(({ key }) => isSettingsName(key))
  );
}

/** Caches and scratch variables look like this: a key that is marked private, or a name given another object. */
export function mayBeScratch(change: FoundChange): boolean {
  const { step } = change;
  if (!rootIn(step).module) return mayBePackagesOwn(change);
  const names = stepsTo(step).flatMap(({ key, isItem }) =>
    !isItem && typeof key === 'string' ? key : [],
  );
  if (names.some(isSettingsName) || isSwap(step)) return false;
  if (!step.parent && (isObject(step.before) || isObject(step.after))) return true;
  // A cache fills up and empties. An entry that is given another value changes what callers get.
  const isCache = (key: unknown): boolean => typeof key === 'string' && /cache|memoized/i.test(key);
  const isRewritten = step.before !== MISSING && step.after !== MISSING;
  if (isRewritten && step.isItem && isCache(step.parent?.key)) return false;
  return names.some((name) => name.startsWith('_') || isCache(name));
}

/** A function or an instance gave way to something of another sort, as when a test puts in a fake. */
function isSwap({ before, after }: Step): boolean {
  if (!isObject(before) || !isObject(after) || isProxy(before) || isProxy(after)) return false;
  return typeof before === 'function' || getPrototypeOf(before) !== getPrototypeOf(after);
}

/** The module-level name that a change lies under. */
export const nameIn = (step: Step): string => String(stepsTo(step)[0]?.key);

export function shownNameIn(step: Step): string {
  return step.root.nameOf?.(nameIn(step)) ?? nameIn(step);
}
