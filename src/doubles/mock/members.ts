/** What a mock's members are, before a test has written to them. */
import { doubleOf, isRunnerMock, unwrapSpy } from '../../record/doubles.js';
import { patchAt } from '../../record/seen-patches.js';
import { fail } from '../../record/failures.js';
import {
  getProperty,
  getPrototypeOf,
  hasOwn,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { findProperty, isAsync, isClass, isInvoker, isUniversal } from '../../runtime/objects.js';
import { quietly, unrecorded } from '../../runtime/quiet.js';
import { objectTypeOf } from '../../typed-mocks/index.js';
import { isProbe } from '../shared/probes.js';
import { isFunctionKey } from '../shared/recording-double.js';
import { stubsOf } from '../shared/stubs.js';
import { childMock, mockOfExample, type FunctionTraits, type MockParts } from './blueprint.js';
import { unknownRead } from './errors.js';
import { conversionAnswer, printingMember, protocolAnswer } from './protocols.js';

/** A member that the test gave. A plain function becomes a double that runs it. */
export function givenMember(mock: MockParts, key: Key, value: unknown): unknown {
  if (typeof value !== 'function' || doubleOf(value) || isRunnerMock(value) || isClass(value)) {
    return value;
  }
  const member = mock.shape.member(key);
  const example: unknown = member?.kind === 'example' ? member.value : undefined;
  return childMock(mock, mock.subject.member(key), {
    real: typeof example === 'function' ? (example as Callable) : undefined,
    behaviour: { verb: 'runs', value: value as Callable },
    isAsync: isAsync(value) || isAsync(example),
  });
}

/** A member that is made on its first read. Gives nothing where the mock has none of its own. */
export function inventMember(mock: MockParts, key: Key): { value: unknown } | undefined {
  const { subject, shape, traits, defaults } = mock;
  const child = (its: FunctionTraits): { value: unknown } => ({
    value: childMock(mock, subject.member(key), its),
  });
  const conversion = (value: Callable): { value: unknown } =>
    child({ behaviour: { verb: 'runs', value }, isConversion: true });

  if (traits && isFunctionKey(key))
    return { value: (traits.real ?? { name: subject.path, length: 0, prototype: {} })[key] };
  if (key === 'then') {
    // With a `then`, awaiting the mock would wait for ever.
    if (!isThenable(mock)) return { value: undefined };
    return conversion((...handlers) =>
      Promise.resolve(quietly(() => defaults?.awaited())).then(...(handlers as [])),
    );
  }
  if (traits?.guessed && isInvoker(key)) return child({ isInvoker: true });
  // A function equals only itself already, and libraries know one by its tag.
  if (traits && key === Symbol.toStringTag) return { value: undefined };
  const member = shape.member(key);
  const printing = printingMember(subject, key);
  if (printing !== undefined) return { value: printing };
  if (!member && key === 'toJSON') return conversion(() => jsonOf(mock));
  if (!member && key === 'toString') return conversion(() => subject.mockLabel);
  const protocol = protocolAnswer(key, member !== undefined || shape.open);
  if (!member) return protocol && child({ behaviour: protocol });
  const behaviour = protocol ?? conversionAnswer(subject, key);
  if (member.kind === 'example')
    return { value: mockOfExample(mock, subject.member(key), member.value, behaviour) };
  const isFunction =
    member.isFunction || (defaults && objectTypeOf(subject.member(key))?.isCallable);
  return child({ behaviour, isAsync: member.isAsync, guessed: !isFunction });
}

export function isThenable({ subject }: MockParts): boolean {
  return objectTypeOf(subject)?.keys.includes('then') === true;
}

/** A field's default, where mocks follow their types. A live example's own value is truer. */
export function defaultOfMember(
  { defaults, shape, traits }: MockParts,
  key: Key,
): { value: unknown } | undefined {
  if (typeof key === 'symbol' || (traits && isFunctionKey(key))) return undefined;
  if ((shape.declared ?? shape).open) return undefined;
  return shape.member(key)?.kind === 'field' ? defaults?.ofMember(key) : undefined;
}

/** As for a plain object with the members that it was given. With none, its name says more. */
function jsonOf({ subject, traits, target, proxy, shape }: MockParts): unknown {
  if (traits?.owner && !traits.guessed) return undefined;
  if (traits ?? Object.keys(target).length === 0) return subject.mockLabel;
  const isData = (key: Key): boolean => {
    const member = shape.member(key);
    return member?.kind === 'example' && typeof member.value !== 'function';
  };
  const keys = [...shape.dataKeys().filter(isData), ...Object.keys(target)];
  return unrecorded(() => Object.fromEntries(keys.map((key) => [key, getProperty(proxy, key)])));
}

/** A read of a key that is no member: what every object has, or else nothing, or an error. */
export function readMissing(
  mock: MockParts,
  key: Key,
  receiver: unknown,
  strict: boolean,
): unknown {
  const inherited = findProperty(mock.target, key);
  if (inherited && (key === 'constructor' || isUniversal(inherited.holder))) {
    return getProperty(mock.target, key, receiver);
  }
  if (!strict || isProbe(key) || objectTypeOf(mock.subject)?.hasIndex) return undefined;
  return fail(mock.subject, unknownRead(mock.subject, key, mock.knownKeys()));
}

/** What a patch has put on the real prototype, unless the instance's own member has been stubbed. */
export function patchedMember(
  { shape }: MockParts,
  key: Key,
  own: unknown,
): { value: unknown } | undefined {
  const member = doubleOf(own);
  if (member && stubsOf(member.subject).length > 0) return undefined;
  let holder = shape.prototype;
  for (; holder && !isUniversal(holder); holder = getPrototypeOf(holder)) {
    const patch = patchAt({ owner: holder, key });
    const double = doubleOf(patch?.value);
    // A spy on the real method would run it, on a mock.
    if (double?.kind === 'spy' && unwrapSpy(double.proxy) === double.replaces?.original) break;
    if (patch ?? hasOwn(holder, key)) return patch;
  }
  return undefined;
}
