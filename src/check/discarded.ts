import { MegaAssertionError } from '../errors.js';
import { positionText } from '../print/frames.js';
import { failLater } from '../record/failures.js';
import { isRunnerMock } from '../record/registry.js';
import { captureCaller, located, siteOf } from '../record/stack.js';
import { apply, type Callable } from '../scope/builtins.js';
import { quietly } from '../scope/state.js';
import { isDoor, SOURCE } from './door.js';

/**
 * The transform sends the receiver of each bare `x.calledOnce();` here. A `Mega` is swapped for one
 * whose check fails the test, since it would have asserted nothing; anything else passes through.
 */
export function discarding(receiver: unknown, name: string): unknown {
  if (!isDoor(receiver)) return receiver;
  return {
    [name](...args: unknown[]): never {
      // A check that throws has something more useful to say.
      apply(Reflect.get(receiver, name) as Callable, receiver, args);
      throw quietly(() => {
        const stack = captureCaller();
        const call = `Mega(…).${name}(${args.length > 0 ? '…' : ''})`;
        const fix =
          name === 'verify' ? `${call}.once(), or another count` : `expect(${call}).toBe(true)`;
        const message =
          `The answer of ${call} at ${positionText(siteOf(stack))} is thrown away, so that line ` +
          `asserts nothing. Write ${fix}.`;
        const error = located(new MegaAssertionError(message), stack);
        const source = receiver[SOURCE]();
        if (!isRunnerMock(source)) failLater(source.subject, () => error);
        return error;
      });
    },
  };
}
