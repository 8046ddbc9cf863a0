/** An object's `#private` fields as parts. Each class is studied once, so other objects pay one lookup. */
import { host } from '../host/index.js';
import { unwrapSpy } from '../record/doubles.js';
import {
  describeOwn,
  getPrototypeOf,
  isProxy,
  isWeakMap,
  SafeWeakMap,
  sourceOf,
  type Key,
} from '../runtime/builtins.js';
import { memberPath } from '../runtime/member-path.js';
import { isObject, nameOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import type { Part } from './kind.js';
import { compiledFields, declaredNames, type CompiledField } from './private-names.js';
import { unread } from './unread.js';

interface StoredField extends CompiledField {
  readonly store: WeakMap<object, unknown>;
}

/** A base class's come first. */
interface Layout {
  readonly names: readonly string[];
  readonly stored: readonly StoredField[];
}

const NONE: Layout = { names: [], stored: [] };
const ofInstances = new SafeWeakMap<object, Layout>();
const ofClasses = new SafeWeakMap<object, Layout>();

export const CLOSED = unread(
  '#private fields can be read only under Node, with its inspector. ' +
    'Check what the object shows instead, or match the very object with arg.same().',
);

function behindProxies(value: object): object {
  const target = isProxy(value) && host.behindProxy(value)?.target;
  return target ? behindProxies(target) : value;
}

/** The web's classes have a tag and enumerable members. What they keep private is bookkeeping. */
function isPlatforms(prototype: object): boolean {
  const tag = describeOwn(prototype, Symbol.toStringTag);
  return tag?.writable === false && Object.keys(prototype).length > 0;
}

function storedFields(type: object, source: string): StoredField[] {
  const candidates = compiledFields(source, nameOf(type));
  const scopes = (candidates.length > 0 && host.scopesOf(type)) || [];
  return candidates.flatMap((field) => {
    const variable = scopes.map((scope) => describeOwn(scope, field.variable)).find(Boolean);
    const store: unknown = variable?.value;
    return isWeakMap(store) ? { ...field, store: store as StoredField['store'] } : [];
  });
}

function study(prototype: object): Layout {
  const inherited = instanceLayout(getPrototypeOf(prototype));
  const made: unknown = unwrapSpy(describeOwn(prototype, 'constructor')?.value);
  if (typeof made !== 'function' || isPlatforms(prototype)) return inherited;
  const type = behindProxies(made);
  const source = sourceOf(type);
  const names = [...inherited.names, ...declaredNames(source, false)];
  const stored = [...inherited.stored, ...storedFields(type, source)];
  return names.length + stored.length > 0 ? { names, stored } : NONE;
}

function studyStatics(type: object): Layout {
  const names = declaredNames(sourceOf(type), true);
  return names.length > 0 ? { names, stored: [] } : NONE;
}

function remembered(known: typeof ofClasses, key: object, find: typeof study): Layout {
  let layout = known.get(key);
  if (!layout) {
    layout = quietly(() => find(key));
    known.set(key, layout);
  }
  return layout;
}

function instanceLayout(prototype: object | null): Layout {
  return prototype ? remembered(ofInstances, prototype, studyBehindProxies) : NONE;
}

function studyBehindProxies(prototype: object): Layout {
  return study(behindProxies(prototype));
}

function layoutOf(value: object): Layout {
  if (typeof value === 'function') return remembered(ofClasses, value, studyStatics);
  return instanceLayout(getPrototypeOf(value));
}

function read(object: object, { names, stored }: Layout): Part[] {
  const native = names.length > 0 ? host.privateFields(object, names) : [];
  if (!native) shared.hasMetClosedFields = true;
  const fields = [...(native ?? names.map((name) => [name, CLOSED] as const))];
  for (const { name, store, isBoxed } of stored) {
    if (!store.has(object)) continue;
    const held = store.get(object);
    fields.push([name, isBoxed && isObject(held) ? describeOwn(held, 'value')?.value : held]);
  }
  // A class and its base may each have a field of one name.
  return fields.map(([name, value], i) => {
    const earlier = fields.filter(([other], j) => j < i && other === name).length;
    return [earlier > 0 ? `${name} (${earlier + 1})` : name, value];
  });
}

/** Nothing where its class declares none. */
export function privatePartsOf(value: object): Part[] | undefined {
  const layout = layoutOf(value);
  return layout === NONE ? undefined : quietly(() => read(behindProxies(value), layout));
}

/** Plain data may have such a key too, as parsed XML has `'#text'`. */
export function isPrivatePart(holder: object, key: unknown): boolean {
  return typeof key === 'string' && key[0] === '#' && layoutOf(holder) !== NONE;
}

/** As `memberPath`, for any part of `holder`. */
export function partPath(path: string, holder: object, key: Key): string {
  return isPrivatePart(holder, key) ? `${path}.${String(key)}` : memberPath(path, key);
}
