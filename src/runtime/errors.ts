/**
 * Thrown when a verification or a wait fails, or when a test ignores the answer of a check. Its
 * name is `AssertionError`.
 *
 * @example
 * expect(() => Mega(mock.fn()).verify().once()).toThrow(MegaAssertionError);
 */
export class MegaAssertionError extends Error {
  override name = 'AssertionError';
}

/**
 * Thrown when code uses a property after `forbid`, or changes an object after `forbidChanges`.
 *
 * @example
 * const cart = spy({ cents: 450 });
 * Mega(cart).forbid('cents');
 * expect(() => cart.cents).toThrow(ForbiddenAccessError);
 * Mega(cart).clear(); // this test wanted the error
 */
export class ForbiddenAccessError extends Error {
  override name = 'ForbiddenAccessError';
}

/**
 * Thrown when a `strict` mock gets a call that no stub answers, or a read of a key that it lacks.
 *
 * @example
 * const send = mock.fn(undefined, { strict: true });
 * expect(() => send()).toThrow(StrictMockError);
 * Mega(send).clear(); // this test wanted the error
 */
export class StrictMockError extends Error {
  override name = 'StrictMockError';
}

/**
 * Thrown by a call after the last value of `returnsSequence`, or by an `await` after a query's last
 * `query.once`.
 *
 * @example
 * const nextId = mock.fn();
 * Mega(nextId).returnsSequence([7]);
 * nextId();
 * expect(() => nextId()).toThrow(SequenceSpentError);
 * Mega(nextId).clear(); // this test wanted the error
 */
export class SequenceSpentError extends Error {
  override name = 'SequenceSpentError';
}

/**
 * Thrown by a check on a double that has had more than `maxEvents` events, since its record is
 * incomplete.
 *
 * @example
 * const tick = mock.fn(undefined, { maxEvents: 1 });
 * tick();
 * tick();
 * expect(() => Mega(tick).calledOnce()).toThrow(EventLimitError);
 */
export class EventLimitError extends RangeError {
  override name = 'EventLimitError';
}

/**
 * Thrown when a patch cannot take effect, in which case nothing is changed, or when it cannot be
 * undone.
 *
 * @example
 * const config = Object.freeze({ port: 80 });
 * expect(() => patch.object(config, 'port', 8080)).toThrow(PatchError);
 */
export class PatchError extends TypeError {
  override name = 'PatchError';
}

/** A function in `configure({ kinds })` failed. Unlike a proxy's trap that throws, this must be seen. */
export class KindError extends TypeError {
  readonly isOfKind = true;
}

export function rethrowIfOfKind(error: unknown): void {
  if ((error as Partial<KindError> | undefined)?.isOfKind) throw error;
}
