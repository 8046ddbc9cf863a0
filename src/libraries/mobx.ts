import { heldValue } from '../kinds/accessor.js';
import type { Item, Kind } from '../kinds/kind.js';
import { computedBy, expectProxy, isExpected, targetOf, viewKind } from '../kinds/views.js';
import { describeBehindSpy, doubleOf } from '../record/doubles.js';
import {
  describeOwn,
  hasOwn,
  isArray,
  isProxy,
  ownKeys,
  plainProperty,
  type Key,
} from '../runtime/builtins.js';
import { isItemKey, isObject, isRevoked, memberOf } from '../runtime/objects.js';
import type { Library } from './library.js';
import {
  arrayCell,
  cellOf,
  type Administration,
  type ArrayAdministration,
  type Box,
} from './mobx-cells.js';

const isOwnSymbol = (key: Key): boolean =>
  typeof key === 'symbol' && key.description?.startsWith('mobx') === true;
const store = (value: object): object => targetOf(value) ?? {};

function brandOf(target: object): symbol | undefined {
  const symbols = Object.getOwnPropertySymbols(target);
  return symbols.find(({ description }) => description === 'mobx administration');
}

/** MobX has asked the same of each value that it was given. */
function heldBy(owner: object, held: unknown): unknown {
  if (!isObject(held) || !isProxy(held) || isExpected(held) || doubleOf(held) || isRevoked(held))
    return held;
  const brand = brandOf(store(owner));
  const found = brand && (describeOwn(held, brand)?.value as Record<string, object> | undefined);
  const target = found?.proxy_ === held && (found.target_ ?? found.values_);
  if (target) expectProxy(held, target);
  return held;
}

function administrationOf(value: object): Partial<Administration> | undefined {
  return administrationIn(store(value));
}

function administrationIn(target: object): Partial<Administration> | undefined {
  const key = brandOf(target);
  return key && (describeOwn(target, key)?.value as Administration | undefined);
}

function ofObject(value: object): Administration | undefined {
  const found = administrationOf(value);
  return found?.keysAtom_ && (found as Administration);
}

function boxAt(found: Administration | undefined, key: Key): Box | undefined {
  return found?.values_.get(key) ?? found?.materializeLazyObservable_?.(key);
}

function formOf(value: object): 'map' | 'set' | undefined {
  if (memberOf(store(value), 'isMobXObservableMap')) return 'map';
  return memberOf(store(value), 'isMobXObservableSet') ? 'set' : undefined;
}

const dataOf = (value: object): Map<unknown, Box> | Set<unknown> =>
  (value as { data_: Set<unknown> }).data_;

/** MobX warns of a write to what is observed, unless an action makes it. */
function permit<R>(write: () => R): R {
  const state = (globalThis as { __mobxGlobals?: { allowStateChanges: boolean } }).__mobxGlobals;
  if (!state) return write();
  const before = state.allowStateChanges;
  state.allowStateChanges = true;
  try {
    return write();
  } finally {
    state.allowStateChanges = before;
  }
}

const observable = viewKind({
  name: 'MobX observable',
  // A production build has other names for all that is inside.
  is: (value) =>
    administrationOf(value) !== undefined &&
    (administrationOf(value)?.values_ ?? describeOwn(store(value), 'data_')) !== undefined,
  store,
  ownKeys(value) {
    const own = ownKeys(store(value)).filter((key) => !isOwnSymbol(key));
    const found = ofObject(value);
    if (!found) return own;
    const fields = [...found.values_].filter(([, box]) => !box.isMobXComputedValue);
    const lazy = found.lazyObservableKeys_?.keys() ?? [];
    return [...new Set([...own, ...fields.map(([key]) => key), ...lazy])];
  },
  describe(value, key) {
    const own = describeBehindSpy(store(value), key);
    const box = own && 'value' in own ? undefined : boxAt(ofObject(value), key);
    // The user's own getter works on a copy too.
    if (box?.isMobXComputedValue) return own && { ...own, get: box.derivation, set: undefined };
    heldBy(value, box ? box.value_ : own?.value);
    return box ? plainProperty(box.value_) : own;
  },
  formOf,
  *items(value): Iterable<Item> {
    const isSet = formOf(value) === 'set';
    for (const [key, held] of dataOf(value).entries())
      yield [key, isSet ? true : heldBy(value, (held as Box).value_)];
  },
  sizeOf: (value) => dataOf(value).size,
  cellAt(value, key) {
    if (isArray(value)) {
      const isHeld = (key === 'length' || isItemKey(key)) && hasOwn(store(value), key);
      const found: unknown = administrationOf(value);
      return isHeld ? arrayCell(found as ArrayAdministration, key) : undefined;
    }
    const found = ofObject(value);
    const box = boxAt(found, key) ?? found?.materializeLazyComputed_?.(key);
    return found && box && cellOf(found, key, box);
  },
  permit,
  // Its proxies take an accessor for a computed value.
  watches: (value, key) =>
    !isProxy(value) && !isOwnSymbol(key) && !(formOf(value) && isInternal(key)),
  refusesAccessors: (value) =>
    isArray(value) ? `one of MobX's arrays, which keeps its methods to itself` : undefined,
});

function isInternal(key: Key): boolean {
  return typeof key === 'string' && /_$|^dehancer$|^isMobX/.test(key);
}

const box: Kind<Box> = {
  name: 'MobX box',
  holds: 'state',
  is: (value) =>
    !isProxy(value) &&
    (memberOf(value, 'isMobXObservableValue') ?? memberOf(value, 'isMobXComputedValue')) === true &&
    describeOwn(value, 'value_') !== undefined,
  label: 'Box',
  parts: (it) => [
    ['value', it.isMobXComputedValue ? heldValue(computedBy(it, () => it.get())) : it.value_],
  ],
  watches: (_, key) => key === 'get' || key === 'set',
};

/** All that it holds is the account of who reads what. */
const machinery: Kind = {
  name: 'MobX atom or reaction',
  holds: 'nothing',
  is: (value) =>
    !isProxy(value) &&
    (memberOf(value, 'isMobXAtom') ?? memberOf(value, 'isMobXReaction')) === true,
  text: (_, { name }) => `[${name}]`,
};

export const mobx: Library = {
  packages: /^mobx$/,
  probes: ['isMobxAction'],
  kinds: [observable, box, machinery],
};
