import { pathText } from '../../events/text.js';
import { doubleOf } from '../../record/doubles.js';
import {
  apply,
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
import { ownValues } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { defaultsOf, typedShape, type Defaults } from '../../typed-mocks/index.js';
import type { Call } from '../shared/answer.js';
import {
  isAskedByRenderer,
  isAskedByRunner,
  isLibraryProbe,
  isProbe,
  mayBeLibraryProbe,
} from '../shared/probes.js';
import { promisifyCustom } from '../shared/promised.js';
import { RecordingDouble } from '../shared/recording-double.js';
import { isRunnerMockKey } from '../shared/runner-mock-shape.js';
import { isSinonKey } from '../shared/sinon-members.js';
import { isAwaitable, isPromiseKey, Settled } from './awaiting.js';
import {
  childMock,
  type Blueprint,
  type FunctionTraits,
  type MockParts,
  type MockRules,
} from './blueprint.js';
import {
  isLanguagesInvoker,
  makeInstance,
  resultWithoutCall,
  runOnMock,
  unstubbedAnswer,
} from './calls.js';
import { unknownWrite } from './errors.js';
import {
  defaultOfMember,
  givenMember,
  inventMember,
  isThenable,
  patchedMember,
  readMissing,
} from './members.js';
import { protocolAnswer } from './protocols.js';
import { declares, opened, type Shape } from './shape.js';
import { MockValues } from './values.js';

/** A double with nothing behind it but a shape. Its members are mocks too, made on first use. */
export class MockDouble extends RecordingDouble implements MockParts {
  readonly kind = 'mock';
  private readonly values: MockValues;
  private members: Map<Key, unknown> | undefined = undefined;
  /** The `then`, `catch` and `finally` that it has only while it is awaitable. */
  private promiseMethods: Map<Key, object> | undefined = undefined;
  private settled: Settled | undefined = undefined;
  private returned: MockDouble | undefined = undefined;
  private constructed: object | undefined = undefined;

  private readonly followsPatches: boolean;
  /** Code may add keys to an object, whatever its interface says. */
  private readonly takesAnyKey: boolean;
  readonly make = makeMock;
  readonly shape: Shape;
  readonly defaults: Defaults | undefined;
  readonly rules: MockRules;
  readonly traits: FunctionTraits | undefined;

  constructor({ subject, shape, rules, traits, followsPatches = false }: Blueprint) {
    super(subject, traits ? 'function' : 'object');
    this.followsPatches = followsPatches;
    this.takesAnyKey = shape.open || rules.open === true;
    const typed = typedShape(shape, subject);
    this.shape = rules.open ? opened(typed) : typed;
    this.defaults = defaultsOf(this);
    this.rules = rules;
    this.traits = traits;
    this.values = new MockValues(subject.log, shape.prototype);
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
  furnish(
    given: object,
    convert = (key: Key, value: unknown) => givenMember(this, key, value),
  ): void {
    for (const key of ownKeys(given)) {
      const descriptor = { ...describeOwn(given, key), configurable: true };
      if ('value' in descriptor) {
        descriptor.value = convert(key, descriptor.value);
        descriptor.writable = true;
      }
      defineProperty(this.values.initial, key, descriptor);
    }
  }

  protected load(key: Key, receiver: unknown): unknown {
    const values = this.values.forReading;
    if (hasOwn(values, key)) return getProperty(values, key, receiver);
    if (this.values.wasDeleted(key) || this.hidesFromAsker(key)) return undefined;
    if (this.gainsByAwaiting(key)) return quietly(() => this.promiseMethod(key));
    if (key === 'then' && this.recording) this.noteSettled();
    // In snapshots and diffs a mock shows as its name.
    if (key === 'toJSON' && quietly(() => isAskedByRunner() && !this.shape.member(key)))
      return () => this.subject.mockLabel;
    const known = this.members?.get(key);
    const patched = this.followsPatches && quietly(() => patchedMember(this, key, known));
    if (patched) return patched.value;
    if (known !== undefined) return known;
    const typed = this.defaults && quietly(() => defaultOfMember(this, key));
    if (typed) return typed.value;
    const strict = this.rules.strict === true && this.recording;
    return quietly(() => this.firstLoad(key, receiver, strict));
  }

  private gainsByAwaiting(key: Key): boolean {
    if (!isPromiseKey(key) || !isAwaitable(this.subject)) return false;
    return key === 'then' || !quietly(() => this.shape.member(key));
  }

  private promiseMethod(key: Key): object | undefined {
    const methods = (this.promiseMethods ??= new SafeMap());
    if (!methods.has(key)) methods.set(key, childMock(this, this.subject.member(key), {}));
    return methods.get(key);
  }

  private noteSettled(): void {
    if (this.isResult) (this.settled ??= new Settled()).set(this.subject.log.lifetime, true);
  }

  private get isResult(): boolean {
    return this.traits?.guessed === true && this.subject.key === undefined;
  }

  mayBecomeAwaitable(): boolean {
    return !this.traits || (this.isResult && !this.settled?.in(this.subject.log.lifetime));
  }

  /** A library that probes for a key finds none, unless the test has taken an interest in it. */
  private hidesFromAsker(key: Key): boolean {
    if (!mayBeLibraryProbe(key)) return false;
    if (key !== Symbol.toStringTag && this.members?.has(key)) return false;
    return quietly(() => isLibraryProbe(key, () => declares(this.shape, key)));
  }

  protected override isProbed(key: Key): boolean {
    return super.isProbed(key) || (!hasOwn(this.target, key) && this.hidesFromAsker(key));
  }

  private firstLoad(key: Key, receiver: unknown, strict: boolean): unknown {
    const invented = inventMember(this, key);
    if (!invented) return readMissing(this, key, receiver, strict);
    const { value } = invented;
    // An array can be changed, and what a test does to it must end with the test.
    const isItems = key !== 'prototype' && Array.isArray(value);
    if (isItems) defineProperty(this.values.forWriting, key, plainProperty(value));
    else (this.members ??= new SafeMap()).set(key, value);
    return value;
  }

  protected store(key: Key, value: unknown, receiver: unknown): boolean {
    // Defined, not assigned, so that no setter of the real class runs.
    if (receiver !== this.proxy)
      return defineProperty(receiver as object, key, plainProperty(value));
    const anyKey = this.takesAnyKey || this.rules.allowNewKeys;
    if (!anyKey && !this.owns(key) && !this.values.wasDeleted(key) && !quietly(isAskedByRenderer)) {
      throw quietly(() => unknownWrite(this.subject, key, this.knownKeys()));
    }
    const values = this.values.forWriting;
    const own = describeOwn(values, key);
    const done = own
      ? setProperty(values, key, value, own.set ? receiver : values)
      : defineProperty(values, key, plainProperty(value));
    this.values.keepIfModulesOwn(key);
    return done;
  }

  protected override erase(key: Key): boolean {
    const isData = this.takesAnyKey || quietly(() => this.shape.dataKeys().includes(key));
    return deleteProperty(this.values.forWriting, key) && (!isData || this.values.markDeleted(key));
  }

  protected owns(key: Key): boolean {
    const values = this.values.forReading;
    if (hasOwn(values, key)) return true;
    if (this.values.wasDeleted(key) || this.hidesFromAsker(key)) return false;
    if (this.gainsByAwaiting(key)) return true;
    if (key === 'then') return quietly(() => isThenable(this));
    return key in values || quietly(() => this.shape.member(key)) !== undefined;
  }

  protected override isPlumbing(key: Key): boolean {
    if (hasOwn(this.target, key) || this.gainsByAwaiting(key)) return false;
    if (key === 'name' || key === 'length') return !this.traits?.guessed;
    if (key === 'prototype' || key === promisifyCustom) return true;
    const { shape } = this;
    if (isRunnerMockKey(key) || isSinonKey(key, shape.open))
      return !quietly(() => declares(shape, key));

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
        defineProperty(values, field, plainProperty(this.load(field, this.proxy)));
      }
    });
    return values;
  }

  protected override bind(): void {
    super.bind();
    this.values.fix(pathText(this.subject));
  }

  protected present(_key: Key, value: unknown): unknown {
    return value;
  }

  protected accept(value: unknown): unknown {
    return value;
  }

  held(): unknown[] {
    const members = this.members?.values() ?? [];
    return [...ownValues(this.target), ...members, this.constructed, this.returned?.proxy];
  }

  knownKeys(): Key[] {
    return [...ownKeys(this.target), ...this.shape.allKeys()];
  }

  instance(): object {
    return (this.constructed ??= quietly(() => makeInstance(this)));
  }

  result(how: 'called' | 'asked'): unknown {
    const result = (this.returned ??= doubleOf(
      childMock(this, this.subject.product('call'), { guessed: true }),
    ) as MockDouble);
    if (how === 'asked') result.noteSettled();
    else result.settled?.set(this.subject.log.lifetime, false);
    return result.proxy;
  }

  promises(call: Call): boolean {
    const { defaults } = this;
    return defaults !== undefined && quietly(() => defaults.kindOf(call)) === 'promise';
  }

  protected override isFromType(key: Key): boolean {
    if (!this.defaults || hasOwn(this.target, key) || this.members?.has(key)) return false;
    return quietly(() => {
      const typed = defaultOfMember(this, key);
      return typed !== undefined && !doubleOf(typed.value);
    });
  }

  unstubbedResult(): unknown {
    return resultWithoutCall(this);
  }

  fallBack(call: Call, unmatched: boolean): unknown {
    return unstubbedAnswer(this, call, unmatched);
  }

  run(implementation: Callable, call: Call): unknown {
    return runOnMock(this, implementation, call);
  }
}

class InvokerDouble extends MockDouble {
  override apply(shadow: object, receiver: unknown, args: unknown[]): unknown {
    if (!isLanguagesInvoker(this, args)) return super.apply(shadow, receiver, args);
    return apply(Function.prototype[this.subject.key as 'call'], receiver, args);
  }
}

class ConversionDouble extends MockDouble {
  override apply(shadow: object, receiver: unknown, args: unknown[]): unknown {
    if (this.subject.stubbed) return super.apply(shadow, receiver, args);
    this.subject.openRead = undefined;
    return this.fallBack({ receiver, args, newTarget: undefined }, false);
  }
}

export function makeMock(blueprint: Blueprint): object {
  if (blueprint.traits?.isInvoker) return new InvokerDouble(blueprint).proxy;
  if (blueprint.traits?.isConversion) return new ConversionDouble(blueprint).proxy;
  return new MockDouble(blueprint).proxy;
}
