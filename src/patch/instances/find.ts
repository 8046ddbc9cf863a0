/** Finds the instances of a class, and the prototypes of its subclasses. */
import { host } from '../../host/index.js';
import { describeOwn, getPrototypeOf, isProxy } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { findLocations } from '../modules/locations.js';
import type { LoadedModule } from '../modules/module-registry.js';

/** The prototypes of a value, nearest first. It ends at a proxy, whose traps would see the question. */
export function chainOf(value: unknown): object[] {
  const chain: object[] = [];
  for (let each = value; isObject(each) && !isProxy(each);) {
    each = getPrototypeOf(each);
    if (isObject(each)) chain.push(each);
  }
  return chain;
}

/** The class that has this object as its `prototype`. */
export function classOf(prototype: object): object | undefined {
  const type: unknown = describeOwn(prototype, 'constructor')?.value;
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
    if (depth >= 0) for (const each of [heir as object, ...chain.slice(0, depth)]) found.add(each);
    return false;
  });
  return [...found];
}

/** All that there are. Nothing where the engine does not tell. */
export function heirsInHeap(prototype: object): object[] | undefined {
  return host.instancesOf(prototype)?.filter((each) => !isProxy(each));
}
