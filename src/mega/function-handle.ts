import { unknownResult } from '../doubles/mock/errors.js';
import { stubsOf, type Answer } from '../doubles/shared/stubs.js';
import { checkOptions, checkValue, FLAG } from '../config/options.js';
import { pathText } from '../events/text.js';
import { patches } from '../record/doubles.js';
import { eventOf } from '../events/view.js';
import type { SpyEvent } from '../record/events.js';
import { callsOf } from '../record/history.js';
import { liveValue } from '../values/copy.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { takesNothing } from './arguments.js';
import { calledOf, functionOf, SOURCE, sourceIn, type Source } from './source.js';
import { Conditional, stubDouble, Verbs } from './stubbing.js';
import type { Verification } from './types.js';
import { answer } from './verdict.js';
import { checkCount, verification } from './verification.js';
import * as calls from './calls.js';

/** The part of a `Mega` that is about a function's calls and stubs. */
export class FunctionHandle extends Verbs<FunctionHandle> {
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
    const mega = sourceIn(other, 'calledBefore()');
    return answer(() => calls.calledBefore(calledOf(this), calledOf(mega)));
  }

  when(...args: unknown[]): Conditional<this> {
    return new Conditional(functionOf(this), { args }, this);
  }

  once(...none: unknown[]): Conditional<this> {
    takesNothing('once', 'once().returns(value)', none);
    return this.times(1);
  }

  times(count: number): Conditional<this> {
    return new Conditional(functionOf(this), {}, this).times(count);
  }

  get result(): unknown {
    return quietly(() => {
      const double = functionOf(this);
      if (double.unstubbedResult) return double.unstubbedResult();
      throw unknownResult(double.subject);
    });
  }

  protected stub(given: Answer): this {
    stubDouble(functionOf(this), {}, given);
    return this;
  }

  verify(...args: unknown[]): Verification {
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
      const isOwn = !made || patches.subclassInstances.has(liveValue(made.result) as object);
      if (double.instance && isOwn) return double.instance();
      if (made) return liveValue(made.result);
      throw new TypeError(
        `${pathText(double.subject)} has made no instance yet. On a spy, .instance is the latest ` +
          `one made; for one that exists beforehand, use mock.class().`,
      );
    });
  }
}
