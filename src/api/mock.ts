import {
  behaviourOf,
  createMockLike,
  furnishDeeply,
  mockOfInterface,
  type MockOptions,
} from '../doubles/mock/create.js';
import { makeMock, MockDouble } from '../doubles/mock/mock-double.js';
import { instancePrototype, InstanceShape, OPEN_FUNCTION } from '../doubles/mock/shape.js';
import { rootSubject } from '../doubles/shared/root.js';
import {
  checkOptions,
  checkValue,
  FLAG,
  RECORD_RULES,
  TEXT,
  UNSTUBBED,
} from '../config/options.js';
import type { AnyClass, Class, Fn, Implementation, Result } from '../mega/signatures.js';
import { valueText } from '../values/print.js';
import { realOf } from '../record/doubles.js';
import { isAsync, isObject, isPlainObject, nameOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';

export interface Mock {
  /**
   * Makes a stand-in that has the shape and type of the real thing and runs none of its code.
   * `mock(Class)` gives an instance of the class without running its constructor. `members` gives
   * values to some of its fields, and every other member is a mock too.
   *
   * @example
   * class Gateway {
   *   currency = 'USD';
   *   charge(cents: number): boolean {
   *     throw new Error(`No network to charge ${cents}`);
   *   }
   * }
   * const gateway = mock(Gateway, { currency: 'EUR' });
   * Mega(gateway.charge).returns(true);
   * expect(gateway.charge(450)).toBe(true);
   * expect(gateway.currency).toBe('EUR');
   */
  <T extends object>(
    type: abstract new (...args: never[]) => T,
    members?: Partial<NoInfer<T>>,
    options?: MockOptions,
  ): T;
  /** The class may have a private or protected constructor. */
  <T extends object>(type: AnyClass<T>, members?: Partial<NoInfer<T>>, options?: MockOptions): T;
  /**
   * `mock<T>()` mocks an interface. Any member that you read, at any depth, is a mock.
   *
   * @example
   * const client = mock<{ users: { count(): number } }>();
   * Mega(client.users.count).returns(3);
   * expect(client.users.count()).toBe(3);
   */
  <T extends object>(members?: Partial<T> & object & NotAClass, options?: MockOptions): T;
  /**
   * Mocks an interface from a few nested values. It is like `mock<T>(members)`, but you may leave
   * members out at any depth, and each nested plain object becomes a mock too.
   *
   * @example
   * type Request = { socket: { port: number; close(): void } };
   * const request = mock.deep<Request>({ socket: { port: 80 } });
   * request.socket.close();
   * expect(request.socket.port).toBe(80);
   * expect(Mega(request.socket.close).calledOnce()).toBe(true);
   */
  deep<T extends object>(members: DeepPartial<T>, options?: MockOptions): T;

  /**
   * Mocks a class itself, for code that calls `new`. Its static methods are mocks, and every `new`
   * gives the same mock instance, which you can get beforehand from `instance`.
   *
   * @example
   * const FakeURL = mock.class(URL);
   * const url = new FakeURL('not a URL');
   * expect(url).toBe(Mega(FakeURL).instance);
   * expect(Mega(FakeURL).calledWith('not a URL')).toBe(true);
   */
  class<C extends Class | AnyClass<object>>(type: C, options?: MockOptions): C;
  /**
   * Makes a mock with the same members as an existing object or function. Strings, numbers and
   * other primitives keep their values, and methods become mocks.
   *
   * @example
   * const logger = mock.like({ level: 'info', write: (line: string) => console.log(line) });
   * logger.write('not printed');
   * expect(logger.level).toBe('info');
   * expect(Mega(logger.write).calledOnce()).toBe(true);
   */
  like<T extends object>(example: T, options?: MockOptions): T;
  /**
   * Makes a mock function. If `behaviour` is a function, each call runs it. If it is any other
   * value, each call returns it.
   *
   * @example
   * const twice = mock.fn((n: number) => n * 2);
   * const port = mock.fn<() => number>(8080);
   * expect(twice(4)).toBe(8);
   * expect(port()).toBe(8080);
   */
  fn<F extends Fn = Fn>(behaviour?: F | NoInfer<Result<F>>, options?: MockOptions): F;
  /** The type may be a callable interface, whose other members are then mocks. */
  fn<F extends Fn>(behaviour: Implementation<NoInfer<F>>, options?: MockOptions): F;
  /** The type may also be a constructor, for when you have no class to give to `mock.class`. */
  fn<C extends Class>(
    behaviour?: (...args: ConstructorParameters<C>) => InstanceType<C>,
    options?: MockOptions,
  ): C;
}

type DeepPartial<T> = T extends
  Date | RegExp | Promise<unknown> | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
  ? T
  : T extends readonly (infer Item)[]
    ? readonly DeepPartial<Item>[]
    : T extends Fn
      ? T | ([keyof T] extends [never] ? never : { [K in keyof T]?: DeepPartial<T[K]> })
      : T extends object
        ? { [K in keyof T]?: DeepPartial<T[K]> }
        : T;

/** Keeps `mock(Class, wrongMembers)` from passing as `mock(members, options)`. */
type NotAClass = { readonly [Symbol.hasInstance]?: never };

const RULES = {
  ...RECORD_RULES,
  name: TEXT,
  strict: FLAG,
  allowNewKeys: FLAG,
  open: FLAG,
  unstubbed: UNSTUBBED,
};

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
    const shape = type && new InstanceShape(prototypeOf('mock()', type));
    const subject = rootSubject(options, type ? nameOf(realOf(type)) : 'mock');
    const double = shape
      ? new MockDouble({ subject, shape, rules: options })
      : mockOfInterface(subject, options);
    if (members) double.furnish(members);
    return double.proxy;
  });
}

function deep(members: unknown, given?: MockOptions): object {
  return quietly(() => {
    checkValue('The members of mock.deep()', members, {
      wanted: 'a plain object (for a class, use mock(Class, members))',
      type: 'any',
      allows: (value: unknown) => isObject(value) && isPlainObject(value),
    });
    const options = checkOptions('mock.deep()', given, RULES);
    const double = mockOfInterface(rootSubject(options, 'mock'), options);
    furnishDeeply(double, members as object);
    return double.proxy;
  });
}

function mockClass(type: object, options?: MockOptions): object {
  return quietly(() => {
    prototypeOf('mock.class()', type);
    return createMockLike(realOf(type), checkOptions('mock.class()', options, RULES)).proxy;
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
    return makeMock({ subject, shape: OPEN_FUNCTION, rules: options, traits });
  });
}

export const mock = Object.assign(mockObject, { class: mockClass, deep, like, fn }) as Mock;
