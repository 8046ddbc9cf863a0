import { host } from '../host/index.js';
import { partOf } from '../kinds/accessor.js';
import { map, proxy } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { attributesIn, keepProperty } from '../kinds/model.js';
import { ask, fieldOf } from '../kinds/written.js';
import { describeBehindSpy } from '../record/doubles.js';
import {
  getProperty,
  getPrototypeOf,
  hasOwn,
  isArray,
  isMap,
  isProxy,
  setProperty,
  sourceOf,
  type Key,
} from '../runtime/builtins.js';
import { findProperty, isItemKey, isObject, isPlainObject, memberOf } from '../runtime/objects.js';
import type { Attribute, Library } from './library.js';

/** What mongoose keeps under `$__`. */
interface Cache {
  /** The view of each nested path that has been read. */
  getters?: Record<string, unknown>;
  activePaths: {
    paths: Record<string, string | undefined>;
    clearPath(path: string): void;
    _changeState(path: string, state: string): void;
  };
}

interface SchemaType {
  $isSingleNested?: boolean;
  $isMongooseDocumentArray?: boolean;
  cast(
    value: unknown,
    owner: object,
    isLoaded: boolean,
    prior: undefined,
    options: object,
  ): unknown;
}

interface Schema {
  pathType(path: string): string;
  path(path: string): SchemaType | undefined;
}

const INTERNAL = /^(\$__.*|_doc|__parentArray|__index)$/;
const isBookkeeping = (key: string): boolean => key.startsWith('$') || INTERNAL.test(key);

const isDocument = (value: object): boolean => hasOwn(value, '$__') && hasOwn(value, '_doc');
const cacheOf = (value: object): Cache => fieldOf(value, '$__') as Cache;

/** `user.address` is a view, which shares the data of the whole document. */
function pathTo(value: object): string[] {
  if (!hasOwn(value, '$__isNested')) return [];
  const { getters = {} } = cacheOf(value);
  const path = Object.keys(getters).find((each) => getters[each] === value);
  return path?.split('.') ?? [];
}

function dataAt(value: object, path: readonly string[]): object | undefined {
  let data = fieldOf(value, '_doc');
  for (const key of path) data = isObject(data) ? partOf(data, key) : undefined;
  return isObject(data) ? data : undefined;
}

const document: Kind = {
  name: 'mongoose document',
  holds: 'state',
  is: isDocument,
  className(value) {
    const model = memberOf(getPrototypeOf(value), 'constructor') as object;
    return (memberOf(model, 'modelName') as string | undefined) ?? 'Document';
  },
  parts: (value) => attributesIn(dataAt(value, pathTo(value)) ?? {}),
  // A view's own keys are the getters of its paths.
  ownKeys: (value) =>
    hasOwn(value, '$__isNested')
      ? []
      : Object.keys(value).filter(
          (key) => !isBookkeeping(key) && !hasOwn(dataAt(value, []) ?? {}, key),
        ),
  internals: INTERNAL,
  viewOf: (value) => (hasOwn(value, '$__isNested') ? dataAt(value, pathTo(value)) : undefined),
};

const mongooseMap = {
  ...map,
  name: 'mongoose Map',
  holds: 'state',
  is: (value) => isMap(value) && hasOwn(value, '$__schemaType'),
  ownKeys: () => [],
  make: undefined,
  internals: INTERNAL,
} satisfies Kind<Map<unknown, unknown>>;

const isMongooseArray = (value: object): value is unknown[] =>
  isProxy(value) && isArray(value) && getProperty(value, 'isMongooseArrayProxy') === true;

/** Only its trap tells its brand, and nobody else's trap may be run to find out. */
function hasMongoosesTrap(value: object): boolean {
  const handler = isProxy(value) && isArray(value) && host.behindProxy(value)?.handler;
  const trap = handler && memberOf(handler, 'get');
  return typeof trap === 'function' && sourceOf(trap).includes('schematype');
}

const mongooseArray: Kind = {
  ...proxy,
  name: 'mongoose array',
  is: (value) => hasMongoosesTrap(value) && isMongooseArray(value),
  describe: describeBehindSpy,
};

const BSON_VALUES = ['ObjectId', 'Decimal128', 'Long'];

function bsonTypeOf(value: object): unknown {
  const isBson = !isProxy(value) && '_bsontype' in value;
  return isBson && findProperty(getPrototypeOf(value), '_bsontype')?.descriptor.get?.call(value);
}

function bsonValue(name: string): Kind {
  return {
    name,
    label: name,
    holds: 'value',
    is: (value) => bsonTypeOf(value) === name,
    whole: (value) => ask(value, 'toString') as string,
    isFixed: true,
  };
}

/** Returns the way to give the path the state that it has now: loaded, default or modified. */
function keepState({ activePaths }: Cache, path: string): () => void {
  const isConcerned = (each: string): boolean => each === path || each.startsWith(`${path}.`);
  const concerned = (): [string, string | undefined][] =>
    Object.entries(activePaths.paths).filter(([each]) => isConcerned(each));
  const before = concerned();
  return () => {
    for (const [each] of concerned()) activePaths.clearPath(each);
    for (const [each, state] of before) if (state) activePaths._changeState(each, state);
  };
}

/** A write through an array's proxy would mark it as modified. */
function itemOf(owner: object, key: Key): Attribute | undefined {
  if (!isItemKey(key) || !isMongooseArray(owner)) return undefined;
  const items = getProperty(owner, '__array') as unknown[];
  if (!hasOwn(items, key)) return undefined;
  return { write: (value) => setProperty(items, key, value), keep: () => keepProperty(items, key) };
}

/** mongoose calls the methods of what it takes for a subdocument, so plain data is made one. */
function asStored(value: unknown, type: SchemaType | undefined, owner: object): unknown {
  const isData = isObject(value) && !isProxy(value) && (isArray(value) || isPlainObject(value));
  const holdsDocuments = type?.$isSingleNested ?? type?.$isMongooseDocumentArray;
  return isData && holdsDocuments ? type?.cast(value, owner, true, undefined, {}) : value;
}

function attributeOf(owner: object, key: Key): Attribute | undefined {
  if (isProxy(owner)) return itemOf(owner, key);
  if (!isDocument(owner) || typeof key !== 'string') return undefined;
  const keys = [...pathTo(owner), key];
  const path = keys.join('.');
  const schema = memberOf(owner, '$__schema') as Schema;
  if (!['real', 'nested'].includes(schema.pathType(path))) return undefined;
  const root = dataAt(owner, []) as object;
  return {
    write(value) {
      let data = root as Record<string, unknown>;
      for (const each of keys.slice(0, -1)) data = (data[each] ??= {}) as typeof data;
      data[key] = asStored(value, schema.path(path), owner);
    },
    keep() {
      // Where an object on the way is absent, it is that one that the patch adds.
      let depth = keys.length - 1;
      while (!dataAt(owner, keys.slice(0, depth))) depth--;
      const holder = dataAt(owner, keys.slice(0, depth)) as object;
      const undos = [keepProperty(holder, keys[depth] as string), keepState(cacheOf(owner), path)];
      return () => undos.forEach((undo) => undo());
    },
  };
}

export const mongoose: Library = {
  kinds: [document, mongooseArray, mongooseMap, ...BSON_VALUES.map(bsonValue)],
  attributeOf,
};
