import { clock } from './clock.js';
import { isCleared } from './history.js';
import type { Subject } from './log.js';

/** Makes the test fail with this error, until `Mega(double).clear()` or `stands` says otherwise. */
export function failLater(subject: Subject, error: () => Error, stands = () => true): void {
  const { layer } = subject.log;
  const moment = { subject, seq: clock.seq + 1 };
  layer.lifetime.failures.push({
    error,
    stands: () => stands() && !isCleared(moment, [layer], false),
  });
}

/** Throws now, and fails the test even where the code under test catches the error. */
export function fail(subject: Subject, error: Error): never {
  failLater(subject, () => error);
  throw error;
}
