/** What a mock's members are, before a test has written to them. */
import { doubleOf, isRunnerMock, patches, unwrapSpy } from '../../record/doubles.js';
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
import { isProbe } from '../shared/probes.js';
import { stubsOf } from '../shared/stubs.js';
import { childMock, mockOfExample, type FunctionTraits, type MockParts } from './blueprint.js';
import { unknownRead } from './errors.js';
import { conversionAnswer, printingMember, protocolAnswer } from './protocols.js';
import { objectTypeOf } from '../../typed-mocks/index.js';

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
  const { subject, shape, traits } = mock;
  const child = (its: FunctionTraits): { value: unknown } => ({
    value: childMock(mock, subject.member(key), its),
  });
  if (traits && (key === 'name' || key === 'length' || key === 'prototype')) {
    if (traits.real) return { value: getProperty(traits.real, key) };
    return { value: key === 'name' ? subject.path : key === 'length' ? 0 : {} };
  }
  // With a `then`, awaiting the mock would wait for ever.
  if (key === 'then' && !isThenable(mock)) return { value: undefined };
  if (key === 'then') {
    const then = (...handlers: []): unknown =>
      Promise.resolve(quietly(() => mock.defaults!.awaited())).then(...handlers);
    return child({ behaviour: { verb: 'runs', value: then }, isConversion: true });
  }
  if (traits?.guessed && isInvoker(key)) return child({ isInvoker: true });
  // A function equals only itself already, and libraries know one by its tag.
  if (traits && key === Symbol.toStringTag) return { value: undefined };
  const member = shape.member(key);
  const printing = printingMember(subject, key);
  if (printing !== undefined) return { value: printing };
  if (!member && (key === 'toJSON' || key === 'toString')) {
    const value = key === 'toJSON' ? () => jsonOf(mock) : () => subject.mockLabel;
    return child({ behaviour: { verb: 'runs', value }, isConversion: true });
  }
  const protocol = protocolAnswer(key, member !== undefined || shape.open);
  if (!member) return protocol && child({ behaviour: protocol });
  const behaviour = protocol ?? conversionAnswer(subject, key);
  return member.kind === 'field'
    ? child({
        behaviour,
        isAsync: member.isAsync,
        guessed:
          !member.isFunction && !(mock.defaults && objectTypeOf(subject.member(key))?.isCallable),
      })
    : { value: mockOfExample(mock, subject.member(key), member.value, behaviour) };
}

export function isThenable({ defaults, subject }: MockParts): boolean {
  return defaults !== undefined && objectTypeOf(subject)?.keys.includes('then') === true;
}

/** A field's default, where mocks follow their types. A live example's own value is truer. */
export function defaultOfMember(
  { defaults, shape, traits }: MockParts,
  key: Key,
): { value: unknown } | undefined {
  const isFunctions =
    traits !== undefined && (key === 'name' || key === 'length' || key === 'prototype');
  if (typeof key === 'symbol' || isFunctions || shape.open || shape.member(key)?.kind !== 'field')
    return undefined;
  return defaults!.ofMember(key);
}

/** As for a plain object with the members that it was given. With none, its name says more. */
function jsonOf({ subject, traits, target, proxy, shape }: MockParts): unknown {
  if (traits?.owner && !traits.guessed) return undefined;
  if (traits ?? Object.keys(target).length === 0) return subject.mockLabel;
  const isData = (key: Key): boolean => {
    const member = shape.member(key);
    return member?.kind === 'example' && typeof member.value !== 'function';
  };
  return unrecorded(() =>
    Object.fromEntries(
      [...shape.dataKeys().filter(isData), ...Object.keys(target)].map((key) => [
        key,
        getProperty(proxy, key),
      ]),
    ),
  );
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
  if (!strict || isProbe(key) || (mock.defaults && objectTypeOf(mock.subject)?.hasIndex))
    return undefined;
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
  for (
    let holder = shape.prototype;
    holder && !isUniversal(holder);
    holder = getPrototypeOf(holder)
  ) {
    const patch = patches.at?.(holder, key);
    const double = doubleOf(patch?.value);
    // A spy on the real method would run it, on a mock.
    if (patch)
      return double?.kind === 'spy' && unwrapSpy(patch.value) === double.replaces?.original
        ? undefined
        : patch;
    if (hasOwn(holder, key)) break;
  }
  return undefined;
}
