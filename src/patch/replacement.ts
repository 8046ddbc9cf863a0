/** Decides what stands in an original's place, and starts the patch that puts it there. */
import { Door } from '../check/mega-handle.js';
import type { MockDouble } from '../doubles/mock/mock-double.js';
import { behaviourOf, createMockLike } from '../api/mock.js';
import { createSpy, type SpyOptions } from '../api/spy.js';
import { valueText } from '../print/value.js';
import { isClass, isObject, nameOf } from '../runtime/kinds.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { describeOwn, ownKeys, type Callable } from '../runtime/builtins.js';
import type { Scope } from '../lifetime/lifetime.js';
import { startPatch } from './registry/registry.js';
import type { PatchHandle } from './types.js';

/** What the caller asked for. */
export type Wish =
  { kind: 'mock' } | { kind: 'value'; value: unknown } | { kind: 'spy'; options: SpyOptions };

export interface Target {
  /** For messages and for the paths of events. */
  name: string;
  /** May run a getter. */
  original(): unknown;
  /** Reading the original would run a getter, so it is read only where there is no other way. */
  isGetter?: boolean;
  /** `given` is the replacement as the caller gave it, before it was made a double. */
  apply(value: unknown, scope: Scope, given: unknown): () => void;
}

export function replace(target: Target, wish: Wish): PatchHandle {
  const unread = target.isGetter === true && wish.kind === 'value';
  const original = unread ? undefined : target.original();
  const made = makeDouble(target.name, original, wish, unread);
  const value = made ? made.proxy : (wish as { value: unknown }).value;
  const double = made ?? doubleOf(value);

  let over = false;
  if (double && typeof original === 'function') {
    // A double that the user made is the user's to go on calling.
    double.replaces ??= { original: original as Callable, outlived: () => over && double === made };
  }
  return startPatch({
    value,
    original: unread ? () => target.original() : () => original,
    apply: (scope) => target.apply(value, scope, wish.kind === 'value' ? wish.value : undefined),
    door: new Door(() => double ?? (isRunnerMock(value) ? value : noDouble(target.name))),
    onLifetime: (isOver) => (over = isOver),
  });
}

function makeDouble(
  name: string,
  original: unknown,
  wish: Wish,
  unread: boolean,
): Double | undefined {
  if (wish.kind === 'value') {
    const { value } = wish;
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
      wish.kind === 'spy'
        ? `Cannot spy on ${name}: it is ${valueText(original)}, which has no accesses to record. ` +
            `Spy on the object that holds it.`
        : `${name} is ${valueText(original)}, which has no shape to mock. ` +
            `Give the value to put in its place, as the next argument.`,
    );
  }
  if (wish.kind === 'spy') return createSpy(original, { name, ...wish.options });
  return createMockLike(original, { name });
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

/** The name that the test wrote, without the module that it was reached through. */
export function labelFor(thing: object, written: string | undefined): string {
  return (
    /[\p{ID_Continue}$]+$/u.exec(written ?? '')?.[0] ??
    doubleOf(thing)?.subject.path ??
    nameOf(thing)
  );
}
