import type { Collection, Item, Kind, Part } from '../kinds/kind.js';
import { ask, fieldOf } from '../kinds/written.js';
import { getPrototypeOf, hasOwn, setProperty, type Key } from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import type { Attribute, Library } from './library.js';

const BRANDS = [
  'INDEXED',
  'ITERABLE',
  'KEYED',
  'LIST',
  'MAP',
  'ORDERED',
  'RECORD',
  'SEQ',
  'SET',
  'STACK',
];

const INTERNAL = /^(_|@@)/;

const brandKey = (brand: string): string => `@@__IMMUTABLE_${brand}__@@`;
const inherited = (value: object, key: Key): unknown => memberOf(getPrototypeOf(value), key);
const isBranded = (value: object, brand: string): boolean => !!inherited(value, brandKey(brand));

function collection(name: string, brand: string, shape: Omit<Collection<object>, 'items'>): Kind {
  const isSet = shape.form === 'set';
  const isOrdered = shape.isOrdered === true;
  return {
    name: `Immutable.${name}`,
    label: `Immutable.${name}`,
    holds: 'value',
    is: (value) =>
      hasOwn(value, '__ownerID') &&
      isBranded(value, brand) &&
      (!isOrdered || isBranded(value, 'ORDERED')),
    ownKeys: () => [],
    internals: INTERNAL,
    width: (value) => fieldOf(value, 'size') as number,
    collection: {
      ...shape,
      *items(value) {
        const entries = ask(value, 'entries') as Iterator<Item, undefined>;
        const next = (): Item | undefined => quietly(() => entries.next().value);
        for (let item = next(); item; item = next()) yield isSet ? [item[0], true] : item;
      },
    },
  };
}

const isRecord = (value: object): boolean => hasOwn(value, '_values') && isBranded(value, 'RECORD');
const keysOf = (value: object): string[] => inherited(value, '_keys') as string[];

const record: Kind = {
  name: 'Immutable.Record',
  holds: 'value',
  is: isRecord,
  internals: INTERNAL,
  className: (value) => inherited(value, '_name') as string | undefined,
  parts: (value) => keysOf(value).map((key): Part => [key, ask(value, 'get', key)]),
};

/** Records may share their list of values, so a patched one gets a list of its own. */
function attributeOf(owner: object, key: Key): Attribute | undefined {
  const index = isRecord(owner) ? keysOf(owner).indexOf(key as string) : -1;
  if (index < 0 || Object.isFrozen(owner)) return undefined;
  const values = (): object => fieldOf(owner, '_values') as object;
  const write = (value: unknown): void => {
    setProperty(owner, '_values', ask(values(), 'set', index, value));
  };
  return {
    write,
    keep() {
      const before = ask(values(), 'get', index);
      return () => write(before);
    },
  };
}

export const immutable: Library = {
  // Test runners ask for its brands too, when they print or compare.
  reserved: BRANDS.map(brandKey),
  kinds: [
    collection('OrderedMap', 'MAP', { form: 'map', isOrdered: true }),
    collection('Map', 'MAP', { form: 'map' }),
    collection('OrderedSet', 'SET', { form: 'set', isOrdered: true }),
    collection('Set', 'SET', { form: 'set' }),
    collection('List', 'LIST', { form: 'map', isIndexed: true }),
    collection('Stack', 'STACK', { form: 'map', isIndexed: true }),
    record,
  ],
  attributeOf,
};
