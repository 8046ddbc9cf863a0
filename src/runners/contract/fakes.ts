/**
 * A runner's spies and fake timers save and restore on their own schedule. Where one of them shares a
 * property with a patch and the two end out of order, each would bring the other's fake back.
 */
import { isRunnerMock } from '../../record/doubles.js';
import {
  defineProperty,
  describeOwn,
  hasOwn,
  plainProperty,
  type Key,
} from '../../runtime/builtins.js';

/** Where a fake timer keeps the real functions: `_setTimeout`, `_Date` and so on. */
function clockOf(value: unknown): Record<string, unknown> | undefined {
  return typeof value === 'function'
    ? (describeOwn(value, 'clock')?.value as Record<string, unknown> | undefined)
    : undefined;
}

export function fakeRestores(owner: object, key: Key, before: unknown, patch: unknown): boolean {
  const saved = `_${String(key)}`;
  const newer = clockOf(describeOwn(owner, key)?.value);
  if (newer && newer[saved] === patch) {
    newer[saved] = before;
    return true;
  }
  const older = clockOf(before);
  // `vi.useRealTimers` deletes a global that it finds replaced.
  if (older && !hasOwn(owner, key)) defineProperty(owner, key, plainProperty(older[saved]));
  return older !== undefined || isRunnerMock(before);
}
