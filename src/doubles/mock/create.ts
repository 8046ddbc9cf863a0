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

export interface MockOptions extends RecordOptions {
  /** Stands at the start of each event's path. Default: the class's or function's name. */
  name?: string;
  /** Unknown reads and unstubbed calls throw. Default false. */
  strict?: boolean;
  /** Accept writes to keys that the class or object does not have. Default false. */
  allowNewKeys?: boolean;
  /**
   * Members that the class or object does not show, such as abstract or generated ones, are mocks too. Default false.
   *
   * @example
   * const repo = mock(AbstractRepo, {}, { open: true });
   * Mega(repo.find).resolves(user);
   */
  open?: boolean;
  /** What an unstubbed call gives: a child mock, `undefined`, or the object that it was called on. Default `'mock'`. */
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
