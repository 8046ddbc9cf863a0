import type { Answer } from '../doubles/shared/stubs.js';
import { checkOptions, checkValue, FLAG, FUNCTION } from '../input/options.js';
import { pathText } from '../print/event.js';
import { valueText } from '../print/value.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import type { Entry } from '../record/entry.js';
import { eventOf } from '../record/event-view.js';
import type { SpyEvent } from '../record/events.js';
import { callsOf, entriesOf, forget } from '../record/history.js';
import { claimReads } from '../record/member-reads.js';
import { liveValue } from '../record/snapshot.js';
import { isProxy, type Key } from '../runtime/builtins.js';
import { isKey, toKey } from '../runtime/kinds.js';
import { quietly } from '../runtime/quiet.js';
import { runner, type RunnerMock } from '../runtime/runner.js';
import { keyText } from '../runtime/text.js';
import * as accesses from './accesses.js';
import * as calls from './calls.js';
import { callsOfRunnerMock } from './runner-mock.js';
import { stubDouble, Verbs, When } from './stubbing.js';
import type { Verification } from './types.js';
import { answer, insist } from './verdict.js';
import { checkCount, noOtherCalls, stubsUsed, verification } from './verification.js';
import { forbid, onAccess } from './watchers.js';

/** Not a private field, so that a patch's handle can inherit from a `Mega`. */
export const SOURCE: unique symbol = Symbol.for('megaspy.source');

/** What `Mega(double)` returns. It has every check; those of the wrong kind say so when used. */
export class MegaHandle extends Verbs<MegaHandle> {
  declare readonly [SOURCE]: () => Double | RunnerMock;

  constructor(source: () => Double | RunnerMock) {
    super();
    Object.defineProperty(this, SOURCE, { value: source });
  }

  get events(): SpyEvent[] {
    return quietly(() => allEntries(this).entries.map(eventOf));
  }

  clear(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockClear() : forget(source.subject, false)));
    return this;
  }

  reset(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockReset() : forget(source.subject, true)));
    return this;
  }

  verifyNoOtherCalls(): void {
    insist(() => {
      const { subject, entries } = allEntries(this);
      return noOtherCalls(subject, entries);
    });
  }

  verifyStubsUsed(): void {
    insist(() => stubsUsed(ours(this).subject));
  }

  get calls(): SpyEvent[] {
    return quietly(() => calledOf(this).calls.map(eventOf));
  }

  get lastCall(): SpyEvent | undefined {
    return quietly(() => calledOf(this).calls.slice(-1).map(eventOf)[0]);
  }

  get callCount(): number {
    return quietly(() => calledOf(this).calls.length);
  }

  called(...none: unknown[]): boolean {
    takesNothing('called', 'calledWith(...args)', none);
    return answer(() => calls.counted(calledOf(this), calls.atLeast(1)));
  }

  notCalled(...none: unknown[]): boolean {
    takesNothing('notCalled', 'verify(...args).never()', none);
    return this.calledTimes(0);
  }

  calledOnce(...none: unknown[]): boolean {
    takesNothing('calledOnce', 'calledOnceWith(...args)', none);
    return this.calledTimes(1);
  }

  calledTimes(count: number): boolean {
    checkCount('calledTimes()', count);
    return answer(() => calls.counted(calledOf(this), calls.exactly(count)));
  }

  calledWith(...args: unknown[]): boolean {
    return answer(() => calls.counted(calledOf(this), calls.atLeast(1), args));
  }

  lastCalledWith(...args: unknown[]): boolean {
    return answer(() => calls.lastCalledWith(calledOf(this), args));
  }

  calledOnceWith(...args: unknown[]): boolean {
    return answer(() => calls.calledOnceWith(calledOf(this), args));
  }

  hasCalls(wanted: unknown[][], options?: { anyOrder?: boolean }): boolean {
    checkValue('The calls of hasCalls()', wanted, {
      wanted: `an array with an array of arguments for each call, such as [['a'], ['b', 2]]`,
      type: 'any',
      allows: (list: unknown) => Array.isArray(list) && list.every(Array.isArray),
    });
    const { anyOrder = false } = checkOptions('hasCalls()', options, { anyOrder: FLAG });
    return answer(() => calls.hasCalls(calledOf(this), wanted, anyOrder));
  }

  calledBefore(other: unknown): boolean {
    const mega = megaOf(other, 'calledBefore()');
    return answer(() => calls.calledBefore(calledOf(this), calledOf(mega)));
  }

  when(...args: unknown[]): When<this> {
    return new When(functionOf(this), args, this);
  }

  protected stub(given: Answer): this {
    stubDouble(functionOf(this), undefined, given);
    return this;
  }

  verify(...args: unknown[]): Verification {
    return verification(() => calledOf(this), args.length > 0 ? args : undefined);
  }

  get instance(): unknown {
    return quietly(() => {
      const double = functionOf(this);
      if (double.instance) return double.instance();
      const made = callsOf(double.subject).findLast((call) => call.kind === 'new' && !call.failed);
      if (made) return liveValue(made.result);
      throw new TypeError(
        `${pathText(double.subject)} has made no instance yet. On a spy, .instance is the latest ` +
          `one made; for one that exists beforehand, use mock.class().`,
      );
    });
  }

  reads(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isRead);
  }

  writes(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isWrite);
  }

  get unread(): Key[] {
    const { subject, proxy, inPlace } = ours(this);
    const keys = quietly(() => accesses.unreadKeys(subject, proxy));
    return inPlace ? keys.filter((key) => inPlace.covers(key)) : keys;
  }

  read(key: PropertyKey): boolean {
    return answer(() => accesses.read(ours(this).subject, watchedKey(this, key)));
  }

  written(key: PropertyKey, ...value: [] | [unknown]): boolean {
    return answer(() => accesses.written(ours(this).subject, watchedKey(this, key), value));
  }

  touched(key: PropertyKey): boolean {
    return answer(() => accesses.touched(ours(this).subject, watchedKey(this, key)));
  }

  onlyTouched(...keys: PropertyKey[]): boolean {
    return answer(() => accesses.onlyTouched(ours(this).subject, keys.map(checkedKey)));
  }

  untouched(...none: unknown[]): boolean {
    takesNothing('untouched', '!touched(key)', none);
    return answer(() => accesses.untouched(ours(this).subject));
  }

  forbid(...keys: PropertyKey[]): this {
    if (keys.length === 0) throw new TypeError(`forbid() needs a key: forbid('discount').`);
    quietly(() =>
      forbid(
        ours(this).subject,
        keys.map((key) => watchedKey(this, key)),
      ),
    );
    return this;
  }

  onAccess(listener: (event: SpyEvent) => void): () => void {
    checkValue('The listener of onAccess()', listener, FUNCTION);
    return onAccess(ours(this).subject, listener);
  }
}

export function isMega(value: unknown): value is MegaHandle {
  // A proxy would see the question, and an open mock claims to have every key.
  return typeof value === 'object' && value !== null && !isProxy(value) && SOURCE in value;
}

/** The `Mega` of a double or a runner's mock. A `Mega`, such as a patch's handle, is its own. */
export function megaOf(value: unknown, caller: string): MegaHandle {
  return quietly(() => {
    const double = doubleOf(value);
    if (double) {
      claimReads(double.subject, 'Mega');
      return new MegaHandle(() => double);
    }
    if (isRunnerMock(value)) return new MegaHandle(() => value);
    if (isMega(value)) return value;
    throw new TypeError(
      `${caller} needs a double, but got ${valueText(value)}. Make one with spy(object), ` +
        `mock(Class), mock.fn() or patch(thing), and pass what that gives, or one of its methods.`,
    );
  });
}

/** The double behind a `Mega`, for what a runner's mock cannot do. */
export function ours(mega: MegaHandle): Double {
  const source = mega[SOURCE]();
  if (!isRunnerMock(source)) return source;
  throw new TypeError(
    `Mega can only check the calls of a ${runner.words.mock}. Stub it with its own methods, or ` +
      `use mock.fn(), which also keeps each call's stack and time.`,
  );
}

function functionOf(mega: MegaHandle): Double {
  const double = ours(mega);
  if (typeof double.proxy === 'function' && !double.inPlace) return double;
  throw new TypeError(
    `${pathText(double.subject)} is recorded as an object, so it has no calls or stubs of its ` +
      `own. Use one of its methods: Mega(object.method).`,
  );
}

function calledOf(mega: MegaHandle): calls.Called {
  const source = mega[SOURCE]();
  if (isRunnerMock(source)) return callsOfRunnerMock(source);
  const { subject } = functionOf(mega);
  return { subject, calls: callsOf(subject) };
}

function allEntries(mega: MegaHandle): { subject: Double['subject']; entries: Entry[] } {
  const source = mega[SOURCE]();
  if (!isRunnerMock(source)) return { subject: source.subject, entries: entriesOf(source.subject) };
  const { subject, calls: entries } = callsOfRunnerMock(source);
  return { subject, entries };
}

function eventsOn(mega: MegaHandle, given: PropertyKey, keep: typeof accesses.isRead): SpyEvent[] {
  return quietly(() => {
    const { subject } = ours(mega);
    const key = watchedKey(mega, given);
    return entriesOf(subject)
      .filter((entry) => keep(entry, subject, key))
      .map(eventOf);
  });
}

function checkedKey(key: unknown): Key {
  if (isKey(key)) return toKey(key);
  throw new TypeError(`A key is a string, a number or a symbol, but got ${valueText(key)}.`);
}

/** A key that the record can speak for. */
function watchedKey(mega: MegaHandle, given: unknown): Key {
  const key = checkedKey(given);
  const { inPlace, subject } = ours(mega);
  if (!inPlace || inPlace.covers(key)) return key;
  throw new TypeError(
    `spy.inPlace() does not see ${keyText(key)} of ${pathText(subject)}: the key did not exist ` +
      `when it started, or cannot be instrumented. Use spy(object), which sees every key.`,
  );
}

/** `called('a')` would be true for any call, which is not what its writer meant. */
function takesNothing(name: string, instead: string, given: unknown[]): void {
  if (given.length > 0) throw new TypeError(`${name}() takes no arguments. Use ${instead}.`);
}
