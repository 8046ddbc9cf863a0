import { currentLifetime } from '../lifetime/lifetime.js';
import { siteText } from '../events/text.js';
import { isRunnerMock } from '../record/doubles.js';
import { failLater } from '../record/failures.js';
import { apply, isPromise, isProxy, type Callable } from '../runtime/builtins.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { captureCaller, located } from '../stack/capture.js';
import { isMega, SOURCE, type HasSource } from './source.js';
import { isVerification } from './verification.js';

/**
 * The transform sends the receiver of each bare `x.calledOnce();` here. A `Mega` is swapped for one
 * whose check fails the test, since it would have asserted nothing; anything else passes through.
 */
export function discarding(receiver: unknown, name: string, called: boolean): unknown {
  if (!isMega(receiver)) return receiver;
  if (!called) throw discardedError(receiver, name, '()');
  return {
    [name](...args: unknown[]): never {
      // A check that throws has something more useful to say.
      apply(Reflect.get(receiver, name) as Callable, receiver, args);
      throw discardedError(receiver, name, args.length > 0 ? '(…)' : '()');
    },
  };
}

/** For a check that a callback returns: `callee` took the callback, and may be a runner's `test`. */
export function returning(
  receiver: unknown,
  name: string,
  called: boolean,
  callee: unknown,
): unknown {
  if (!isMega(receiver) || !isObject(callee) || isProxy(callee)) return receiver;
  const declaresTests = quietly(
    () => 'skip' in callee && ('only' in callee || 'runOnly' in callee),
  );
  return declaresTests ? discarding(receiver, name, called) : receiver;
}

/** `waitFor` tries again only when its callback throws, so a false check that it returns must. */
export function polling(callback: unknown): unknown {
  if (typeof callback !== 'function') return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    const lifetime = currentLifetime();
    const { checkCount } = lifetime;
    const judge = (result: unknown): unknown => {
      if (isVerification(result))
        throw new TypeError(
          'The callback of waitFor() returns verify() with no count, which asserts nothing. Add .once(), or another count.',
        );
      if (result !== false || lifetime.checkCount === checkCount) return result;
      throw (
        (lifetime.lastAnswer ? undefined : lifetime.falseCheck?.error()) ??
        new MegaAssertionError('The callback of waitFor() still returns false.')
      );
    };
    const result = apply(callback as Callable, this, args);
    return isPromise(result) ? result.then(judge) : judge(result);
  };
}

function discardedError(mega: HasSource, name: string, args: string): Error {
  return quietly(() => {
    const stack = captureCaller();
    const call = `Mega(…).${name}${args}`;
    const fix =
      name === 'verify' ? `${call}.once(), or another count` : `expect(${call}).toBe(true)`;
    const message =
      `The answer of ${call} at ${siteText({ stack })} is thrown away, so that line asserts ` +
      `nothing. Write ${fix}.`;
    const error = located(new MegaAssertionError(message), stack);
    const source = mega[SOURCE]();
    if (!isRunnerMock(source)) failLater(source.subject, () => error);
    return error;
  });
}
