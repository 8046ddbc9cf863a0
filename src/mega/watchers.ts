/** `forbid` and `onAccess`: acting at the moment of an access. */
import { actionText, pathText } from '../events/text.js';
import { eventOf } from '../events/view.js';
import type { SpyEvent } from '../record/events.js';
import { fail, failLater } from '../record/failures.js';
import type { Entry, Subject } from '../record/log.js';
import { lifetimeOfSetUp, requireLifetimes } from '../record/set-up.js';
import { isTestsOwn } from '../record/tests-reads.js';
import { append, type Key } from '../runtime/builtins.js';
import { ForbiddenAccessError } from '../runtime/errors.js';
import { quietly, unrecorded } from '../runtime/quiet.js';
import { keyText } from '../runtime/text.js';
import { captureCaller, located, type Capture } from '../stack/capture.js';
import { positionText } from '../stack/frame-text.js';
import { siteOf } from '../stack/packages.js';

/** Whether a read of a method has turned out to be just a read: no call, and not the test's own. */
function stayedRead(entry: Entry): boolean {
  return entry.kind === 'get' && !isTestsOwn(entry);
}

export function forbid(subject: Subject, keys: Key[]): void {
  requireLifetimes();
  const forbiddenAt = captureCaller();
  const errorFor = (entry: Entry, key: Key, stack: Capture): Error => {
    const at = (where: Capture): string => positionText(siteOf(where)) || 'an unknown line';
    const message =
      `${keyText(key)} of ${pathText(subject)} is forbidden, but ${at(stack)} touched it:\n` +
      `  ${entry.kind} ${actionText(entry)}\n` +
      `It was forbidden at ${at(forbiddenAt)}. If the test expects this error, call ` +
      `Mega(double).clear() after it.`;
    return located(new ForbiddenAccessError(message), stack);
  };

  subject.log.watch(
    {
      before: (entry, isMethod) =>
        quietly(() => {
          const key = subject.keyTouchedBy(entry);
          if (key === undefined || !keys.includes(key) || entry.extras?.probe) return;
          const stack = entry.stack ?? captureCaller();
          const error = (): Error => errorFor(entry, key, stack);
          if (!isMethod || entry.subject !== subject) fail(subject, error());
          // The read may be `Mega(s.save)`. A call will throw; a bare read fails the test at its end.
          failLater(subject, error, () => stayedRead(entry));
        }),
    },
    lifetimeOfSetUp(subject.log, forbiddenAt),
  );
}

const soon = queueMicrotask;
const FRAMES_TO_LISTENER = 10;

export function onAccess(subject: Subject, listener: (event: SpyEvent) => void): () => void {
  requireLifetimes();
  const tell = (entry: Entry): void => {
    const event = quietly(() => eventOf(entry));
    // So that `console.trace()` in the listener reaches past our frames to the program's.
    Error.stackTraceLimit += FRAMES_TO_LISTENER;
    try {
      unrecorded(() => listener(event));
    } finally {
      Error.stackTraceLimit -= FRAMES_TO_LISTENER;
    }
  };
  // `s.add(1)` is one event, so a method's read is held back until it is known to have no call.
  let held: Entry[] = [];
  const flush = (): void => {
    const reads = held;
    held = [];
    for (const read of reads) if (quietly(() => stayedRead(read))) tell(read);
  };

  const stop = subject.log.watch({
    after(entry, mayBecomeCall) {
      if (!subject.contains(entry.subject)) return;
      if (!mayBecomeCall) return tell(entry);
      if (held.length === 0) soon(flush);
      append(held, entry);
    },
  });
  return () => {
    stop();
    flush();
  };
}
