import { doubleOf, isRunnerMock, unwrapSpy } from '../../record/doubles.js';
import { fail } from '../../record/failures.js';
import type { Subject } from '../../record/subject.js';
import {
  apply,
  construct,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  hasOwn,
  ownKeys,
  plainProperty,
  SafeMap,
  setProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import {
  findProperty,
  isAsync,
  isClass,
  isInvoker,
  isObject,
  isUniversal,
} from '../../runtime/kinds.js';
import { quietly } from '../../runtime/quiet.js';
import { give } from '../shared/answer.js';
import { isProbe } from '../shared/probes.js';
import { RecordingDouble, type Call } from '../shared/recording-double.js';
import { isRunnerMockKey } from '../shared/runner-mock-shape.js';
import { stubsOf, type SingleAnswer } from '../shared/stubs.js';
import { unknownRead, unknownWrite, unstubbedCall, withoutPrivateState } from './errors.js';
import { conversionAnswer, printingMember, protocolAnswer } from './protocols.js';
import {
  ExampleShape,
  instancePrototype,
  InstanceShape,
  OPEN_FUNCTION,
  type Member,
  type Shape,
} from './shape.js';
import { MockValues } from './values.js';

export interface MockRules {
  strict?: boolean;
  allowNewKeys?: boolean;
}

/** What makes a mock a function. */
export interface FunctionTraits {
  /** The real function that it stands for. */
  real?: Callable | undefined;
  /** What it does where no stub answers. */
  behaviour?: SingleAnswer | undefined;
  isAsync?: boolean;
  /** Nothing says that it is a function: it may as well stand for data, or an object with a `call`. */
  guessed?: boolean;
}

/** A double with nothing behind it but a shape. Its members are mocks too, made on first use. */
export class MockDouble extends RecordingDouble {
  readonly kind = 'mock';
  private readonly values: MockValues;
  private members: Map<Key, unknown> | undefined = undefined;
  private returned: object | undefined = undefined;
  private constructed: object | undefined = undefined;

  constructor(
    subject: Subject,
    private readonly shape: Shape,
    private readonly rules: MockRules,
    private readonly traits: FunctionTraits | undefined = undefined,
  ) {
    super(subject, traits ? 'function' : 'object');
    this.values = new MockValues(shape.prototype);
  }

  /** A mock with the shape of a live object, function or class. */
  static like(
    subject: Subject,
    example: object,
    rules: MockRules,
    behaviour?: SingleAnswer,
  ): MockDouble {
    const real = typeof example === 'function' ? (example as Callable) : undefined;
    const traits = real && { real, behaviour, isAsync: isAsync(real) };
    return new MockDouble(subject, new ExampleShape(example), rules, traits);
  }

  get target(): object {
    return this.values.forReading;
  }

  get realLogic(): Callable | undefined {
    const { real, behaviour } = this.traits ?? {};
    return real ?? (behaviour?.verb === 'runs' ? behaviour.value : undefined);
  }

  get isAsync(): boolean {
    return this.traits?.isAsync === true;
  }

  /** Sets the members that the mock starts every test with. */
  furnish(given: object): void {
    for (const key of ownKeys(given)) {
      const descriptor = { ...describeOwn(given, key), configurable: true };
      if ('value' in descriptor) {
        descriptor.value = this.given(key, descriptor.value);
        descriptor.writable = true;
      }
      defineProperty(this.values.initial, key, descriptor);
    }
  }

  private given(key: Key, value: unknown): unknown {
    if (typeof value !== 'function' || doubleOf(value) || isRunnerMock(value) || isClass(value)) {
      return value;
    }
    const member = this.shape.member(key);
    const example: unknown = member?.kind === 'example' ? member.value : undefined;
    return this.child(key, {
      real: typeof example === 'function' ? (example as Callable) : undefined,
      behaviour: { verb: 'runs', value: value as Callable },
      isAsync: isAsync(value) || isAsync(example),
    });
  }

  private child(key: Key, traits: FunctionTraits): object {
    return new MockDouble(this.subject.member(key), OPEN_FUNCTION, this.rules, traits).proxy;
  }

  protected load(key: Key, receiver: unknown): unknown {
    const values = this.values.forReading;
    if (hasOwn(values, key)) return getProperty(values, key, receiver);
    if (this.values.wasDeleted(key)) return undefined;
    const known = this.members?.get(key);
    if (known !== undefined) return known;
    const strict = this.rules.strict === true && this.recording;
    return quietly(() => this.firstLoad(key, receiver, strict));
  }

  private firstLoad(key: Key, receiver: unknown, strict: boolean): unknown {
    if (this.traits && (key === 'name' || key === 'length' || key === 'prototype')) {
      const { real } = this.traits;
      if (real) return getProperty(real, key);
      if (key === 'name') return this.subject.path;
      return key === 'length' ? 0 : this.remember(key, {});
    }
    // With a `then`, awaiting the mock would wait for ever.
    if (key === 'then') return undefined;
    if (this.traits?.guessed && isInvoker(key)) {
      return this.remember(
        key,
        new InvokerDouble(this.subject.member(key), OPEN_FUNCTION, this.rules, {}).proxy,
      );
    }
    // A function equals only itself already, and libraries know one by its tag.
    if (this.traits && key === Symbol.toStringTag) return undefined;
    const member = this.shape.member(key);
    const printing = printingMember(this.subject, key, member !== undefined);
    if (printing !== undefined) return this.remember(key, printing);
    const behaviour = protocolAnswer(key, member !== undefined || this.shape.open);
    if (member) {
      const answer = behaviour ?? conversionAnswer(this.subject, key);
      const value = this.mockOf(key, member, answer);
      // An array can be changed, and what a test does to it must end with the test.
      if (Array.isArray(value)) defineProperty(this.values.forWriting, key, plainProperty(value));
      return Array.isArray(value) ? value : this.remember(key, value);
    }
    if (behaviour) return this.remember(key, this.child(key, { behaviour }));
    const inherited = findProperty(this.target, key);
    if (inherited && (key === 'constructor' || isUniversal(inherited.holder))) {
      return getProperty(this.target, key, receiver);
    }
    if (!strict || isProbe(key)) return undefined;
    return fail(this.subject, unknownRead(this.subject, key, this.knownKeys()));
  }

  private remember(key: Key, value: unknown): unknown {
    (this.members ??= new SafeMap()).set(key, value);
    return value;
  }

  private mockOf(key: Key, member: Member, behaviour: SingleAnswer | undefined): unknown {
    if (member.kind === 'field')
      return this.child(key, { behaviour, isAsync: member.isAsync, guessed: !member.isFunction });
    return mockOfExample(this.subject.member(key), member.value, this.rules, behaviour);
  }

  protected store(key: Key, value: unknown, receiver: unknown): boolean {
    const anyKey = this.shape.open || this.rules.allowNewKeys || receiver !== this.proxy;
    if (!anyKey && !this.owns(key) && !this.values.wasDeleted(key)) {
      throw quietly(() => unknownWrite(this.subject, key, this.knownKeys()));
    }
    const values = receiver === this.proxy ? this.values.forWriting : (receiver as object);
    if (values !== receiver && hasOwn(values, key)) {
      return setProperty(values, key, value, describeOwn(values, key)!.set ? receiver : values);
    }
    // Defined, not assigned, so that no setter of the real class runs.
    return defineProperty(values, key, plainProperty(value));
  }

  protected override erase(key: Key): boolean {
    const isData = this.shape.open || quietly(() => this.shape.dataKeys().includes(key));
    return deleteProperty(this.values.forWriting, key) && (!isData || this.values.markDeleted(key));
  }

  protected owns(key: Key): boolean {
    const values = this.values.forReading;
    if (hasOwn(values, key)) return true;
    if (this.values.wasDeleted(key) || key === 'then') return false;
    return key in values || quietly(() => this.shape.member(key)) !== undefined;
  }

  protected override isPlumbing(key: Key): boolean {
    if (hasOwn(this.target, key)) return false;
    if (key === 'name' || key === 'length') return !this.traits?.guessed;
    if (key === 'prototype') return true;
    const { shape } = this;
    if (isRunnerMockKey(key)) return shape.open || !quietly(() => shape.member(key));
    if (!isProbe(key) && !(key in Function.prototype)) return false;
    return !quietly(() => shape.member(key) ?? protocolAnswer(key, shape.open));
  }

  isMethod(key: Key): boolean {
    const given = describeOwn(this.target, key);
    if (given) {
      const child = doubleOf(given.value) as MockDouble | undefined;
      return child?.subject.parent === this.subject && child.traits?.guessed !== true;
    }
    const member = quietly(() => this.shape.member(key));
    return member?.kind === 'field' ? member.isFunction : typeof member?.value === 'function';
  }

  /** Fields become own properties only when somebody asks about those. */
  protected properties(key?: Key): object {
    const values = this.values.forWriting;
    quietly(() => {
      for (const field of this.shape.dataKeys()) {
        if (key !== undefined && field !== key) continue;
        if (hasOwn(values, field) || this.values.wasDeleted(field)) continue;
        const value = this.load(field, this.proxy);
        defineProperty(values, field, plainProperty(value));
      }
    });
    return values;
  }

  protected override bind(): void {
    super.bind();
    this.values.fix();
  }

  protected present(_key: Key, value: unknown): unknown {
    return value;
  }

  protected accept(value: unknown): unknown {
    return value;
  }

  private knownKeys(): Key[] {
    return [...ownKeys(this.target), ...this.shape.allKeys()];
  }

  instance(): object {
    return (this.constructed ??= quietly(() => {
      const real = this.traits?.real;
      const subject = this.subject.product('new');
      if (!isClass(real))
        return new MockDouble(subject, OPEN_FUNCTION, this.rules, { guessed: true }).proxy;
      return new MockDouble(subject, new InstanceShape(instancePrototype(real)!), this.rules).proxy;
    }));
  }

  /** A subclass keeps its own members, and gets the mocked instance's for the rest. */
  private subclassInstance(subclass: object): object {
    return quietly(() => {
      const self = Object.create(instancePrototype(subclass) ?? null) as object;
      const base = instancePrototype(this.traits?.real);
      for (const key of base ? new InstanceShape(base).allKeys() : []) {
        const holder = findProperty(self, key)?.holder;
        if (holder && Object.prototype.isPrototypeOf.call(base, holder)) continue;
        const value: unknown = getProperty(this.instance(), key);
        defineProperty(self, key, { ...plainProperty(value), enumerable: !holder });
      }
      return self;
    });
  }

  fallBack(call: Call, unmatched: boolean): unknown {
    const { behaviour } = this.traits!;
    if (behaviour) return give(behaviour, this, call);
    if (call.newTarget)
      return call.newTarget === this.proxy
        ? this.instance()
        : this.subclassInstance(call.newTarget);
    if (this.rules.strict && this.recording) {
      return quietly(() => fail(this.subject, unstubbedCall(this.subject, call.args)));
    }
    if (unmatched) return undefined;
    return (this.returned ??= new MockDouble(
      this.subject.product('call'),
      OPEN_FUNCTION,
      this.rules,
      { guessed: true },
    ).proxy);
  }

  run(implementation: Callable, { receiver, args, newTarget }: Call): unknown {
    if (newTarget && hasOwn(implementation, 'prototype')) {
      const made = isClass(implementation) ? implementation : (this.traits?.real ?? newTarget);
      return construct(
        implementation,
        args,
        (newTarget === this.proxy ? made : newTarget) as Callable,
      );
    }
    if (implementation !== this.traits?.real || doubleOf(receiver)?.kind !== 'mock') {
      return apply(implementation, receiver, args);
    }
    return withoutPrivateState(this.subject, () => apply(implementation, receiver, args));
  }
}

/** The `call`, `apply` or `bind` of a child mock: the language's where used so, else a method like any other. */
class InvokerDouble extends MockDouble {
  override apply(shadow: object, receiver: unknown, args: unknown[]): unknown {
    const { subject } = this;
    const givesThis =
      args.length > 0 && (isObject(args[0]) || args[0] === undefined || args[0] === null);
    const isStubbed = subject.stubbed && quietly(() => stubsOf(subject).length > 0);
    if (!givesThis || isStubbed) return super.apply(shadow, receiver, args);
    return apply(Function.prototype[subject.key as 'call'], receiver, args);
  }
}

/** A primitive stays as it is, and an array stays an array, so that code can still walk it. */
export function mockOfExample(
  subject: Subject,
  example: unknown,
  rules: MockRules,
  behaviour?: SingleAnswer,
  arrays?: Map<object, unknown[]>,
): unknown {
  if (!isObject(example)) return example;
  const real = unwrapSpy(example) as object;
  if (!Array.isArray(real)) return MockDouble.like(subject, real, rules, behaviour).proxy;
  arrays ??= new Map();
  if (arrays.has(real)) return arrays.get(real);
  const items: unknown[] = [];
  arrays.set(real, items);
  real.forEach((item: unknown, i) => {
    items[i] = mockOfExample(subject.member(`${i}`), item, rules, undefined, arrays);
  });
  return items;
}
