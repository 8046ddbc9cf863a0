/** What calling a mock does where no stub answers. */
import { settingsOf, type Unstubbed } from '../../lifetime/lifetime.js';
import { doubleOf, realOf } from '../../record/doubles.js';
import { fail } from '../../record/failures.js';
import {
  apply,
  construct,
  defineProperty,
  getProperty,
  hasOwn,
  plainProperty,
  type Callable,
} from '../../runtime/builtins.js';
import { findProperty, isClass, isObject } from '../../runtime/objects.js';
import { quietly, running, Running } from '../../runtime/quiet.js';
import { reachedBy } from '../../typed-mocks/index.js';
import { give, type Call } from '../shared/answer.js';
import { isProbe, isRender } from '../shared/probes.js';
import { stubsOf } from '../shared/stubs.js';
import { isAwaitable, isPromiseKey, settle } from './awaiting.js';
import { childMock, type MockParts } from './blueprint.js';
import { unknownResult, unstubbedCall, withoutPrivateState } from './errors.js';
import { instancePrototype, InstanceShape } from './shape.js';

export function unstubbedAnswer(mock: MockParts, call: Call, unmatched: boolean): unknown {
  const { traits, defaults } = mock;
  const { newTarget } = call;
  if (traits?.behaviour) return give(traits.behaviour, mock, call);
  if (newTarget === mock.proxy) return mock.instance();
  if (newTarget) return quietly(() => subclassInstance(mock, newTarget));
  if (isPromiseKey(mock.subject.key) && isAwaitable(mock.subject.parent)) return settle(mock, call);
  if (mock.rules.strict && running.code === Running.Program) {
    return quietly(() => fail(mock.subject, unstubbedCall(mock.subject, call.args)));
  }
  const mode = unstubbedMode(mock);
  if (mode === 'this') return call.receiver ?? traits?.owner;
  if (mode === 'undefined' || isRender(mock.subject.key, call)) return undefined;
  // A query's `exec()` promises what the query was told to give, and not its type's default.
  const endsChain = defaults && isAwaitable(mock.subject.parent) && mock.promises?.(call);
  const typed =
    mode === undefined && !endsChain && defaults && quietly(() => defaults.ofCall(call));
  if (!typed) return unmatched ? undefined : mock.result('called');
  call.fromType = typed.value !== call.receiver;
  return typed.value;
}

function unstubbedMode({ rules, subject }: MockParts): Unstubbed | undefined {
  return rules.unstubbed ?? settingsOf(subject.log.lifetime).unstubbed;
}

export function resultWithoutCall(mock: MockParts): unknown {
  const { behaviour, owner } = mock.traits ?? {};
  if (behaviour?.verb === 'returns' || behaviour?.verb === 'resolves') return behaviour.value;
  if (behaviour ?? mock.rules.strict) throw unknownResult(mock.subject);
  const mode = unstubbedMode(mock);
  if (mode === 'this') return owner;
  if (mode === 'undefined') return undefined;
  const typed = mode === undefined && mock.defaults?.ofCall(undefined);
  return typed ? typed.value : mock.result('asked');
}

export function makeInstance(mock: MockParts): object {
  const real = mock.traits?.real;
  const subject = mock.subject.product('new');
  reachedBy(subject, [{ call: 'new' }]);
  if (!isClass(real)) return childMock(mock, subject, { guessed: true });
  const shape = new InstanceShape(realOf(real).prototype);
  return mock.make({ subject, shape, rules: mock.rules, followsPatches: !!mock.replaces });
}

/** A subclass keeps its own members, and gets the mocked instance's for the rest. */
function subclassInstance(mock: MockParts, subclass: object): object {
  const self = Object.create(instancePrototype(subclass) ?? null) as object;
  const base = instancePrototype(mock.traits?.real);
  for (const key of base ? new InstanceShape(base).allKeys() : []) {
    const holder = findProperty(self, key)?.holder;
    if (holder && Object.prototype.isPrototypeOf.call(base, holder)) continue;
    const value: unknown = getProperty(mock.instance(), key);
    defineProperty(self, key, { ...plainProperty(value), enumerable: !holder });
  }
  if (!mock.rules.open) return self;
  return new Proxy(self, {
    get: (own, key, receiver): unknown =>
      key in own || isProbe(key)
        ? getProperty(own, key, receiver)
        : getProperty(mock.instance(), key),
  });
}

export function runOnMock(mock: MockParts, implementation: Callable, call: Call): unknown {
  const { receiver, args, newTarget } = call;
  const real = mock.traits?.real;
  if (newTarget && hasOwn(implementation, 'prototype')) {
    if (newTarget !== mock.proxy) return construct(implementation, args, newTarget as Callable);
    const made = isClass(implementation) ? implementation : (real ?? newTarget);
    return construct(implementation, args, made as Callable);
  }
  if (implementation !== real || doubleOf(receiver)?.kind !== 'mock') {
    return apply(implementation, receiver, args);
  }
  return withoutPrivateState(mock.subject, () => apply(implementation, receiver, args));
}

/** A child mock's `call`, `apply` or `bind` is the language's where used so, else a method like any other. */
export function isLanguagesInvoker({ subject }: MockParts, args: unknown[]): boolean {
  const self = args[0];
  const givesThis = args.length > 0 && (isObject(self) || self === undefined || self === null);
  return givesThis && !(subject.stubbed && quietly(() => stubsOf(subject).length > 0));
}
