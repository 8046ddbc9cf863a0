import type { Unstubbed } from '../../lifetime/lifetime.js';
import { doubleOf, unwrapSpy } from '../../record/doubles.js';
import type { RecordOptions } from '../../record/events.js';
import type { Subject } from '../../record/log.js';
import { isArray, isProxy, type Callable } from '../../runtime/builtins.js';
import { isMatcher, isObject, isPlainObject, nameOf } from '../../runtime/objects.js';
import { objectTypeOf } from '../../typed-mocks/index.js';
import { rootSubject } from '../shared/root.js';
import type { SingleAnswer } from '../shared/stubs.js';
import { SpyDouble } from '../spy/spy-double.js';
import { mockOfExample } from './blueprint.js';
import { givenMember } from './members.js';
import { makeMock, MockDouble } from './mock-double.js';
import { OPEN_FUNCTION, OPEN_OBJECT } from './shape.js';

/**
 * The options of `mock` and of its methods.
 *
 * @example
 * const options: MockOptions = { unstubbed: 'undefined' };
 * expect(mock.fn(undefined, options)()).toBeUndefined();
 */
export interface MockOptions extends RecordOptions {
  /**
   * What the double is called in messages, traces and `event.path`. Spies and mocks take it. The
   * default is the name of the class or function.
   */
  name?: string;
  /**
   * With `true`, a mock throws `StrictMockError` for a call that no stub answers, and for a read of
   * a key that it lacks. That fails the test even if the code catches it. The default is `false`.
   *
   * @example
   * const send = mock.fn(undefined, { strict: true });
   * expect(() => send('ada')).toThrow(StrictMockError);
   * Mega(send).clear(); // this test wanted the error
   */
  strict?: boolean;
  /**
   * With `true`, a mock accepts writes to keys that its class or example does not have. The default
   * is `false`, and such a write throws.
   *
   * @example
   * const user = mock.like({ name: 'Ada' }, { allowNewKeys: true });
   * Object.assign(user, { age: 36 });
   * expect(user).toHaveProperty('age', 36);
   */
  allowNewKeys?: boolean;
  /**
   * With `true`, any unknown member of a mock is a mock too. Use it for abstract or generated
   * methods, which cannot be seen on the class at run time. The default is `false`, and they are
   * `undefined`.
   *
   * @example
   * abstract class Repo {
   *   abstract count(): number;
   * }
   * const repo = mock(Repo, {}, { open: true });
   * Mega(repo.count).returns(3);
   * expect(repo.count()).toBe(3);
   */
  open?: boolean;
  /**
   * What a call of a mock returns when no stub answers: another mock (`'mock'`, the default),
   * `undefined` (`'undefined'`), or the object that it was called on (`'this'`). Mocks take it, and
   * so does `configure`.
   *
   * @signature unstubbed?: 'mock' | 'undefined' | 'this'
   *
   * @example
   * const cache = mock<Map<string, number>>({}, { unstubbed: 'undefined' });
   * expect(cache.get('tea')).toBeUndefined();
   */
  unstubbed?: Unstubbed;
}

/** @internal A function runs; any other value is returned. */
export function behaviourOf(value: unknown): SingleAnswer {
  if (typeof value !== 'function') return { verb: 'returns', value };
  return { verb: 'runs', value: value as Callable };
}

/** @internal */
export function createMockLike(
  example: object,
  options: MockOptions,
  behaviour?: SingleAnswer,
): MockDouble | SpyDouble {
  const real = unwrapSpy(example) as object;
  const subject = rootSubject(options, nameOf(real));
  const made = mockOfExample({ make: makeMock, rules: options }, subject, real, behaviour);
  // An array of mocks is a real array, so a spy records it.
  return isArray(made) ? new SpyDouble(subject, made, undefined) : (doubleOf(made) as MockDouble);
}

/** @internal Only its type can say that it is callable. */
export function mockOfInterface(subject: Subject, rules: MockOptions): MockDouble {
  const type = objectTypeOf(subject);
  subject.typeName = type?.name || undefined;
  return new MockDouble(
    type?.isCallable
      ? { subject, shape: OPEN_FUNCTION, rules, traits: {} }
      : { subject, shape: OPEN_OBJECT, rules },
  );
}

/** @internal `mock.deep`: each plain object among the members, at any depth, is a mock too. */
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
