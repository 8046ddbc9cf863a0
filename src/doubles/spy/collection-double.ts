/**
 * lodash makes the clone of a map or a set with its `constructor`, but fills it only if the original
 * has the slots of one, which no Proxy has. It does go on to clone each property. So while it is at
 * work, the spy shows one more, which holds the real collection, and the clone takes its items from that.
 */
import {
  construct,
  defineProperty,
  deleteProperty,
  plainProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { quietly } from '../../runtime/quiet.js';
import { kindOf } from '../../values/table.js';
import { wantsRealCollection } from '../shared/probes.js';
import { SpyDouble } from './spy-double.js';

const ITEMS = '[[Entries]]';

function awaitItems(clone: object): object {
  const set = (filled: object): void =>
    quietly(() => {
      deleteProperty(clone, ITEMS);
      const { collection } = kindOf(filled);
      collection?.fill?.(clone, [...collection.items(filled)]);
    });
  defineProperty(clone, ITEMS, { configurable: true, set });
  return clone;
}

/** A spy on a map or a set. */
export class CollectionDouble extends SpyDouble {
  private isBeingCloned = false;

  protected override load(key: Key, receiver: unknown): unknown {
    if (key === ITEMS && this.isBeingCloned) {
      this.isBeingCloned = false;
      return this.target;
    }
    const value = super.load(key, receiver);
    const mayClone = key === 'constructor' && typeof value === 'function' && !this.bound;
    if (!mayClone || !quietly(wantsRealCollection)) return value;
    return new Proxy(value as Callable, {
      construct: (type, args) => {
        this.isBeingCloned = true;
        return awaitItems(construct(type, args) as object);
      },
    });
  }

  protected override isProbed(key: Key): boolean {
    return key === ITEMS || super.isProbed(key);
  }

  override ownKeys(shadow: object): Key[] {
    const keys = super.ownKeys(shadow);
    // A clone is given up where lodash finds that it has made one already.
    this.isBeingCloned &&= quietly(wantsRealCollection);
    return this.isBeingCloned ? [...keys, ITEMS] : keys;
  }

  override getOwnPropertyDescriptor(shadow: object, key: Key): PropertyDescriptor | undefined {
    if (key === ITEMS && this.isBeingCloned) return plainProperty(this.target);
    return super.getOwnPropertyDescriptor(shadow, key);
  }
}
