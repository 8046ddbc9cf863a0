import { MegaHandle } from '../mega/mega-handle.js';
import { SOURCE, sourceIn } from '../mega/source.js';
import type { MegaOf } from '../mega/types.js';
import { currentLifetime } from '../lifetime/lifetime.js';

export interface MegaEntry {
  /**
   * Gives the methods with which you ask what happened to a double, and set what it answers. They
   * live here so that the double itself has only the members of the real thing. For the checks on
   * calls, it also takes a `vi.fn()` or a `jest.fn()`.
   *
   * @example
   * const price = mock.fn<(item: string) => number>();
   * Mega(price).returns(450);
   * expect(price('tea')).toBe(450);
   * expect(Mega(price).calledOnceWith('tea')).toBe(true);
   */
  <T extends object>(double: T): MegaOf<T>;
  /**
   * An error that explains this test's latest false check, or `undefined` if no check was false. A
   * failing test's report shows it without your asking.
   *
   * @example
   * const send = mock.fn();
   * expect(Mega(send).calledWith('ada')).toBe(false);
   * expect(Mega.lastAssertionError?.message).toContain('never called');
   */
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
