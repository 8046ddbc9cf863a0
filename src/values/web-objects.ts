/** What can be compared of a web platform's object, such as a `File` or a `Request`. */
import { describeOwn, getPrototypeOf, timeOrigin } from '../runtime/builtins.js';
import { findProperty, isObject, isUniversal } from '../runtime/objects.js';

/** Set from the clock, so they differ between two objects that were made alike. */
function isTimeOfMaking(key: string, value: unknown): boolean {
  return (
    key === 'timeStamp' || (key === 'lastModified' && (value as number) >= Math.floor(timeOrigin))
  );
}

/**
 * The values of its attributes, which are the enumerable getters of its prototypes: a class's own
 * getters are not enumerable. Gives nothing for an object that has none.
 */
export function attributesOf(value: object): Record<string, unknown> | undefined {
  let attributes: Record<string, unknown> | undefined;
  if (typeof findProperty(value, Symbol.toStringTag)?.descriptor.value !== 'string')
    return undefined;
  for (
    let holder = getPrototypeOf(value);
    holder && !isUniversal(holder);
    holder = getPrototypeOf(holder)
  ) {
    for (const key of Object.keys(holder)) {
      if (!describeOwn(holder, key)?.get) continue;
      const read: unknown = Reflect.get(value, key);
      // A body can be read only once, and not at once.
      (attributes ??= {})[key] = isStream(read)
        ? 'a stream'
        : isTimeOfMaking(key, read)
          ? 'now'
          : read;
    }
  }
  return attributes;
}

export function isStream(value: unknown): boolean {
  const tag: unknown = isObject(value) && findProperty(value, Symbol.toStringTag)?.descriptor.value;
  return tag === 'ReadableStream' || tag === 'WritableStream' || tag === 'TransformStream';
}
