import { addStub, type Answer, type Conditions } from '../doubles/shared/stubs.js';
import { checkValue, wholeNumber } from '../config/options.js';
import { pathText, siteText } from '../events/text.js';
import { valueText } from '../values/print.js';
import { checkWanted } from '../values/rest.js';
import type { Double } from '../record/doubles.js';
import { failLater } from '../record/failures.js';
import { isPromise, type Callable } from '../runtime/builtins.js';
import { isDirectInstance, isKey, toKey } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { captureCaller, located } from '../stack/capture.js';
import { answersAwait } from './awaitable.js';

/** The stub verbs, of a `Mega` itself and of its `when(...)`. */
export abstract class Verbs<Self> {
  protected abstract stub(answer: Answer): Self;

  returns(value: unknown): Self {
    return this.stub({ verb: 'returns', value });
  }

  returnsSequence(values: readonly unknown[]): Self {
    return this.stub({ verb: 'returnsSequence', value: values });
  }

  resolves(value: unknown): Self {
    return this.stub({ verb: 'resolves', value });
  }

  rejects(error: unknown): Self {
    return this.stub({ verb: 'rejects', value: error });
  }

  throws(error: unknown): Self {
    return this.stub({ verb: 'throws', value: error });
  }

  runs(implementation: Callable): Self {
    return this.stub({ verb: 'runs', value: implementation });
  }

  returnsThis(): Self {
    return this.stub({ verb: 'returnsThis' });
  }

  useRealLogic(): Self {
    return this.stub({ verb: 'useRealLogic' });
  }

  yields(...args: unknown[]): Self {
    return this.stub({ verb: 'yields', args });
  }

  yieldsAsync(...args: unknown[]): Self {
    return this.stub({ verb: 'yieldsAsync', args });
  }

  yieldsTo(key: PropertyKey, ...args: unknown[]): Self {
    const wanted = `the name of a callback, as in yieldsTo('success', value)`;
    checkValue('The key of yieldsTo()', key, { wanted, type: 'any', allows: isKey });
    return this.stub({ verb: 'yieldsTo', at: toKey(key), args });
  }

  callsArg(index: number, ...args: unknown[]): Self {
    checkValue('The index of callsArg()', index, wholeNumber(0));
    return this.stub({ verb: 'callsArg', at: index, args });
  }
}

/** What follows `when`, `once` or `times`: the verb that it waits for. */
export class Conditional<Self> extends Verbs<Self> {
  private hasVerb = false;

  constructor(
    private readonly double: Double,
    private readonly conditions: Conditions,
    private readonly self: Self,
  ) {
    super();
    const { args, limit } = conditions;
    if (args) checkWanted(args);
    if (limit !== undefined) quietly(() => requireVerb(double, limit, () => this.hasVerb));
  }

  once(): Conditional<Self> {
    return this.times(1);
  }

  times(count: number): Conditional<Self> {
    if (this.conditions.limit !== undefined) {
      throw new TypeError(
        'This stub has a count already. Give it a verb first: once().returns(1).once().returns(2).',
      );
    }
    const rule = wholeNumber(1);
    const advice = count === 0 ? ' (to check that there is no call, use verify().never())' : '';
    checkValue('The count of times()', count, { ...rule, wanted: rule.wanted + advice });
    return new Conditional(this.double, { ...this.conditions, limit: count }, this.self);
  }

  when(...args: unknown[]): Conditional<Self> {
    this.hasVerb = true;
    return new Conditional(this.double, { ...this.conditions, args }, this.self);
  }

  protected stub(answer: Answer): Self {
    this.hasVerb = true;
    stubDouble(this.double, this.conditions, answer);
    return this.self;
  }
}

/** `Mega(f).once()` alone looks like a check, and would pass whatever happens. */
function requireVerb({ subject }: Double, count: number, hasVerb: () => boolean): void {
  const stack = captureCaller();
  const call = count === 1 ? 'once()' : `times(${count})`;
  const error = (): Error => {
    const message =
      `${call} at ${siteText({ stack })} has no verb after it, so it neither stubs nor checks ${pathText(subject)}. ` +
      `To stub, write ${call}.returns(value); to check, write verify().${call}.`;
    return located(new TypeError(message), stack);
  };
  failLater(subject, error, () => !hasVerb());
}

export function stubDouble(double: Double, conditions: Conditions, answer: Answer): void {
  quietly(() => {
    const sound = checked(double, answer);
    const awaited = answersAwait(double, conditions, sound);
    addStub(double.subject, { ...conditions, awaited }, sound);
    if (sound.verb === 'returns') markHandled(sound.value);
    if (sound.verb === 'returnsSequence') sound.value.forEach(markHandled);
  });
}

/** A rejected promise may wait long for its call, and must not count as unhandled meanwhile. */
function markHandled(value: unknown): void {
  if (isPromise(value) && isDirectInstance(value)) value.catch(() => {});
}

function checked(double: Double, answer: Answer): Answer {
  if (answer.verb === 'returnsSequence') {
    if (Array.isArray(answer.value)) return { ...answer, value: [...(answer.value as unknown[])] };
    throw new TypeError(
      `returnsSequence() needs an array with one value for each call, but got ` +
        `${valueText(answer.value)}. Write returnsSequence([first, second]).`,
    );
  }
  if (answer.verb === 'runs' && typeof answer.value !== 'function') {
    throw new TypeError(
      `runs() needs a function, but got ${valueText(answer.value)}. For a value, use returns().`,
    );
  }
  if (answer.verb === 'useRealLogic' && !double.realLogic) {
    throw new TypeError(
      `${pathText(double.subject)} has no real logic to use: it stands for an interface's member ` +
        `or a field, whose code exists only on a real instance. Give it some with ` +
        `runs(implementation), or use spy(instance) or a method of mock(Class).`,
    );
  }
  return answer;
}
