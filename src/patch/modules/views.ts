/** What a module gets for a package's exports while some of them are swapped. */
import { standIns } from '../../record/doubles.js';
import {
  construct,
  describeOwn,
  getProperty,
  hasOwn,
  SafeMap,
  setProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { createForwarder } from '../places/forwarder.js';
import type { Import } from './module-registry.js';
import { isExportsLike } from './package-exports.js';

const made = shared.views;

/** The object with its swapped members swapped. Once the patches end it shows just the object. */
export function viewOf(
  holder: object,
  site: Import,
  swapped: (value: unknown, site: Import) => unknown,
): object {
  let views = made.get(holder);
  if (!views) made.set(holder, (views = new SafeMap()));
  const known = views.get(site.source);
  if (known) return known;
  // tsc's helper makes `default` read-only, and a proxy straight on that would have to show it as it is.
  const base =
    site.commonJs && typeof holder !== 'function' ? createForwarder(() => holder) : holder;
  const view: object = new Proxy(base, {
    get(_, key: Key) {
      const value: unknown = getProperty(holder, key);
      if (typeof key === 'symbol' || key === 'prototype') return value;
      const shown = swapped(value, { ...site, name: key });
      if (Object.is(shown, value)) {
        // An instance's method must run on the object itself, where its private fields are.
        const isMethod =
          typeof value === 'function' &&
          key !== 'constructor' &&
          !hasOwn(holder, key) &&
          !isExportsLike(holder);
        return isMethod ? quietly((): unknown => value.bind(holder)) : value;
      }
      const own = describeOwn(base, key);
      // A proxy must give a frozen member as it is.
      return own?.configurable === false && own.writable === false ? value : shown;
    },
    set: (_, key, value) => setProperty(holder, key, value),
    // Babel's helper copies a module by its descriptors.
    getOwnPropertyDescriptor(_, key) {
      const own = describeOwn(base, key);
      return own?.configurable && 'value' in own && base !== holder
        ? { ...own, value: getProperty(view, key) as unknown }
        : own;
    },
    construct: (_, args: unknown[], newTarget): object =>
      construct(
        holder as Callable,
        args,
        newTarget === view ? (holder as Callable) : newTarget,
      ) as object,
  });
  views.set(site.source, view);
  standIns.set(view, () => holder);
  return view;
}
