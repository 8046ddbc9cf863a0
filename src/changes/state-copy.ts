/** The state that some objects reach, at one moment. */
import { instance } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { unwrapSpy } from '../record/doubles.js';
import { append, each, hasOwn, isProxy, SafeMap } from '../runtime/builtins.js';
import { isObject, isUniversal } from '../runtime/objects.js';
import { contentsWithin, valuesIn, type Contents } from '../values/contents.js';
import { hasContents } from '../values/table.js';

/** The key under which an object holds a prototype that is data. */
export const INHERITED: unique symbol = Symbol.for('megaspy.inherited');

function real(value: unknown): unknown {
  return isObject(value) && isProxy(value) ? unwrapSpy(value) : value;
}

/** An object's contents, with each spy among them as its target. Nothing where it holds more than `room` values. */
export function stateOf(object: object, room: number, kind?: Kind): Contents | undefined {
  const contents = contentsWithin(object, room, kind);
  if (!contents) return undefined;
  const { keys, values, items, prototype } = contents;
  each(values, (value, i) => (values[i] = real(value)));
  // `Object.create(defaults)` and a subclass reach data through their prototypes.
  const isData = prototype && !isProxy(prototype) && !hasOwn(prototype, 'constructor');
  if (isData && !isUniversal(prototype)) {
    append(keys, INHERITED);
    append(values, prototype);
  }
  if (!items) return contents;
  const realItems = new SafeMap<unknown, unknown>();
  items.forEach((value, key) => realItems.set(real(key), real(value)));
  return { ...contents, items: realItems };
}

/**
 * For an object that is read again and again. An instance is what no other kind has claimed, which is slow
 * to find out. A library that adopts one gives it a key or a prototype, so only then is it asked anew.
 */
export function stateSince(old: Contents, object: object, room: number): Contents | undefined {
  const now = old.kind === instance ? stateOf(object, room, instance) : undefined;
  const isAlike =
    now?.prototype === old.prototype &&
    now.keys.length === old.keys.length &&
    now.keys.every((key, i) => key === old.keys[i]);
  return isAlike ? now : stateOf(object, room);
}

/** It works from a list, so depth is no limit. */
export class StateCopy {
  size = 0;
  readonly contents = new SafeMap<object, Contents>();

  constructor(readonly opens: (value: unknown) => value is object = hasContents) {}

  /** Gives false, and adds nothing, where the root reaches more than `limit` new values. */
  add(root: object, limit: number): boolean {
    const { contents } = this;
    const queue = [root];
    let size = 0;
    for (const object of queue) {
      if (contents.has(object)) continue;
      const state = stateOf(object, limit - size);
      if (!state) {
        for (const added of queue) contents.delete(added);
        return false;
      }
      size += state.size;
      contents.set(object, state);
      each(valuesIn(state), (value) => {
        if (isObject(value) && !contents.has(value) && this.opens(value)) append(queue, value);
      });
    }
    this.size += size;
    return true;
  }
}
