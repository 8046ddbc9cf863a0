import { host } from '../host/index.js';
import type { Item } from '../kinds/kind.js';
import { describeStored, isExpected, targetOf, viewKind } from '../kinds/views.js';
import { describeBehindSpy } from '../record/doubles.js';
import { describeOwn, hasOwn, isProxy, ownKeys } from '../runtime/builtins.js';
import type { Library } from './library.js';

const store = (value: object): object => targetOf(value) ?? {};

/** valtio marks no proxy. What counts of its handler is that it leaves every read to the target. */
function isState(value: object): boolean {
  const handler = isExpected(value) ? undefined : host.behindProxy(value)?.handler;
  if (!handler || isProxy(handler) || !targetOf(value)) return false;
  return ownKeys(handler).map(String).join() === 'deleteProperty,set' && !('get' in handler);
}

/** Those of `proxyMap` and `proxySet`. */
function formOf(value: object): 'map' | 'set' | undefined {
  const target = store(value);
  if (!hasOwn(target, 'epoch') || !hasOwn(target, 'data')) return undefined;
  return describeOwn(target, 'add') ? 'set' : 'map';
}

/** Their keys lie in a closure. An in-place spy must not see the call. */
function entriesOf(value: object): Iterable<Item> {
  const entries = describeBehindSpy(value, 'entries')?.value as () => Iterable<Item>;
  return entries.call(value);
}

const state = viewKind({
  name: 'valtio state',
  is: isState,
  store,
  describe: describeStored,
  formOf,
  *items(value): Iterable<Item> {
    const isSet = formOf(value) === 'set';
    for (const [key, item] of entriesOf(value)) yield [key, isSet ? true : item];
  },
  sizeOf: (value) => [...entriesOf(value)].length,
  watches: (value, key) => !formOf(value) || !['data', 'epoch', 'index'].includes(String(key)),
});

export const valtio: Library = { kinds: [state] };
