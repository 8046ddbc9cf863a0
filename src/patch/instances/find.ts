/** Finds the instances of a class, and the prototypes of its subclasses. */
import { host } from '../../host/index.js';
import {
  describeOwn,
  getPrototypeOf,
  isProxy,
  sourceOf,
  type Callable,
} from '../../runtime/builtins.js';
import { isObject, isRevoked } from '../../runtime/objects.js';
import { findLocations } from '../modules/locations.js';
import { loadedModules, type LoadedModule } from '../modules/module-registry.js';

/** The prototypes of a value, nearest first. None for a proxy, whose traps would see the question. */
export function chainOf(value: unknown): object[] {
  const chain: object[] = [];
  if (!isObject(value) || isProxy(value)) return chain;
  for (let each = getPrototypeOf(value); each && !isRevoked(each); each = getPrototypeOf(each))
    chain.push(each);
  return chain;
}

export function isNative(type: Callable): boolean {
  return /\[native code\]\s*\}$/.test(sourceOf(type));
}

/** The class that has this object as its `prototype`. */
export function classOf(prototype: object): object | undefined {
  const type: unknown = !isProxy(prototype) && describeOwn(prototype, 'constructor')?.value;
  const isIts = typeof type === 'function' && describeOwn(type, 'prototype')?.value === prototype;
  return isIts ? type : undefined;
}

/** Those that the names of these modules lead to. */
export function heirsIn(modules: LoadedModule[], prototype: object): object[] {
  const found = new Set<object>();
  findLocations(prototype, modules, (value) => {
    const isFunction = typeof value === 'function' && !isProxy(value);
    const heir: unknown = isFunction ? describeOwn(value, 'prototype')?.value : value;
    const chain = chainOf(heir);
    const depth = chain.indexOf(prototype);
    if (depth < 0) return false;
    for (const each of [heir as object, ...chain.slice(0, depth)])
      if (!isProxy(each)) found.add(each);
    return false;
  });
  return [...found];
}

/** What the last walk of the heap found, for each class. */
const walked = new WeakMap<object, WeakRef<object>[]>();

/**
 * A walk of the heap takes a tenth of a second or more. So it is made once for a class, and again
 * only where `needsAll` says that the prototype does not speak for the instances.
 */
export function findHeirs(
  prototype: object,
  needsAll: (known: object[]) => boolean,
): { heirs: object[]; isComplete: boolean } {
  const earlier = walked.get(prototype)?.flatMap((each) => each.deref() ?? []);
  const known = [...heirsIn(loadedModules(), prototype), ...(earlier ?? [])];
  if (earlier && !needsAll(known)) return { heirs: known, isComplete: true };
  const all = host.instancesOf(prototype)?.filter((each) => !isProxy(each));
  if (all)
    walked.set(
      prototype,
      all.map((each) => new WeakRef(each)),
    );
  return { heirs: [...known, ...(all ?? [])], isComplete: all !== undefined };
}
