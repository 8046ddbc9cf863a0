import { host } from '../host/index.js';
import { heldValue } from '../kinds/accessor.js';
import { divertValue, type Cell } from '../kinds/cells.js';
import { map, set } from '../kinds/containers.js';
import type { Item, Kind } from '../kinds/kind.js';
import { computedBy, describeStored, expectProxy, viewKind, type Viewing } from '../kinds/views.js';
import { describeBehindSpy } from '../record/doubles.js';
import {
  apply,
  describeOwn,
  hasOwn,
  isArray,
  isMap,
  isProxy,
  isSet,
  plainProperty,
  SafeMap,
  SafeWeakMap,
  sourceOf,
  type Callable,
  type Key,
} from '../runtime/builtins.js';
import { isItemKey, isObject, memberOf } from '../runtime/objects.js';
import type { Library } from './library.js';

interface Ref {
  value: unknown;
  dep?: { track?(): void; trigger?(): void };
  /** Those of `toRef(object, key)`. */
  _object?: object;
  _key?: Key;
}

interface Handler {
  get(target: object, key: Key, receiver?: object): unknown;
}

interface View {
  target: object;
  handler: Handler;
}

const views = new SafeWeakMap<object, View | undefined>();

/** Vue marks no proxy. But its `get` trap answers to a name of Vue's, which no minifier changes. */
function findView(proxy: object): View | undefined {
  const parts = host.behindProxy(proxy);
  const get = parts && !isProxy(parts.handler) && memberOf(parts.handler, 'get');
  const isVues = typeof get === 'function' && /__v_isShallow[^]*__v_raw/.test(sourceOf(get));
  return isVues ? (parts as View) : undefined;
}

function viewOf(value: object): View | undefined {
  if (!isProxy(value)) return undefined;
  if (!views.has(value)) views.set(value, findView(value));
  return views.get(value);
}

function rawOf(value: object): object {
  const view = viewOf(value);
  return view ? rawOf(view.target) : value;
}

function isRef(value: unknown): value is Ref {
  return isObject(value) && !isProxy(value) && describeOwn(value, '__v_isRef')?.value === true;
}

// A trap hands out what these hold as it would the real data, and a read of them is of no consequence.
const lender: { held?: object } = {};
const lendingMap = new SafeMap<string, object>();

function lend({ target, handler }: View, held: object): unknown {
  if (formOf(target)) {
    lendingMap.set('held', held);
    const get = handler.get(lendingMap, 'get', lendingMap) as Callable;
    const shown: unknown = apply(get, { __v_raw: lendingMap }, ['held']);
    lendingMap.clear();
    return shown;
  }
  lender.held = held;
  const shown = handler.get(lender, 'held', lender);
  lender.held = undefined;
  if (shown !== held && !formOf(held)) {
    views.set(shown as object, { target: held, handler });
    expectProxy(shown as object, held);
  }
  return shown;
}

/** Vue stores nested objects raw, and hands out their proxies. */
function shownBy(value: object, stored: unknown): unknown {
  const view = viewOf(value);
  if (!view || !isObject(stored)) return stored;
  const held = shownBy(view.target, stored) as object;
  return isRef(held) || (isProxy(held) && !viewOf(held)) ? held : lend(view, held);
}

function formOf(value: object): 'map' | 'set' | undefined {
  const raw = rawOf(value);
  if (isMap(raw)) return 'map';
  return isSet(raw) ? 'set' : undefined;
}

function unwrapsRefs(value: object, key: Key): boolean {
  const view = viewOf(value);
  if (!view || (isArray(value) && isItemKey(key))) return false;
  return !view.handler.get(lender, '__v_isShallow') || unwrapsRefs(view.target, key);
}

function describeRef(ref: Ref): PropertyDescriptor {
  if (hasOwn(ref, '_rawValue')) return plainProperty(describeBehindSpy(ref, '_value')?.value);
  const { _object: owner, _key: key } = ref;
  const linked = owner && key !== undefined && viewOf(owner) && describe(owner, key);
  return linked && linked.value !== undefined ? linked : computedBy(ref, () => ref.value);
}

function describe(value: object, key: Key): PropertyDescriptor | undefined {
  const own = describeStored(value, key);
  if (!own || !isObject(own.value)) return own;
  if (isRef(own.value) && unwrapsRefs(value, key))
    return { ...describeRef(own.value), enumerable: own.enumerable };
  return { ...own, value: shownBy(value, own.value) };
}

function cellOf(ref: Ref): Cell {
  return {
    core: ref,
    isComputed: memberOf(ref, '__v_isReadonly') === true,
    divert: divertValue(ref),
    track: () => ref.dep?.track?.(),
    refresh: () => ref.dep?.trigger?.(),
  };
}

const ref: Kind<Ref> = {
  name: 'Vue ref',
  holds: 'state',
  is: isRef,
  label: 'Ref',
  parts: (it) => [['value', heldValue(describeRef(it))]],
  isCell: true,
  cellAt: (it, key) => (key === 'value' ? cellOf(it) : undefined),
  watches: () => false,
};

export const reactive: Viewing = {
  name: 'Vue reactive',
  is: (value) => viewOf(value) !== undefined && !isProxy(rawOf(value)),
  store: rawOf,
  describe,
  formOf,
  *items(value): Iterable<Item> {
    const raw = rawOf(value);
    if (isMap(raw))
      for (const [key, item] of map.collection?.items(raw) ?? []) yield [key, shownBy(value, item)];
    else
      for (const [item] of set.collection?.items(raw as Set<unknown>) ?? [])
        yield [shownBy(value, item), true];
  },
  sizeOf: (value) => (rawOf(value) as Set<unknown>).size,
  // A reactive object hands a write straight to the ref that it finds, past any setter.
  cellAt(value, key) {
    const held: unknown = describeStored(value, key)?.value;
    return isRef(held) && unwrapsRefs(value, key) ? cellOf(held) : undefined;
  },
};

export const vue: Library = {
  packages: /^(vue|@vue\/.*)$/,
  probes: ['catch', 'effect'],
  kinds: [ref, viewKind(reactive)],
  brands: /^__v_/,
};
