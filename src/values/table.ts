/** The one table that decides what a value is. Every walk over values asks it. */
import { accessor } from '../kinds/accessor.js';
import { array, instance, map, plain, proxy, set, subclassOf } from '../kinds/containers.js';
import { domNode, storage } from '../kinds/dom.js';
import { double, otherMock, unreadable } from '../kinds/doubles.js';
import type { Kind } from '../kinds/kind.js';
import * as language from '../kinds/language.js';
import * as platform from '../kinds/platform.js';
import { targetOf } from '../kinds/views.js';
import { store } from '../kinds/store.js';
import { LIBRARIES } from '../libraries/index.js';
import { currentLifetime, encloses } from '../lifetime/lifetime.js';
import {
  first,
  getOwnPropertyNames,
  getOwnPropertySymbols,
  getPrototypeOf,
  hasOwn,
  isArray,
  isDate,
  isMap,
  isProxy,
  isSet,
} from '../runtime/builtins.js';
import { isObject, nameOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';

const OF_LIBRARIES = LIBRARIES.flatMap(({ kinds = [] }) => kinds);

/** The first that fits is a value's kind. */
export const KINDS: readonly Kind[] = [
  // These must be asked nothing more.
  double,
  unreadable,
  accessor,
  platform.globals,
  language.namespace,
  otherMock,
  // zustand's hook is a function.
  store,
  language.callable,
  // A library knows its own objects best.
  ...OF_LIBRARIES,
  language.iterator,
  plain,
  array,
  map,
  set,
  language.date,
  subclassOf(array, isArray),
  subclassOf(map, isMap),
  subclassOf(set, isSet),
  subclassOf(language.date, isDate),
  language.typedArray,
  language.dataView,
  language.arrayBuffer,
  language.regExp,
  language.boxed,
  language.promise,
  language.weakCollection,
  language.temporal,
  platform.url,
  platform.searchParams,
  platform.headersOrForm,
  domNode,
  storage,
  platform.webStream,
  platform.webObject,
  platform.nativeInstance,
  language.error,
  platform.handle,
  proxy,
];

const LITERALS = KINDS.filter(({ holds }) => holds === 'literal');
const NEVER_WRAPPED = KINDS.filter(({ wraps }) => wraps === 'never');
/** Listing all keys takes three times as long. */
const PLAIN_WITHOUT_SYMBOLS: Kind = { ...plain, ownKeys: getOwnPropertyNames };

/** Most values are plain data, and need no search. A library marks its plain objects with a symbol. */
function unmarkedKindOf(value: object): Kind | undefined {
  if (typeof value !== 'object' || isProxy(value)) return undefined;
  const prototype = getPrototypeOf(value);
  if (prototype === Array.prototype && isArray(value)) return array;
  const isPlain = prototype === Object.prototype && getOwnPropertySymbols(value).length === 0;
  return isPlain && !hasOwn(value, 'getState') ? PLAIN_WITHOUT_SYMBOLS : undefined;
}

let isAsking = false;

/** Their code may print or compare values too. */
function usersKindOf(value: object): Kind | undefined {
  const { usersKinds } = shared;
  if (usersKinds.length === 0 || isAsking || double.is(value) || unreadable.is(value))
    return undefined;
  const here = currentLifetime();
  isAsking = true;
  try {
    return first(usersKinds, ({ lifetime, kind }) => encloses(lifetime, here) && kind.is(value))
      ?.kind;
  } finally {
    isAsking = false;
  }
}

export function kindOf(value: object): Kind {
  const known = shared.lookAlikes.get(value)?.kind ?? usersKindOf(value);
  try {
    if (known) return known;
    const found = unmarkedKindOf(value) ?? first(KINDS, (kind) => kind.is(value)) ?? instance;
    return found.variantOf?.(value) ?? found;
  } catch {
    return unreadable;
  }
}

/** The kind of plain data, and nothing for any other value. It runs no trap of a proxy. */
export function literalKindOf(value: object): Kind | undefined {
  const unmarked = unmarkedKindOf(value);
  if (unmarked) return usersKindOf(value) ? undefined : unmarked;
  if (isProxy(value) || !first(LITERALS, (kind) => kind.is(value))) return undefined;
  const kind = kindOf(value);
  return kind.holds === 'literal' ? kind : undefined;
}

/** The kind of an object whose content an event must copy in order to keep it. A stranger's proxy is left alone. */
export function changeableKindOf(value: object): Kind | undefined {
  if (isProxy(value) && !usersKindOf(value) && !isLibrarysProxy(value)) return undefined;
  const kind = kindOf(value);
  return (kind.holds === 'value' || kind.holds === 'state') && !kind.isFixed ? kind : undefined;
}

function isLibrarysProxy(value: object): boolean {
  try {
    if (double.is(value)) return false;
    // Only the kind of a view knows a proxy without asking it anything.
    const target = targetOf(value);
    return OF_LIBRARIES.some((kind) =>
      kind.describe ? kind.is(value) : target && kind.is(target),
    );
  } catch {
    return false;
  }
}

/** Whether a deep spy goes on into it. It runs no trap of a proxy. */
export function isWrappable(value: object): boolean {
  return usersKindOf(value)?.wraps !== 'never' && !first(NEVER_WRAPPED, (kind) => kind.is(value));
}

/** Whether a deep spy hands out the object itself. It runs no trap of a proxy. */
export function isLendable(value: object): boolean {
  return !isProxy(value) && quietly(() => kindOf(value)).wraps === 'lent';
}

/** Whether a value that is met inside another is looked into. */
export function hasContents(value: unknown): value is object {
  return isObject(value) && kindOf(value).holds !== 'nothing';
}

export function isContainer(value: unknown): value is object {
  return isObject(value) && kindOf(value).isContainer === true;
}

/** Whether it holds one reactive value, as a ref does. */
export function isCell(value: unknown): value is { value: unknown } {
  return isObject(value) && !isProxy(value) && kindOf(value).isCell === true;
}

export function classNameOf(value: object, kind = kindOf(value)): string {
  return kind.className?.(value) ?? nameOf(value);
}
