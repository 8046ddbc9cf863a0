import { currentScope } from '../lifetime/lifetime.js';
import { doorTo } from '../check/mega-handle.js';
import type { MegaOf } from '../check/types.js';

export interface MegaEntry {
  /**
   * The one door to a double's record and behaviour. It takes a `vi.fn()` too, for the call checks.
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
    return doorTo(double, 'Mega()');
  },
  'lastAssertionError',
  { enumerable: true, get: () => currentScope().falseCheck?.error() },
) as MegaEntry;
