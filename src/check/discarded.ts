import { siteText } from '../print/event.js';
import { isRunnerMock } from '../record/doubles.js';
import { failLater } from '../record/failures.js';
import { apply, type Callable } from '../runtime/builtins.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { quietly } from '../runtime/quiet.js';
import { captureCaller, located } from '../stack/capture.js';
import { isMega, SOURCE, type HasSource } from './source.js';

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
