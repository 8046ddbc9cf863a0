/** Decides what stands in an original's place, and starts the patch that puts it there. */
import { MegaHandle } from '../mega/mega-handle.js';
import { behaviourOf, createMockLike } from '../doubles/mock/create.js';
import { makeMock, type MockDouble } from '../doubles/mock/mock-double.js';
import { OPEN_FUNCTION } from '../doubles/mock/shape.js';
import { copyMetadata } from '../libraries/reflect-metadata.js';
import { rootSubject } from '../doubles/shared/root.js';
import { createSpy, type SpyOptions } from '../doubles/spy/create.js';
import { valueText } from '../values/print.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { describeOwn, ownKeys, type Callable } from '../runtime/builtins.js';
import { isClass, isObject } from '../runtime/objects.js';
import { allOrNone } from '../runtime/undo.js';
import { patchDerived } from './modules/derived.js';
import { warnOfMemberCopies } from './modules/out-of-reach.js';
import { createForwarder } from './places/forwarder.js';
import { patchAt } from './places/patch-stack.js';
import type { Target } from './places/target.js';
import type { PatchHandle } from './registry/handle.js';
import { startPatch, type PatchPlan } from './registry/registry.js';

/** What the caller asked for. */
export type ReplacementRequest =
  { kind: 'mock' } | { kind: 'value'; value: unknown } | { kind: 'spy'; options: SpyOptions };

export function replace(target: Target, request: ReplacementRequest): PatchHandle {
  return startPatch(planOf(target, request));
}

export function planOf(target: Target, request: ReplacementRequest): PatchPlan {
  const unread = target.isGetter === true && request.kind === 'value';
  const original = unread ? undefined : target.original();
  const spy: { proxy?: object } = {};
  const model = request.kind === 'spy' ? watched(target, original, () => spy.proxy) : original;
  const made = makeDouble(target.name, model, request, unread, target.isAbsent);
  spy.proxy = made?.proxy;
  const value = made ? made.proxy : (request as { value: unknown }).value;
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
        () => target.apply(value, lifetime, request.kind === 'value' ? request.value : undefined),
        () => patchDerived({ original, value, lifetime }, target.owner),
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

function makeDouble(
  name: string,
  original: unknown,
  request: ReplacementRequest,
  unread: boolean,
  isAbsent = false,
): Double | undefined {
  const given = request.kind === 'value' ? request.value : undefined;
  const isNewFunction =
    request.kind === 'mock'
      ? isAbsent
      : typeof given === 'function' && !doubleOf(given) && original === undefined && !unread;
  if (
    isNewFunction ||
    (request.kind !== 'spy' &&
      isComponent(original) &&
      (request.kind === 'mock' || typeof given === 'function') &&
      !doubleOf(given))
  ) {
    return functionFor(name, given);
  }
  if (request.kind === 'value') {
    const { value } = request;
    const isFunction = typeof value === 'function';
    if (isFunction && doubleOf(value)) return undefined;
    if (isFunction && (unread || typeof original === 'function')) {
      if (unread || isClass(value) || isRunnerMock(value)) return createSpy(value, { name });
    }
    if (typeof original !== 'function') return undefined;
    const double = createMockLike(original, { name, allowNewKeys: true }, behaviourOf(value));
    if (isFunction) (double as MockDouble).furnish(enumerableMembers(value));
    return double;
  }
  if (!isObject(original)) {
    throw new TypeError(
      request.kind === 'spy'
        ? `Cannot spy on ${name}: it is ${valueText(original)}, which has no accesses to record. ` +
            `Spy on the object that holds it.`
        : `${name} is ${valueText(original)}, which has no shape to mock. ` +
            `Give the value to put in its place, as the next argument.`,
    );
  }
  if (request.kind === 'spy') return createSpy(original, { name, ...request.options });
  return createMockLike(original, { name });
}

/** What React's `memo`, `forwardRef` and `lazy` give is an object, though it is used as a function. */
export function isComponent(value: unknown): boolean {
  const brand: unknown =
    typeof value === 'object' && value !== null && describeOwn(value, '$$typeof')?.value;
  return (
    typeof brand === 'symbol' && /^react\.(memo|forward_ref|lazy)$/.test(brand.description ?? '')
  );
}

/** A function double where there is no original to take a shape from. */
function functionFor(name: string, given: unknown): Double {
  if (isClass(given) || isRunnerMock(given)) return createSpy(given, { name });
  if (isObject(given))
    return createMockLike(given, { name, allowNewKeys: true }, behaviourOf(given));
  return doubleOf(
    makeMock({ subject: rootSubject({ name }, name), shape: OPEN_FUNCTION, rules: {}, traits: {} }),
  )!;
}

function enumerableMembers(fn: object): object {
  const keys = ownKeys(fn).filter((key) => describeOwn(fn, key)?.enumerable);
  return Object.fromEntries(keys.map((key) => [key, Reflect.get(fn, key)]));
}

function noDouble(name: string): never {
  throw new TypeError(
    `The replacement of ${name} is a plain value, so its handle has no checks or stubs. ` +
      `Replace it with a double: spy(value), or no replacement at all for a mock.`,
  );
}
