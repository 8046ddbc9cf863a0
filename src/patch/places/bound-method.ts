/** A method that a decorator has turned into a getter, which binds it to each instance that reads it. */
import { host } from '../../host/index.js';
import { doubleOf, isRunnerMock, standIns } from '../../record/doubles.js';
import {
  apply,
  create,
  defineProperty,
  deleteProperty,
  describeOwn,
  getProperty,
  getPrototypeOf,
  hasOwn,
  isProxy,
  setPrototypeOf,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { findProperty, isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { undoEach } from '../../runtime/undo.js';
import { ABSENT, getterPatch, isGetterPatch, isPatched, type OpenPlace } from './patch-stack.js';

interface Binder {
  readonly holder: object;
  readonly get: Callable;
  /** What it gave for an object of no other use. */
  readonly sample: Callable;
}

const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** Only a getter whose code looks like one is tried, since a patch runs no other. */
function binderAt(start: object | null, key: Key): Binder | undefined {
  const found = findProperty(start, key);
  const get = found?.descriptor.get as Callable | undefined;
  if (!found || !get || isRunnerMock(get)) return undefined;
  const { holder } = found;
  const isOfClass = typeof holder === 'function' || hasOwn(holder, 'constructor');
  if (!isOfClass || !/\b(bind|apply|call)\(/.test(sourceOf(get))) return undefined;
  try {
    const [sample, other] = [1, 2].map((): unknown => apply(get, create(holder), []));
    if (typeof sample !== 'function' || sample === other) return undefined;
    return { holder, get, sample: sample as Callable };
  } catch {
    return undefined;
  }
}

/** Runs the real method on any instance, and does not let the getter leave its copy there. */
function unbound({ holder, get, sample }: Binder, key: Key): Callable {
  const method = function (this: unknown, ...args: unknown[]): unknown {
    const self = isObject(this) ? this : (create(holder) as object);
    const own = describeOwn(self, key);
    deleteProperty(self, key);
    const bound = apply(get, self, []) as Callable;
    if (own) defineProperty(self, key, own);
    else deleteProperty(self, key);
    return apply(bound, self, args);
  };
  setPrototypeOf(method, getPrototypeOf(sample));
  defineProperty(method, 'name', { value: String(key) });
  defineProperty(method, 'length', { value: sample.length });
  return method;
}

/** Takes away the copy that the getter has left on each instance. Returns the ways to put them back. */
function hideCopies(prototype: object, key: Key, { sample }: Binder): (() => void)[] {
  return (host.instancesOf(prototype) ?? []).flatMap((instance) => {
    const own = isProxy(instance) ? undefined : describeOwn(instance, key);
    if (!own || hasOwn(instance, 'constructor') || isPatched({ owner: instance, key })) return [];
    const between = findProperty(getPrototypeOf(instance), key)?.holder;
    const isOverridden = between && Object.prototype.isPrototypeOf.call(prototype, between);
    const copy: unknown = getProperty(instance, key);
    if (isOverridden || typeof copy !== 'function' || doubleOf(copy) || isRunnerMock(copy))
      return [];
    if (sourceOf(copy) !== sourceOf(sample) || !deleteProperty(instance, key)) return [];
    return () => defineProperty(instance, key, own);
  });
}

/** Each instance gets the replacement bound to itself, and the same function at each read. */
function bindingPatch(prototype: object, value: unknown): unknown {
  if (typeof value !== 'function') return value;
  const known = new WeakMap<object, Callable>([[prototype, value as Callable]]);
  return getterPatch(function (this: object): Callable {
    let bound = known.get(this);
    if (bound) return bound;
    bound = (...args: unknown[]): unknown => apply(value, this, args);
    // So that `Mega(widget.click)` and a runner's matchers find the double.
    setPrototypeOf(bound, value);
    standIns.set(bound, () => value);
    known.set(this, bound);
    return bound;
  } as Callable);
}

export function boundMethod(owner: object, key: Key, plain: OpenPlace): OpenPlace | undefined {
  if (!plain.isGetter || isProxy(owner)) return undefined;
  const isPrototype = hasOwn(owner, 'constructor');
  // An instance's own getter may be the copy that its class's getter has left there.
  const binder = quietly(
    () => binderAt(owner, key) ?? (isPrototype ? undefined : binderAt(getPrototypeOf(owner), key)),
  );
  if (!binder) return undefined;
  const original = unbound(binder, key);
  let putBack: (() => void)[] | undefined;
  const patches = new Map<unknown, unknown>();
  const shown = (value: unknown): unknown => {
    if (value === ABSENT || isGetterPatch(value) || !isPrototype) return value;
    if (!patches.has(value)) patches.set(value, bindingPatch(owner, value));
    return patches.get(value);
  };
  const begin = (): void => {
    putBack ??= isPrototype ? quietly(() => hideCopies(owner, key, binder)) : [];
  };
  return {
    isGetter: false,
    original(receiver) {
      if (receiver !== undefined) return plain.original(receiver);
      return isPrototype ? original : original.bind(owner);
    },
    write(value) {
      plain.write(shown(value));
      begin();
    },
    writeVarying(seen) {
      begin();
      const ofThisTest = (): { value: unknown } => ({
        value: shown((seen() ?? { value: original }).value),
      });
      return plain.writeVarying?.(ofThisTest) === true;
    },
    restore: () => undoEach([...(putBack ?? []), () => plain.restore()]),
  };
}
