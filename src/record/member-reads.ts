/**
 * A Proxy sees `s.add(1)`, `const f = s.add` and `Mega(s.add)` all begin with the same read. It is
 * recorded as a `get`, and later taken over by the call, left as it is, or found to be the test's own.
 */
import type { Entry, Subject } from './log.js';

/** Notes that `read` handed out the double of `subject`. */
export function openRead(subject: Subject, read: Entry): void {
  const earlier = subject.openRead;
  if (earlier && !earlier.layer.lifetime.ended) read.more.earlierRead = earlier;
  subject.openRead = subject.lastRead = read;
}

/** The open read that a call on `receiver` completes. Several are open in `s.add(s.add(1))`. */
export function takeRead(subject: Subject, receiver: unknown): Entry | undefined {
  if (!subject.openRead) return undefined;
  const { layer } = subject.log;
  let later: Entry | undefined;
  let read: Entry | undefined = subject.openRead;
  // Concurrent tests interleave their reads.
  while (read && read.layer !== layer) {
    later = read;
    read = read.extras?.earlierRead;
  }
  if (!read || read.receiver !== receiver) return undefined;
  if (later) later.more.earlierRead = read.extras?.earlierRead;
  else subject.openRead = read.extras?.earlierRead;
  subject.lastRead = undefined;
  return read;
}
