import type { Subject } from '../../record/log.js';
import { isArray, isProxy } from '../../runtime/builtins.js';
import { isMatcher, isObject, isPlainObject } from '../../runtime/objects.js';
import { givenMember } from './members.js';
import { MockDouble } from './mock-double.js';
import { OPEN_OBJECT } from './shape.js';

/** `mock.deep`: each plain object among the members, at any depth, is a mock too. */
export function furnishDeeply(root: MockDouble, members: object): void {
  const made = new Map<object, unknown>([[members, root.proxy]]);
  const furnish = (mock: MockDouble, given: object): void =>
    mock.furnish(given, (key, value) =>
      typeof value === 'function'
        ? givenMember(mock, key, value)
        : convert(mock.subject.member(key), value),
    );

  function convert(subject: Subject, value: unknown): unknown {
    if (!isObject(value) || isProxy(value) || isMatcher(value)) return value;
    if (made.has(value)) return made.get(value);
    if (isArray(value)) {
      const items: unknown[] = [];
      made.set(value, items);
      value.forEach((item, i) => (items[i] = convert(subject.member(`${i}`), item)));
      return items;
    }
    if (!isPlainObject(value)) return value;
    const mock = new MockDouble({ subject, shape: OPEN_OBJECT, rules: root.rules });
    made.set(value, mock.proxy);
    furnish(mock, value);
    return mock.proxy;
  }

  furnish(root, members);
}
