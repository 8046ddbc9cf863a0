/** Tells a probe, by which a library finds out what a value is, from a program's use of a member. */
import { LIBRARIES } from '../../libraries/index.js';
import type { Library } from '../../libraries/library.js';
import { SafeMap, testPattern, type Key } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { runner } from '../../runtime/runner.js';
import { callingScript } from '../../stack/capture.js';
import { packageOfFile } from '../../stack/packages.js';
import type { Call } from './answer.js';

function keysIn(...lists: ('probes' | 'hooks' | 'reserved' | 'inspects')[]): Map<Key, true> {
  const keys = LIBRARIES.flatMap((library) => lists.flatMap((list) => library[list] ?? []));
  return new SafeMap(keys.map((key) => [key, true]));
}

const RESERVED = keysIn('reserved');
const ASKED_BY_ANYONE = keysIn('reserved', 'inspects');
const ASKED_BY_PACKAGES = keysIn('probes', 'hooks');

/** Brands, which any package may probe for: `__isRef`, `@@observable`, `_isTree`; and paths, as `a.b`. */
const BRAND = /^(__(?!typename$|proto__$)|\$\$|@@|_is[A-Z])|\w[.[]/;

/** A key that the language or a test runner asks any object for. */
export function isProbe(key: Key): boolean {
  return ASKED_BY_ANYONE.has(key);
}

/** A probe that a mock must not make up a member for. */
export function isReserved(key: Key): boolean {
  return RESERVED.has(key);
}

function isBrand(key: Key): boolean {
  return typeof key === 'symbol' ? !isProbe(key) : testPattern(BRAND, key) !== null;
}

function libraryOf(name: string | undefined): Library | undefined {
  return name === undefined ? undefined : LIBRARIES.find(({ packages }) => packages?.test(name));
}

/** Cheap, and false for nearly every key, so that few reads need a look at their stack. */
export function mayBeLibraryProbe(key: Key): boolean {
  return ASKED_BY_PACKAGES.has(key) || isBrand(key);
}

/** `isDeclared` says whether the real thing is known to have the member. */
export function isLibraryProbe(key: Key, isDeclared: () => boolean): boolean {
  const asker = packageOfFile(callingScript());
  if (asker === undefined) return false;
  const { hooks = [], probes = [] } = libraryOf(asker) ?? {};
  return hooks.includes(key) || ((isBrand(key) || probes.includes(key)) && !isDeclared());
}

export function isAskedByRenderer(): boolean {
  return libraryOf(packageOfFile(callingScript()))?.renders === true;
}

export function isAskedByRunner(): boolean {
  return runner.ownsFile(callingScript());
}

export function wantsRealCollection(): boolean {
  return libraryOf(packageOfFile(callingScript()))?.needsRealCollections === true;
}

/** A renderer calls a component with its props and one more argument, or else its `render`. */
export function isRender(key: Key | undefined, { receiver, args }: Call): boolean {
  const mayBe =
    key === 'render' || (receiver === undefined && args.length === 2 && isObject(args[0]));
  return mayBe && quietly(isAskedByRenderer);
}
