import { changeOf } from '../changes/found.js';
import { checkOptions, checkValue, FLAG, FUNCTION, wholeNumber } from '../config/options.js';
import { unknownResult } from '../doubles/mock/errors.js';
import { stubsOf, type Answer } from '../doubles/shared/stubs.js';
import { pathText } from '../events/text.js';
import { isRunnerMock, subclassInstances } from '../record/doubles.js';
import { eventOf } from '../events/view.js';
import type { Change, SpyEvent } from '../record/events.js';
import { callsOf, entriesOf } from '../record/history.js';
import type { Key } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { liveValue } from '../values/origin.js';
import { checkWanted, refuseRestIn } from '../values/rest.js';
import { stubbedOf } from './awaitable.js';
import {
  changed,
  changesOf,
  forbidChanges,
  itemShowsWrite,
  targetOfSpy,
  unchanged,
} from './changes.js';
import { clearDouble, noOtherCalls, stubsUsed } from './leftovers.js';
import { calledOf, checkedKey, functionOf, ours, recordOf, watchedKey } from './source.js';
import { SOURCE, sourceIn, type Source } from './source.js';
import { Conditional, stubDouble, Verbs } from './stubbing.js';
import type { Verification } from './types.js';
import { answer, insist, yes } from './verdict.js';
import { verification } from './verification.js';
import { untilCalled } from './waiting.js';
import { forbid, onAccess } from './watchers.js';
import * as accesses from './accesses.js';
import * as calls from './calls.js';

/** What `Mega(double)` returns. It has every check; those of the wrong kind say so when used. */
export class MegaHandle extends Verbs<MegaHandle> {
  declare readonly [SOURCE]: () => Source;

  constructor(source: () => Source) {
    super();
    Object.defineProperty(this, SOURCE, { value: source });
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
    return answer(() => calls.counted(calledOf(this), calls.COUNTS.atLeast(1)));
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
    checkValue('The count of calledTimes()', count, wholeNumber(0));
    return answer(() => calls.counted(calledOf(this), calls.COUNTS.times(count)));
  }

  calledWith(...args: unknown[]): boolean {
    checkWanted(args);
    return answer(() => calls.counted(calledOf(this), calls.COUNTS.atLeast(1), args));
  }

  lastCalledWith(...args: unknown[]): boolean {
    checkWanted(args);
    return answer(() => calls.lastCalledWith(calledOf(this), args));
  }

  calledOnceWith(...args: unknown[]): boolean {
    checkWanted(args);
    return answer(() => calls.calledOnceWith(calledOf(this), args));
  }

  hasCalls(wanted: unknown[][], options?: { anyOrder?: boolean }): boolean {
    checkValue('The calls of hasCalls()', wanted, {
      wanted: `an array with an array of arguments for each call, such as [['a'], ['b', 2]]`,
      type: 'any',
      allows: (list: unknown) => Array.isArray(list) && list.every(Array.isArray),
    });
    for (const args of wanted) checkWanted(args);
    const { anyOrder = false } = checkOptions('hasCalls()', options, { anyOrder: FLAG });
    return answer(() => calls.hasCalls(calledOf(this), wanted, anyOrder));
  }

  calledBefore(other: unknown): boolean {
    const mega = sourceIn(other, 'calledBefore()');
    return answer(() => calls.calledBefore(calledOf(this), calledOf(mega)));
  }

  untilCalled(count: unknown = 1, options?: { timeout?: number }): Promise<SpyEvent> {
    if (isObject(count) && options === undefined) return this.untilCalled(1, count);
    checkValue('The count of untilCalled()', count, wholeNumber(1));
    const { timeout } = checkOptions('untilCalled()', options, { timeout: wholeNumber(0, true) });
    return untilCalled(this, { name: 'untilCalled', count: count as number, timeout });
  }

  untilCalledWith(...args: unknown[]): Promise<SpyEvent> {
    checkWanted(args);
    return untilCalled(this, { name: 'untilCalledWith', count: 1, args });
  }

  when(...args: unknown[]): Conditional<this> {
    return new Conditional(functionOf(this), { args }, this);
  }

  once(...none: unknown[]): Conditional<this> {
    takesNothing('once', 'once().returns(value)', none);
    return this.times(1);
  }

  times(count: number): Conditional<this> {
    return new Conditional(stubbedOf(this), {}, this).times(count);
  }

  get result(): unknown {
    return quietly(() => {
      const double = functionOf(this);
      if (double.unstubbedResult) return double.unstubbedResult();
      throw unknownResult(double.subject);
    });
  }

  protected stub(given: Answer): this {
    stubDouble(stubbedOf(this), {}, given);
    return this;
  }

  verify(...args: unknown[]): Verification {
    checkWanted(args);
    return verification(() => calledOf(this), args.length > 0 ? args : undefined);
  }

  get instance(): unknown {
    return quietly(() => {
      const double = functionOf(this);
      const { answer } =
        stubsOf(double.subject).findLast((stub) => !stub.args && !stub.limit) ?? {};
      if (answer?.verb === 'returns' && isObject(answer.value)) return answer.value;
      // Unless something else has answered, as a replacement function does, it is the mock's own.
      const made = callsOf(double.subject).findLast((call) => call.kind === 'new' && !call.failed);
      const isOwn = !made || subclassInstances.has(liveValue(made.result) as object);
      if (double.instance && isOwn) return double.instance();
      if (made) return liveValue(made.result);
      throw new TypeError(
        `${pathText(double.subject)} has made no instance yet. On a spy, .instance is the latest ` +
          `one made; for one that exists beforehand, use mock.class().`,
      );
    });
  }

  get events(): SpyEvent[] {
    return quietly(() => recordOf(this[SOURCE]()).entries.map(eventOf));
  }

  clear(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockClear() : clearDouble(source, false)));
    return this;
  }

  reset(): this {
    const source = this[SOURCE]();
    quietly(() => (isRunnerMock(source) ? source.mockReset() : clearDouble(source, true)));
    return this;
  }

  verifyNoOtherCalls(): void {
    insist(() => noOtherCalls(this[SOURCE]()));
  }

  verifyStubsUsed(): void {
    insist(() => stubsUsed(ours(this)));
  }

  reads(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isRead);
  }

  writes(key: PropertyKey): SpyEvent[] {
    return eventsOn(this, key, accesses.isWrite);
  }

  get unread(): Key[] {
    return quietly(() => accesses.unreadKeys(ours(this)));
  }

  read(key: PropertyKey): boolean {
    return answer(() => accesses.read(ours(this).subject, watchedKey(this, key)));
  }

  written(key: PropertyKey, ...value: [] | [unknown]): boolean {
    refuseRestIn(value[0]);
    return answer(() =>
      itemShowsWrite(ours(this), checkedKey(key), value)
        ? yes()
        : accesses.written(ours(this).subject, watchedKey(this, key), value),
    );
  }

  touched(key: PropertyKey): boolean {
    return answer(() => accesses.touched(ours(this).subject, watchedKey(this, key)));
  }

  onlyTouched(...keys: PropertyKey[]): boolean {
    return answer(() => accesses.onlyTouched(ours(this), keys.map(checkedKey)));
  }

  untouched(...none: unknown[]): boolean {
    takesNothing('untouched', '!touched(key)', none);
    return answer(() => accesses.untouched(ours(this)));
  }

  get changes(): Change[] {
    return quietly(() => changesOf(ours(this)).map(changeOf));
  }

  get target(): unknown {
    return targetOfSpy(ours(this));
  }

  changed(...key: [] | [unknown]): boolean {
    return answer(() => changed(ours(this), key.length > 0 ? { key: key[0] } : undefined));
  }

  unchanged(...none: unknown[]): boolean {
    takesNothing('unchanged', '!changed(key)', none);
    return answer(() => unchanged(ours(this)));
  }

  forbidChanges(...none: unknown[]): this {
    takesNothing('forbidChanges', 'forbid(...keys)', none);
    quietly(() => forbidChanges(ours(this)));
    return this;
  }

  forbid(...keys: PropertyKey[]): this {
    if (keys.length === 0) throw new TypeError(`forbid() needs a key: forbid('discount').`);
    const watched = quietly(() => keys.map((key) => watchedKey(this, key)));
    quietly(() => forbid(ours(this).subject, watched));
    return this;
  }

  onAccess(listener: (event: SpyEvent) => void): () => void {
    checkValue('The listener of onAccess()', listener, FUNCTION);
    return onAccess(ours(this).subject, listener);
  }
}

/** `called('a')` would be true for any call, which is not what its writer meant. */
function takesNothing(name: string, instead: string, given: unknown[]): void {
  if (given.length > 0) throw new TypeError(`${name}() takes no arguments. Use ${instead}.`);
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
