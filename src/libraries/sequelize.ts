import type { Kind } from '../kinds/kind.js';
import { attributesIn, keepProperty } from '../kinds/model.js';
import { fieldOf } from '../kinds/written.js';
import { getPrototypeOf, hasOwn, setProperty, type Key } from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';
import type { Attribute, Library } from './library.js';

const INTERNAL = /^(dataValues|_previousDataValues|_changed|_options|uniqno)$/;
const isBookkeeping = (key: string): boolean => key === 'isNewRecord' || INTERNAL.test(key);

const isInstance = (value: object): boolean =>
  hasOwn(value, '_previousDataValues') && hasOwn(value, 'dataValues');
const valuesOf = (value: object): object => fieldOf(value, 'dataValues') as object;

const instance: Kind = {
  name: 'Sequelize instance',
  holds: 'state',
  is: isInstance,
  parts: (value) => attributesIn(valuesOf(value)),
  // An association that was included is both an own property and an attribute.
  ownKeys: (value) =>
    Object.keys(value).filter((key) => !isBookkeeping(key) && !hasOwn(valuesOf(value), key)),
  internals: INTERNAL,
};

function attributeOf(owner: object, key: Key): Attribute | undefined {
  if (!isInstance(owner)) return undefined;
  const declared = memberOf(getPrototypeOf(owner), 'rawAttributes') as object;
  const values = valuesOf(owner);
  if (!hasOwn(declared, key) && !hasOwn(values, key)) return undefined;
  const changed = (): Set<Key> => fieldOf(owner, '_changed') as Set<Key>;
  return {
    write: (value) => setProperty(valuesOf(owner), key, value),
    keep() {
      const wasChanged = changed().has(key);
      const previous = fieldOf(owner, '_previousDataValues') as object;
      const undos = [keepProperty(values, key), keepProperty(previous, key)];
      return () => {
        for (const undo of undos) undo();
        if (wasChanged) changed().add(key);
        else changed().delete(key);
      };
    },
  };
}

export const sequelize: Library = { kinds: [instance], attributeOf };
