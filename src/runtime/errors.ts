/** A `verify` that failed, or the reason for a false check in `Mega.lastAssertionError`. */
export class MegaAssertionError extends Error {
  override name = 'AssertionError';
}

/** Code touched a key that `Mega(double).forbid(...)` had ruled out. */
export class ForbiddenAccessError extends Error {
  override name = 'ForbiddenAccessError';
}

/** A strict mock met a call that has no stub, or a read of a key that it lacks. */
export class StrictMockError extends Error {
  override name = 'StrictMockError';
}

/** A call came after the last value of `returnsSequence`. */
export class SequenceSpentError extends Error {
  override name = 'SequenceSpentError';
}

/** A double passed `maxEvents`, so its record can no longer answer truthfully. */
export class EventLimitError extends RangeError {
  override name = 'EventLimitError';
}

/** A patch could not take effect, and changed nothing; or it could not be undone. */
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
