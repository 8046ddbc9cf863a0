import { MockDouble, mockOfExample } from '../doubles/mock/mock-double.js';
import {
  instancePrototype,
  InstanceShape,
  OPEN_FUNCTION,
  OPEN_OBJECT,
} from '../doubles/mock/shape.js';
import type { SingleAnswer } from '../doubles/shared/stubs.js';
import { SpyDouble } from '../doubles/spy/spy-double.js';
import { checkOptions, FLAG, RECORD_RULES, TEXT } from '../input/options.js';
import type { AnyClass, Class, Fn, Result } from '../match/signatures.js';
import { valueText } from '../print/value.js';
import { doubleOf, unwrapSpy } from '../record/doubles.js';
import type { RecordOptions } from '../record/events.js';
import { Log } from '../record/log.js';
import { Subject } from '../record/subject.js';
import type { Callable } from '../runtime/builtins.js';
import { isAsync, isObject, nameOf } from '../runtime/kinds.js';
import { quietly } from '../runtime/quiet.js';

export interface MockOptions extends RecordOptions {
  /** Stands at the start of each event's path. Default: the class's or function's name. */
  name?: string;
  /** Unknown reads and unstubbed calls throw. Default false. */
  strict?: boolean;
  /** Accept writes to keys that the class or object does not have. Default false. */
  allowNewKeys?: boolean;
}

export interface Mock {
  /**
   * An instance of the class, with every member mocked. No constructor runs.
   *
   * @example
   * const gateway = mock(PaymentGateway, { currency: 'EUR' });
   * Mega(gateway.charge).when(450).resolves({ ok: true });
   */
  <T extends object>(
    type: abstract new (...args: never[]) => T,
    members?: Partial<NoInfer<T>>,
    options?: MockOptions,
  ): T;
  /** An instance of a class whose constructor is private or protected. */
  <T extends object>(type: AnyClass<T>, members?: Partial<NoInfer<T>>, options?: MockOptions): T;
  /**
   * An object with every member, to any depth.
   *
   * @example
   * const client = mock<Client>({ region: 'eu' });
   * Mega(client.users.get).throws(new Error('offline'));
   */
  <T extends object>(members?: Partial<T> & object & NotAClass, options?: MockOptions): T;
  /** The class itself: its statics are mocked, and each `new` gives `Mega(it).instance`. */
  class<C extends Class | AnyClass<object>>(type: C, options?: MockOptions): C;
  /** A mock with the shape of a live object or function. Primitive members keep their values. */
  like<T extends object>(example: T, options?: MockOptions): T;
  /** A function that runs `behaviour`, or returns it where it is no function. */
  fn<F extends Fn = Fn>(behaviour?: F | NoInfer<Result<F>>, options?: MockOptions): F;
}

/** Keeps `mock(Class, wrongMembers)` from passing as `mock(members, options)`. */
type NotAClass = { readonly [Symbol.hasInstance]?: never };

const RULES = { ...RECORD_RULES, name: TEXT, strict: FLAG, allowNewKeys: FLAG };

function rootSubject(options: MockOptions, name: string): Subject {
  return new Subject(new Log(options), options.name ?? name);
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
  const made = mockOfExample(subject, real, options, behaviour) as object;
  // An array of mocks is a real array, so a spy records it.
  return (doubleOf(made) as MockDouble | undefined) ?? new SpyDouble(subject, made, undefined);
}

function prototypeOf(caller: string, type: unknown): object {
  const prototype = instancePrototype(type);
  if (prototype) return prototype;
  throw new TypeError(
    `${caller} needs a class, but got ${valueText(type)}. For a function use mock.fn(), ` +
      `and for the shape of a live value mock.like(value).`,
  );
}

function checkMembers(members: unknown): object | undefined {
  if (members === undefined) return undefined;
  if (isObject(members) && typeof members !== 'function' && !Array.isArray(members)) return members;
  throw new TypeError(
    `mock() needs a class or an object of members, but got ${valueText(members)}. ` +
      `Use mock(Class), mock<Interface>({ ...members }), mock.like(example) or mock.fn(value).`,
  );
}

function mockObject(...args: unknown[]): object {
  return quietly(() => {
    const type = typeof args[0] === 'function' ? args[0] : undefined;
    const members = checkMembers(args[type ? 1 : 0]);
    const options = checkOptions('mock()', args[type ? 2 : 1] as MockOptions | undefined, RULES);
    const shape = type ? new InstanceShape(prototypeOf('mock()', type)) : OPEN_OBJECT;
    const double = new MockDouble(
      rootSubject(options, type ? nameOf(type) : 'mock'),
      shape,
      options,
    );
    if (members) double.furnish(members);
    return double.proxy;
  });
}

function mockClass(type: object, options?: MockOptions): object {
  return quietly(() => {
    prototypeOf('mock.class()', type);
    return createMockLike(type, checkOptions('mock.class()', options, RULES)).proxy;
  });
}

function like(example: unknown, options?: MockOptions): object {
  const checked = checkOptions('mock.like()', options, RULES);
  if (isObject(example)) return quietly(() => createMockLike(example, checked).proxy);
  throw new TypeError(
    `mock.like() needs an object or a function, but got ${valueText(example)}, which has no ` +
      `shape. For a function that returns it, use mock.fn(value).`,
  );
}

function fn(...args: [behaviour?: unknown, options?: MockOptions]): object {
  return quietly(() => {
    const [given] = args;
    const options = checkOptions('mock.fn()', args[1], RULES);
    // `mock.fn(undefined)` returns `undefined`; `mock.fn(undefined, options)` only skips it.
    const behaviour = given !== undefined || args.length === 1 ? behaviourOf(given) : undefined;
    const subject = rootSubject(options, typeof given === 'function' ? nameOf(given) : 'fn');
    const traits = { behaviour, isAsync: isAsync(given) };
    return new MockDouble(subject, OPEN_FUNCTION, options, traits).proxy;
  });
}

export const mock = Object.assign(mockObject, { class: mockClass, like, fn }) as Mock;
