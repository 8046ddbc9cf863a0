/** Objects whose state is not in their own fields, or is there among their makers' bookkeeping. */
import { describeBehindSpy } from '../record/doubles.js';
import {
  apply,
  getProperty,
  hasOwn,
  isProxy,
  type Callable,
  type Key,
} from '../runtime/builtins.js';
import { findProperty, isRef } from '../runtime/objects.js';

const URL_PARTS = [
  'protocol',
  'username',
  'password',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
];
const MESSAGE_PARTS = ['headers', 'bodyUsed'];
const NODE_PARTS = ['outerHTML', 'nodeValue', 'value', 'checked'];
const PARTS: Record<string, string[] | undefined> = {
  URL: URL_PARTS,
  Request: MESSAGE_PARTS,
  Response: MESSAGE_PARTS,
};

/** What stands for an object's own fields: parts that are read by name, entries, or one text. */
export type ForeignState =
  { parts: [Key, unknown][] } | { items: Map<unknown, unknown> } | { text: string };

/** With the platform's own prototype, whose members no subclass has changed. */
function tagged(object: object): { tag: unknown; platform: object } | undefined {
  const found = findProperty(object, Symbol.toStringTag);
  return found && { tag: found.descriptor.value, platform: found.holder };
}

/** Whether it is plain data of the web's, with methods such as `set` and `append`. */
export function isWebData(object: object): boolean {
  const tag = tagged(object)?.tag;
  return tag === 'URL' || tag === 'URLSearchParams' || tag === 'Headers' || tag === 'FormData';
}

export function foreignStateOf(object: object): ForeignState | undefined {
  if (isRef(object)) return { parts: [['value', describeBehindSpy(object, '_rawValue')?.value]] };
  const { tag, platform } = tagged(object) ?? {};
  if (!platform) return undefined;
  const call = (key: string): unknown => apply(getProperty(platform, key) as Callable, object, []);
  if (tag === 'URLSearchParams') return { text: call('toString') as string };
  if (tag === 'Headers' || tag === 'FormData') {
    const items = new Map<string, unknown>();
    for (const [name, value] of call('entries') as Iterable<[string, string]>) {
      items.set(name, items.has(name) ? `${items.get(name) as string}, ${value}` : value);
    }
    return { items };
  }
  const parts = findProperty(platform, 'nodeType')
    ? NODE_PARTS
    : typeof tag === 'string'
      ? PARTS[tag]
      : undefined;
  return parts && { parts: parts.map((part) => [part, getProperty(platform, part, object)]) };
}

/** A pinia store leads to all of Vue's account of who reads what. */
export function withoutBookkeeping(object: object, keys: Key[]): Key[] {
  const isStore = isProxy(object) && hasOwn(object, '$id') && hasOwn(object, '_p');
  return isStore ? keys.filter((key) => !/^[_$]/.test(String(key))) : keys;
}
