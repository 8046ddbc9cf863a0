/** The nodes and storages of a DOM, told as its users would tell them. */
import {
  apply,
  describeOwn,
  getProperty,
  getPrototypeOf,
  ownKeys,
  SafeWeakMap,
  type Callable,
  type Key,
} from '../runtime/builtins.js';
import { findProperty, isItemKey, isObject, memberOf } from '../runtime/objects.js';
import { realPrototypeOf } from '../runtime/prototype-above.js';
import type { Kind, Part } from './kind.js';

const ELEMENT = 1;
const TEXT = 3;
const DOCUMENT = 9;

/** Past the accessors of an in-place spy. */
function read<T = unknown>(node: object, key: string): T {
  return getProperty(realPrototypeOf(node) ?? {}, key, node) as T;
}

function call<T>(node: object, method: string, ...args: unknown[]): T {
  return apply(read<Callable>(node, method), node, args) as T;
}

/** The object that does the work of one of jsdom's. */
export function jsdomInner(object: object): object | undefined {
  const key = ownKeys(object).find(
    (each) => typeof each === 'symbol' && each.description === 'impl',
  );
  const inner: unknown = key && describeOwn(object, key)?.value;
  return isObject(inner) ? inner : undefined;
}

/** Parts that the DOM has no object for. Each is the same at every look, and is filled anew. */
const childLists = new SafeWeakMap<object, object[]>();
const sections = new SafeWeakMap<object, Record<Key, unknown>>();
const listsInSections = new SafeWeakMap<object, object[]>();
const views = new SafeWeakMap<object, true>();

export function isDomView(value: object): boolean {
  return views.has(value);
}

function viewOf<T extends object>(node: object, known: WeakMap<object, T>, empty: T): T {
  const view = known.get(node) ?? empty;
  known.set(node, view);
  views.set(view, true);
  return view;
}

function childrenOf(node: object): object[] {
  const children: object[] = [];
  let child = read<object | null>(node, 'firstChild');
  for (; child; child = read<object | null>(child, 'nextSibling')) children.push(child);
  return children;
}

/** `toldElsewhere` are children that have a better name. The others keep their indexes. */
function contentOf(node: object, toldElsewhere?: readonly unknown[]): Part[] {
  const list = viewOf(node, toldElsewhere ? listsInSections : childLists, []);
  const children = childrenOf(node);
  const [first] = children;
  list.length = 0;
  if (first && children.length === 1 && read(first, 'nodeType') === TEXT) {
    return [
      ['textContent', read(first, 'nodeValue')],
      ['childNodes', list],
    ];
  }
  children.forEach((child, i) => {
    if (!toldElsewhere?.includes(child)) list[i] = child;
  });
  return [['childNodes', list]];
}

const PROPERTY_OF_ATTRIBUTE = new Map([
  ['class', 'className'],
  ['for', 'htmlFor'],
  ['value', 'defaultValue'],
  ['checked', 'defaultChecked'],
  ['selected', 'defaultSelected'],
]);

/** What an element holds that its HTML does not show. */
const STATE_OF_TAG = new Map([
  ['input', ['value', 'checked', 'indeterminate']],
  ['textarea', ['value']],
  ['option', ['selected']],
  ['select', ['value']],
  ['template', ['content']],
]);

function partsOfElement(element: object, toldElsewhere?: readonly unknown[]): Part[] {
  const state = STATE_OF_TAG.get(read(element, 'localName')) ?? [];
  const attributes = Array.from(
    read<ArrayLike<object>>(element, 'attributes'),
    (attribute): Part => {
      const name = read<string>(attribute, 'name');
      const property = PROPERTY_OF_ATTRIBUTE.get(name);
      const key = property && (property in element || state.includes(name)) ? property : name;
      return [key, read(attribute, 'value')];
    },
  );
  const shadowRoot = read(element, 'shadowRoot');
  return [
    ...attributes,
    ...state.map((key): Part => [key, read(element, key)]),
    ...contentOf(element, toldElsewhere),
    ...(shadowRoot ? [['shadowRoot', shadowRoot] as const] : []),
  ];
}

/** An element of a document, without the children that the document names itself. */
function sectionOf(element: object | null, toldElsewhere: readonly unknown[]): object | null {
  if (!element) return null;
  const section = viewOf(element, sections, {});
  for (const key of Object.keys(section)) delete section[key];
  return Object.assign(section, Object.fromEntries(partsOfElement(element, toldElsewhere)));
}

function partsOfDocument(document: object): Part[] {
  const [root = null, head = null, body] = ['documentElement', 'head', 'body'].map((key) =>
    read<object | null>(document, key),
  );
  const title = head && childrenOf(head).find((child) => read(child, 'localName') === 'title');
  return [
    ['title', read(document, 'title')],
    ['cookie', read(document, 'cookie')],
    ['body', body],
    ['head', sectionOf(head, [title])],
    ['documentElement', sectionOf(root, [head, body])],
    ...contentOf(document, [root]),
  ];
}

function markupOf(node: object): string {
  return (
    read<string | undefined>(node, 'outerHTML') ??
    read<string | null>(node, 'nodeValue') ??
    childrenOf(node).map(markupOf).join('')
  );
}

export const domNode: Kind = {
  name: 'DOM node',
  holds: 'activity',
  is: (value) =>
    typeof memberOf(getPrototypeOf(value), 'isEqualNode') === 'function' &&
    findProperty(value, 'nodeType') !== undefined,
  // Frameworks keep their own books on a node, under names that start with `_` or `$`.
  ownKeys: (node) =>
    Object.keys(node).filter(
      (key) => !/^[_$]/.test(key) && !isItemKey(key) && !(key in (getPrototypeOf(node) ?? {})),
    ),
  parts(node) {
    const type = read(node, 'nodeType');
    if (type === ELEMENT) return partsOfElement(node);
    if (type === DOCUMENT) return partsOfDocument(node);
    const text = read(node, 'nodeValue');
    return text === null ? contentOf(node) : [['nodeValue', text]];
  },
  equals: (node, other) => call(node, 'isEqualNode', other),
  text: (node, { name, print }) => `${name}(${print(markupOf(node))})`,
};

export const storage: Kind = {
  name: 'Storage',
  holds: 'state',
  is: (value) =>
    memberOf(getPrototypeOf(value), Symbol.toStringTag) === 'Storage' &&
    findProperty(getPrototypeOf(value), 'getItem') !== undefined,
  // Its keys leave out an entry that is named as a member, such as `key`.
  parts(value) {
    // Tests often fake the methods of `Storage.prototype`.
    const real = jsdomInner(value) ?? value;
    return Array.from({ length: read<number>(real, 'length') }, (_, i) => {
      const key = call<string>(real, 'key', i);
      return [key, call(real, 'getItem', key)];
    });
  },
};

/** What a program calls it, where that is not its class. */
export function domNameOf(value: object, kind: Kind): string | undefined {
  if (kind === storage) {
    // Node warns of a read of its own `localStorage`, so jsdom is asked instead where it can be.
    const inner = jsdomInner(value);
    if (inner) return describeOwn(inner, '_type')?.value as string | undefined;
    return ['sessionStorage', 'localStorage'].find((key) => getProperty(globalThis, key) === value);
  }
  return kind === domNode && findProperty(value, 'documentElement') ? 'document' : undefined;
}
