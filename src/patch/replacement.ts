/** Decides what stands in an original's place, and starts the patch that puts it there. */
import { behaviourOf, createMockLike } from '../doubles/mock/create.js';
import { makeMock, type MockDouble } from '../doubles/mock/mock-double.js';
import { OPEN_FUNCTION } from '../doubles/mock/shape.js';
import { isComponent } from '../libraries/index.js';
import { copyMetadata } from '../libraries/reflect-metadata.js';
import { rootSubject } from '../doubles/shared/root.js';
import { createSpy, type SpyOptions } from '../doubles/spy/create.js';
import { MegaHandle } from '../mega/mega-handle.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { patchAt } from '../record/seen-patches.js';
import { describeOwn, ownKeys, type Callable } from '../runtime/builtins.js';
import { isClass, isObject } from '../runtime/objects.js';
import { allOrNone } from '../runtime/undo.js';
import { valueText } from '../values/print.js';
import { watchOlderInstances } from './instances/older.js';
import { createForwarder } from './places/forwarder.js';
import type { Target } from './places/target.js';
import { patchDerived } from './reference/bind-and-promisify.js';
import { warnOfMemberCopies } from './reference/limits.js';
import { startPatch, type PatchPlan } from './registry.js';
import type { PatchHandle } from './types.js';

/** What the caller asked for. */
export type ReplacementRequest =
  { kind: 'mock' } | { kind: 'value'; value: unknown } | { kind: 'spy'; options: SpyOptions };

export function replace(target: Target, request: ReplacementRequest): PatchHandle {
  return startPatch(planOf(target, request));
}

export function planOf(target: Target, request: ReplacementRequest): PatchPlan {
  const unread = target.isGetter === true && request.kind === 'value';
  const original = unread ? undefined : target.original();
  const given = request.kind === 'value' ? request.value : undefined;
  // A spy asks what is beneath it while it is being made.
  let made: Double | undefined = undefined;
  made =
    request.kind === 'value'
      ? doubleOfValue(target, original, given)
      : doubleOfOriginal(target, original, request, () => made?.proxy);
  const value = made ? made.proxy : given;
  const double = made ?? doubleOf(value);

  if (target.owner) warnOfMemberCopies(target.name, original);
  let over = false;
  if (double && typeof original === 'function') {
    // A double that the user made is the user's to go on calling.
    double.replaces ??= {
      original: original as Callable,
      outlived: () => over && double === made,
      successor: () => target.place && patchAt(target.place)?.value,
    };
  }
  if (made && typeof original === 'function') copyMetadata(original, made.proxy);
  return {
    value,
    original: unread ? () => target.original() : () => original,
    apply: (lifetime) =>
      allOrNone([
        () => target.apply(value, lifetime, given),
        () => patchDerived({ original, value, lifetime }, target.owner),
        () => (request.kind === 'spy' ? () => {} : watchOlderInstances(target.name, original)),
      ]),
    mega: new MegaHandle(() => double ?? (isRunnerMock(value) ? value : noDouble(target.name))),
    onLifetime: (isOver) => (over = isOver),
  };
}

/** A spy on what is patched already watches that patch, and then whatever is left beneath it. */
function watched({ place }: Target, original: unknown, spy: () => unknown): unknown {
  const value = (): unknown => ((place && patchAt(place, spy())) ?? { value: original }).value;
  if (value() === original || !isObject(value())) return value();
  return createForwarder(() => (isObject(value()) ? value() : original) as object);
}

/** Gives nothing where the value goes there as it is. */
function doubleOfValue(
  { name, isGetter }: Target,
  original: unknown,
  value: unknown,
): Double | undefined {
  const mockOf = (model: object): Double =>
    createMockLike(model, { name, allowNewKeys: true }, behaviourOf(value));
  if (typeof value !== 'function')
    return typeof original === 'function' ? mockOf(original) : undefined;
  const hasNoShape = original === undefined || isComponent(original);
  if (doubleOf(value) || !(hasNoShape || typeof original === 'function')) return undefined;
  if (isGetter || isClass(value) || isRunnerMock(value)) return createSpy(value, { name });
  if (typeof original !== 'function') return mockOf(value);
  const double = mockOf(original) as MockDouble;
  const keys = ownKeys(value).filter((key) => describeOwn(value, key)?.enumerable);
  double.furnish(Object.fromEntries(keys.map((key) => [key, Reflect.get(value, key)])));
  return double;
}

function doubleOfOriginal(
  target: Target,
  original: unknown,
  request: ReplacementRequest,
  self: () => unknown,
): Double | undefined {
  const { name } = target;
  if (request.kind === 'spy') {
    const model = watched(target, original, self);
    if (isObject(model)) return createSpy(model, { name, ...request.options });
    throw new TypeError(
      `Cannot spy on ${name}: it is ${valueText(model)}, which has no accesses to record. ` +
        `Spy on the object that holds it.`,
    );
  }
  if (target.isAbsent || isComponent(original))
    return doubleOf(
      makeMock({
        subject: rootSubject({ name }, name),
        shape: OPEN_FUNCTION,
        rules: {},
        traits: {},
      }),
    );
  if (isObject(original)) return createMockLike(original, { name });
  throw new TypeError(
    `${name} is ${valueText(original)}, which has no shape to mock. ` +
      `Give the value to put in its place, as the next argument.`,
  );
}

function noDouble(name: string): never {
  throw new TypeError(
    `The replacement of ${name} is a plain value, so its handle has no checks or stubs. ` +
      `Replace it with a double: spy(value), or no replacement at all for a mock.`,
  );
}
