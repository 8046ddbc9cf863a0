import { chaiInspect } from '../../libraries/chai.js';
import { clock } from '../../record/clock.js';
import { doubles, subclassInstances, type Double } from '../../record/doubles.js';
import type { Entry, Log, Subject } from '../../record/log.js';
import { openRead } from '../../record/member-reads.js';
import {
  begin,
  beginCallFromRead,
  beginWith,
  depthFor,
  endCapture,
  notify,
  recordArguments,
  recordReturn,
  recordValue,
  settle,
  startCapture,
} from '../../events/recorder.js';
import {
  apply,
  construct,
  defineProperty,
  deleteProperty,
  describeOwn,
  getPrototypeOf,
  hasOwn,
  isExtensible,
  ownKeys,
  preventExtensions,
  setPrototypeOf,
  uncurry,
  type Callable,
  type Key,
} from '../../runtime/builtins.js';
import { findProperty, isInvoker, isObject, isUniversal } from '../../runtime/objects.js';
import { quietly, running, Running } from '../../runtime/quiet.js';
import { RealError } from '../../stack/capture.js';
import { answerCall, type Answering, type Call } from './answer.js';
import { isProbe } from './probes.js';
import { promisedForm, promisifyCustom } from './promised.js';
import { isRunnerMockKey, runnerMockMember } from './runner-mock-shape.js';
import { createShadow, dropLostKeys } from './shadow.js';
import { isSinonKey, refuseSinonKey } from './sinon-members.js';

const RealProxy = Proxy;
const hasKey = uncurry((Set.prototype as ReadonlySet<Key>).has);

export function isFunctionKey(key: Key): key is 'name' | 'length' | 'prototype' {
  return key === 'name' || key === 'length' || key === 'prototype';
}

/**
 * The one set of Proxy traps: each records its event, and leaves the doing to a spy or a mock.
 * An instance is its own proxy's handler, so no other member may have a trap's name.
 */
export abstract class RecordingDouble implements Answering, ProxyHandler<object> {
  abstract readonly kind: 'spy' | 'mock';
  abstract readonly target: object;
  abstract readonly realLogic: Callable | undefined;
  readonly proxy: object;
  replaces: Double['replaces'] = undefined;
  protected readonly callable: boolean;
  /** Set once the shadow holds facts that the proxy must go on agreeing with. */
  protected bound = false;

  constructor(
    readonly subject: Subject,
    form: 'object' | 'array' | 'function' | { self: object },
  ) {
    this.callable = form === 'function';
    this.proxy = typeof form === 'object' ? form.self : new RealProxy(createShadow(form), this);
    doubles.set(this.proxy, this);
  }

  /** Whether a read of the key gives the default of its type. */
  protected isFromType?(key: Key): boolean;

  /** The value of a read, as the caller is to get it. */
  protected abstract load(key: Key, receiver: unknown): unknown;
  protected abstract store(key: Key, value: unknown, receiver: unknown): boolean;
  /** Whether the object itself has the key, its prototypes included. */
  protected abstract owns(key: Key): boolean;
  abstract isMethod(key: Key): boolean;
  abstract held(): unknown[];
  /** The object that holds the own properties, ready for a question on `key` or on all keys. */
  protected abstract properties(key?: Key): object;
  /** What the caller gets for a stored value. */
  protected abstract present(key: Key, value: unknown): unknown;
  /** What is stored for a value that the caller gave. */
  protected abstract accept(value: unknown, key?: Key): unknown;

  abstract get isAsync(): boolean;

  abstract run(implementation: Callable, call: Call): unknown;

  abstract fallBack(call: Call, unmatched: boolean): unknown;

  get(shadow: object, key: Key, receiver: unknown): unknown {
    if (this.callable && this.isPlumbing(key)) return this.plumbing(shadow, key, receiver);
    if (running.code !== Running.Program) return this.loadBound(shadow, key, receiver);
    const { log, mutators } = this.subject;
    const { layer } = log;
    // The call of a mutator is a write, and keeps as many frames.
    const depth = depthFor(layer, mutators !== undefined && hasKey(mutators, key));
    const stack = depth > 0 ? endCapture(startCapture(depth), new RealError(), depth) : undefined;
    return this.read(beginWith('get', this.subject, key, layer, stack), shadow, receiver);
  }

  read(entry: Entry, shadow: object, receiver: unknown): unknown {
    const key = entry.key as Key;
    const { watched } = this.subject.log;
    entry.receiver = receiver;
    if (this.isProbed(key)) entry.more.probe = true;
    let value: unknown;
    try {
      if (watched) notify('before', entry, this.isMethod(key));
      value = this.loadBound(shadow, key, receiver);
    } catch (error) {
      throw this.failed(entry, error);
    }
    if (this.isFromType?.(key)) entry.more.fromType = true;
    entry.status = 'returned';
    const member = isObject(value) ? doubles.get(value) : undefined;
    const ours = member?.subject.log === this.subject.log;
    const isFunction = typeof value === 'function';
    if (ours && member.subject.parent) openRead(member.subject, entry);
    recordValue(entry, ours && member.kind === 'spy' && !isFunction ? member.target : value);
    if (watched) notify('after', entry, ours && isFunction);
    return value;
  }

  /** Whether the question is only whether it has a key that it lacks, which is no touch. */
  protected isProbed(key: Key): boolean {
    return isProbe(key) && !this.owns(key);
  }

  /** A read must give the very value that the shadow has frozen. */
  private loadBound(shadow: object, key: Key, receiver: unknown): unknown {
    const value = this.load(key, receiver);
    const frozen = this.bound && isObject(value) ? describeOwn(shadow, key) : undefined;
    return frozen?.configurable === false && frozen.writable === false ? frozen.value : value;
  }

  /** What every function has, and what a runner asks of one: never an event. */
  protected isPlumbing(key: Key): boolean {
    if (isFunctionKey(key) || key === promisifyCustom) return true;
    if (isRunnerMockKey(key) || isProbe(key) || isSinonKey(key, false)) return !this.owns(key);
    const found = findProperty(this.target, key);
    return found !== undefined && isUniversal(found.holder);
  }

  private plumbing(shadow: object, key: Key, receiver: unknown): unknown {
    if (isRunnerMockKey(key)) return runnerMockMember(this.subject, key);
    if (isSinonKey(key, true)) return refuseSinonKey(this.subject, key);
    const promised = key === promisifyCustom && quietly(() => promisedForm(this));
    if (promised) return promised;
    // After `s.add.call(s)` the call has a line of its own, and the read was a read.
    if (isInvoker(key)) this.subject.openRead = undefined;
    return this.loadBound(shadow, key, receiver);
  }

  set(shadow: object, key: Key, value: unknown, receiver: unknown): boolean {
    // A write to an object that merely inherits from the double is not the double's.
    if (running.code !== Running.Program || receiver !== this.proxy) {
      return this.store(key, value, receiver);
    }
    const done = this.write(begin('set', this.subject, key, this.set), value);
    if (this.bound && hasOwn(shadow, key)) this.getOwnPropertyDescriptor(shadow, key);
    return done;
  }

  write(
    entry: Entry,
    value: unknown,
    store = (): boolean => this.store(entry.key as Key, value, this.proxy),
  ): boolean {
    recordValue(entry, value);
    const { tracker } = this.subject.log;
    const isLookedAround = tracker?.alert === true && tracker.before(entry);
    try {
      return this.perform(entry, store);
    } finally {
      if (isLookedAround) tracker.after(entry);
    }
  }

  has(shadow: object, key: Key): boolean {
    // A runner asks this before it reads either; without the second, its messages would walk a double.
    if (key === chaiInspect || (this.callable && key === '_isMockFunction')) return true;
    const entry = this.begin('has', key, this.has);
    if (entry && this.isProbed(key)) entry.more.probe = true;
    if (this.bound) dropLostKeys(shadow, this.target);
    return this.perform(entry, () => this.owns(key));
  }

  deleteProperty(shadow: object, key: Key): boolean {
    const entry = this.begin('delete', key, this.deleteProperty);
    const done = this.perform(entry, () => this.erase(key));
    if (done && this.bound) deleteProperty(shadow, key);
    return done;
  }

  protected erase(key: Key): boolean {
    return deleteProperty(this.properties(key), key);
  }

  ownKeys(shadow: object): Key[] {
    const entry = this.begin('keys', undefined, this.ownKeys);
    if (this.bound) dropLostKeys(shadow, this.target);
    return this.perform(entry, () => ownKeys(this.properties()));
  }

  defineProperty(shadow: object, key: Key, given: PropertyDescriptor): boolean {
    const entry = this.begin('define', key, this.defineProperty);
    const hasValue = 'value' in given;
    if (entry) recordValue(entry, given.value);
    if (entry && !hasValue && !given.get && !given.set) entry.more.attributesOnly = true;
    const stored = hasValue ? { ...given, value: this.accept(given.value, key) } : given;
    if (!this.perform(entry, () => defineProperty(this.properties(key), key, stored))) return false;
    const descriptor = this.describe(key);
    // The invariant compares what the caller gave with what the shadow has.
    if (descriptor) this.mirror(shadow, key, hasValue ? { ...descriptor, ...given } : descriptor);
    return true;
  }

  getOwnPropertyDescriptor(shadow: object, key: Key): PropertyDescriptor | undefined {
    if (this.recording) this.subject.noteLook(key);
    const descriptor = this.describe(key);
    if (descriptor) return this.mirror(shadow, key, descriptor);
    if (this.bound) deleteProperty(shadow, key);
    return undefined;
  }

  private describe(key: Key): PropertyDescriptor | undefined {
    const descriptor = describeOwn(this.properties(key), key);
    // Once reported as frozen, this is the value that every later read has to give.
    if (descriptor?.configurable === false && descriptor.writable === false) {
      descriptor.value = this.present(key, descriptor.value);
    }
    return descriptor;
  }

  /** A property may be reported as not configurable only if the shadow has it so. */
  private mirror(shadow: object, key: Key, descriptor: PropertyDescriptor): PropertyDescriptor {
    if (descriptor.configurable && isExtensible(shadow)) return descriptor;
    this.bind();
    defineProperty(shadow, key, descriptor);
    return describeOwn(shadow, key) ?? descriptor;
  }

  protected bind(): void {
    this.bound = true;
  }

  getPrototypeOf(): object | null {
    return getPrototypeOf(this.target);
  }

  setPrototypeOf(_shadow: object, prototype: object | null): boolean {
    const entry = this.begin('set', '__proto__', this.setPrototypeOf);
    if (entry) entry.value = prototype;
    return this.perform(entry, () => setPrototypeOf(this.properties(), prototype));
  }

  isExtensible(shadow: object): boolean {
    if (isExtensible(this.target)) return true;
    this.bind();
    if (!isExtensible(shadow)) return false;
    // A proxy may say that it cannot be extended only if its shadow is so, with the same keys and prototype.
    dropLostKeys(shadow, this.target);
    for (const key of ownKeys(this.target)) defineProperty(shadow, key, this.describe(key) ?? {});
    setPrototypeOf(shadow, getPrototypeOf(this.target));
    preventExtensions(shadow);
    return false;
  }

  preventExtensions(shadow: object): boolean {
    if (this.recording) this.subject.noteLook(undefined);
    return preventExtensions(this.properties()) && !this.isExtensible(shadow);
  }

  apply(_shadow: object, receiver: unknown, args: unknown[]): unknown {
    const call = { receiver, args, newTarget: undefined };
    if (!this.recording || this.replaces?.outlived()) return this.callUnrecorded(call);
    const { subject } = this;
    const read = beginCallFromRead(subject, receiver);
    if (read) return this.callRecorded(read, call);
    // The trap of a subclass would take up one of the user's frames.
    if (this.apply !== RecordingDouble.prototype.apply)
      return this.callRecorded(begin('call', subject, subject.key, this.apply), call);
    const { layer } = subject.log;
    const depth = depthFor(layer, false);
    const stack = depth > 0 ? endCapture(startCapture(depth), new RealError(), depth) : undefined;
    return this.callRecorded(beginWith('call', subject, subject.key, layer, stack), call);
  }

  construct(_shadow: object, args: unknown[], newTarget: object): object {
    const call = { receiver: undefined, args, newTarget };
    if (!this.recording || this.replaces?.outlived()) return this.callUnrecorded(call) as object;
    const entry = begin('new', this.subject, this.subject.key, this.construct);
    const made = this.callRecorded(entry, call) as object;
    if (newTarget !== this.proxy) quietly(() => subclassInstances.add(made));
    return made;
  }

  private callRecorded(entry: Entry, call: Call): unknown {
    entry.receiver = call.receiver;
    const snapshot = recordArguments(entry, call.args);
    const outer = clock.call;
    const { log } = this.subject;
    let looking: Log['tracker'];
    clock.nesting++;
    try {
      if (log.watched) {
        notify('before', entry);
        notify('after', entry);
      }
      if (log.tracker?.alert && log.tracker.before(entry)) looking = log.tracker;
      clock.call = entry.seq;
      const result = answerCall(this, call);
      if (call.fromType) entry.more.fromType = true;
      recordReturn(entry, result, snapshot);
      return result;
    } catch (error) {
      settle(entry, 'threw', error, snapshot);
      throw error;
    } finally {
      clock.call = outer;
      clock.nesting--;
      looking?.after(entry);
    }
  }

  /** megaspy's own code gets the original of a patch, as does a closure that outlives the test, unless a later patch is in force. */
  private callUnrecorded(call: Call): unknown {
    const { replaces } = this;
    if (!replaces || running.code === Running.Callback) return answerCall(this, call);
    const successor = this.recording && replaces.successor();
    const original =
      typeof successor === 'function' && successor !== this.proxy
        ? (successor as Callable)
        : replaces.original;
    if (!call.newTarget) return apply(original, call.receiver, call.args);
    const newTarget = call.newTarget === this.proxy ? original : (call.newTarget as Callable);
    return construct(original, call.args, newTarget);
  }

  protected get recording(): boolean {
    return running.code === Running.Program;
  }

  private begin(kind: Entry['kind'], key: Key | undefined, trap: object): Entry | undefined {
    return this.recording ? begin(kind, this.subject, key, trap) : undefined;
  }

  /** Runs an operation other than a read or a call, and completes its event if it has one. */
  protected perform<R>(entry: Entry | undefined, operation: () => R): R {
    if (!entry) return operation();
    const { watched } = this.subject.log;
    let result: R;
    try {
      if (watched) notify('before', entry);
      result = operation();
    } catch (error) {
      throw this.failed(entry, error);
    }
    entry.status = 'returned';
    if (entry.kind === 'has') entry.result = result;
    if (watched) notify('after', entry);
    return result;
  }

  private failed(entry: Entry, error: unknown): unknown {
    entry.status = 'threw';
    entry.result = error;
    if (this.subject.log.watched) notify('after', entry);
    return error;
  }
}
