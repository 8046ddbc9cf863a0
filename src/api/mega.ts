import { MegaHandle } from '../mega/mega-handle.js';
import { SOURCE, sourceIn } from '../mega/source.js';
import type { MegaOf } from '../mega/types.js';
import { currentLifetime } from '../lifetime/lifetime.js';

export interface MegaEntry {
  /**
   * Asks about a double's record, and stubs it. It takes a runner's mock too, for the call checks.
   *
   * @example
   * expect(Mega(cart.add).calledOnceWith('tea')).toBe(true);
   * expect(Mega(cart).written('discount')).toBe(false);
   */
  <T extends object>(double: T): MegaOf<T>;
  /** Why the latest false check of this test was false. */
  readonly lastAssertionError: Error | undefined;
}

export const Mega = Object.defineProperty(
  function Mega(double: unknown): unknown {
    const found = sourceIn(double, 'Mega()');
    return found === double ? found : new MegaHandle(found[SOURCE]);
  },
  'lastAssertionError',
  { enumerable: true, get: () => currentLifetime().falseCheck?.error() },
) as MegaEntry;
