import { chaiInspect } from '../../libraries/chai.js';
import { mutatorsOf } from '../../changes/mutators.js';
import { doubles, unwrapSpy, type Double } from '../../record/doubles.js';
import type { Subject } from '../../record/log.js';
import {
  apply,
  construct,
  getProperty,
  hasOwn,
  hasProperty,
  isArray,
  isMap,
  isSet,
  SafeMap,
  setProperty,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import {
  findProperty,
  isAsync,
  isClass,
  isItemKey,
  isObject,
  memberOf,
  ownValues,
} from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { itemPath } from '../../values/print.js';
import { isWrappable } from '../../values/table.js';
import type { Call } from '../shared/answer.js';
import { wantsRealCollection } from '../shared/probes.js';
import { copyMetadata } from '../../libraries/reflect-metadata.js';
import { RecordingDouble } from '../shared/recording-double.js';
import { formOf } from '../shared/shadow.js';
import { arrayView, handsOutItems } from './array-view.js';
import { callShowingItems } from './collection-items.js';
import { realIfNeeded } from './other-spies.js';
import { isSpiedMethod, notePassed, passedForm, wasPassed } from './passed-methods.js';
import { unwrapInside } from './unwrap.js';

/** How a deep spy goes on into the objects that it reaches. */
export interface Wrappers {
  /** Also into what maps and sets hold. */
  readonly all: boolean;
  /** Hands out classes, and functions that an object holds itself, as they are. */
  readonly keepsFunctions?: boolean;
  /** What stands for the object from now on. Each object has one, whose subject is made on first use. */
  wrap(value: object, subject: () => Subject): object;
}

/** A double that does to a real object whatever is done to it. */
export class SpyDouble extends RecordingDouble {
  readonly kind = 'spy';
  private methods: Map<Key, SpyDouble> | undefined = undefined;
  /** The newest entry of `methods`, since the same method tends to be called again. */
  private lastMethod: SpyDouble | undefined = undefined;

  constructor(
    subject: Subject,
    readonly target: object,
    protected readonly wrappers: Wrappers | undefined,
    /** For a method, the spy that it was read from. */
    private readonly owner: SpyDouble | undefined = undefined,
    inPlace = false,
  ) {
    // Asked first, since an object that is spied on in place is a half-made double in between.
    if (typeof target !== 'function') subject.mutators = mutatorsOf(unwrapSpy(target) as object);
    super(subject, inPlace ? { self: target } : formOf(target));
    subject.target = target;
    if (this.callable) copyMetadata(target, this.proxy);
  }

  get realLogic(): Callable | undefined {
    return this.callable ? (this.target as Callable) : undefined;
  }

  get isAsync(): boolean {
    const inner = doubles.get(this.target) as RecordingDouble | undefined;
    return inner && inner !== this ? inner.isAsync : isAsync(this.target);
  }

  protected load(key: Key, receiver: unknown): unknown {
    const { target } = this;
    // Getters run on the real object, where its private fields and internal slots are.
    const value: unknown =
      receiver === this.proxy ? (target as never)[key] : getProperty(target, key, receiver);
    if (value === undefined && key === Symbol.toStringTag) return builtInTag(target);
    if (value === undefined && key === chaiInspect) return () => target;
    if (value === undefined && this.namesListener(key)) return target;
    return this.present(key, value);
  }

  /** Node's emitters know a wrapped listener by this key, so the real object can remove it too. */
  private namesListener(key: Key): boolean {
    const { subject } = this;
    return key === 'listener' && (wasPassed(subject) || subject.parent?.key === '_events');
  }

  protected override isPlumbing(key: Key): boolean {
    return (key === 'listener' && !this.owns(key)) || super.isPlumbing(key);
  }

  protected present(key: Key, value: unknown): unknown {
    if (!isObject(value)) return value;
    if (value === this.target && key !== 'constructor') return this.proxy;
    const last = this.lastMethod;
    if (last?.target === value && last.subject.key === key) return last.proxy;
    if (key === 'constructor' || key === 'prototype' || key === '__proto__') return value;
    // jsdom links what lies under this key into its tree, where a wrapper must not get.
    if (typeof key === 'symbol' && key.description === 'impl') return value;
    if (typeof value === 'function') return this.method(key, value as Callable);
    return this.wrappers ? this.wrapped(value, () => this.subject.member(key)) : value;
  }

  protected wrapped(value: unknown, subject: () => Subject): unknown {
    if (typeof value !== 'object' || value === null || !this.wrappers) return value;
    const double = doubles.get(value);
    if (double ? !double.inPlace?.isLent : !isWrappable(value)) return value;
    if ((isMap(value) || isSet(value)) && quietly(wantsRealCollection)) return value;
    return this.wrappers.wrap(value, subject);
  }

  /** What a map or set is to hand out for one of its items. */
  protected presentItem(item: unknown, key: unknown, position: number | undefined): unknown {
    return this.wrapped(item, () => this.subject.item(itemPath(this.target, key, position)));
  }

  private method(key: Key, fn: Callable): unknown {
    const known = this.methods?.get(key);
    if (known?.target === fn) return (this.lastMethod = known).proxy;
    if (this.isData(key, fn)) return fn;
    // A getter may give a fresh function each time; the key's calls and stubs stay together.
    const subject = known?.subject ?? this.subject.member(key);
    const method = new SpyDouble(subject, fn, this.wrappers, this);
    (this.methods ??= new SafeMap()).set(key, method);
    return (this.lastMethod = method).proxy;
  }

  /** Functions that are compared more often than called, or that must run on the proxy. */
  private isData(key: Key, fn: Callable): boolean {
    if (this.callable && key !== 'toString' && this.isPlumbing(key)) return true;
    if (isArray(this.target) && isItemKey(key)) return true;
    if (this.wrappers?.keepsFunctions) return isClass(fn) || hasOwn(this.properties(), key);
    return !this.wrappers && isClass(fn);
  }

  protected store(key: Key, value: unknown, receiver: unknown): boolean {
    const { target } = this;
    if (receiver !== this.proxy) return setProperty(target, key, value, receiver);
    return setProperty(target, key, this.accept(value, key));
  }

  /** No wrapper of an object is stored into the real one, nor a method where the real one belongs. */
  protected accept(value: unknown, key?: Key): unknown {
    if (!isObject(value)) return value;
    const double = doubles.get(value);
    if (double ? double.subject.log !== this.subject.log : !this.wrappers) return value;
    return quietly(() => {
      const replaced = key === undefined ? undefined : memberOf(this.properties(), key);
      const stored = (each: Double): object => {
        const { parent } = each.subject;
        // As in `s.save = saved` and `s.db = { ...s.db }`, where a read will wrap it again.
        const isBackHome =
          each === double
            ? parent === this.subject && each.subject.key === key
            : parent?.target === replaced;
        if (isBackHome || !isSpiedMethod(each)) return each.target;
        notePassed(each);
        return each.proxy;
      };
      if (double) return stored(double);
      unwrapInside(value, this.subject.log, stored);
      return value;
    });
  }

  protected owns(key: Key): boolean {
    return hasProperty(this.target, key);
  }

  isMethod(key: Key): boolean {
    const value: unknown = findProperty(this.properties(), key)?.descriptor.value;
    return (
      typeof value === 'function' && key !== 'constructor' && !this.isData(key, value as never)
    );
  }

  held(): unknown[] {
    return ownValues(this.properties());
  }

  protected properties(): object {
    return this.target;
  }

  fallBack(call: Call): unknown {
    return this.run(this.target as Callable, call);
  }

  run(implementation: Callable, { receiver, args, newTarget }: Call): unknown {
    const given = this.realArguments(args);
    if (newTarget) {
      const real = newTarget === this.proxy ? this.target : newTarget;
      return construct(implementation, given, real as Callable);
    }
    const { owner } = this;
    if (!owner) return apply(implementation, receiver, given);
    const self = receiver === owner.proxy ? owner.thisFor(this) : unwrapSpy(receiver);
    const showsItems =
      owner.wrappers?.all && self === owner.target && implementation === this.target;
    const result: unknown = showsItems
      ? callShowingItems(implementation, self, given, owner.presentItem.bind(owner), owner.proxy)
      : owner.callMethod(implementation, self, given);
    // `return this` gives the spy back, so that a chain stays recorded.
    return result === self ? receiver : result;
  }

  protected callMethod(method: Callable, self: unknown, args: unknown[]): unknown {
    return apply(method, self, args);
  }

  /** What one of this spy's methods runs on. */
  private thisFor({ subject, target: method }: SpyDouble): object {
    const { target } = this;
    if (!this.wrappers || this.proxy === target || !handsOutItems(target, subject.key, method))
      return target;
    return arrayView(target, this.present.bind(this), this.accept.bind(this));
  }

  private acceptArgument(arg: object, args: unknown[]): unknown {
    const method = typeof arg === 'function' ? doubles.get(arg) : undefined;
    if (method?.subject.log !== this.subject.log) return this.accept(arg);
    return quietly(() =>
      isSpiedMethod(method) ? passedForm(method, this.subject.key, args) : method.target,
    );
  }

  private realArguments(args: unknown[]): unknown[] {
    let real = args;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (!isObject(arg)) continue;
      let value = this.owner ? this.acceptArgument(arg, args) : arg;
      if (value === arg && this.owner) value = realIfNeeded(arg, i, this, this.owner);
      if (value === arg) continue;
      if (real === args) real = quietly(() => [...args]);
      real[i] = value;
    }
    return real;
  }
}

/** `Object.prototype.toString` knows these by an internal slot, which a proxy lacks. */
function builtInTag(target: object): string | undefined {
  const tag = quietly(() => Object.prototype.toString.call(target).slice(8, -1));
  return tag === 'Object' || tag === 'Array' || tag === 'Function' ? undefined : tag;
}
