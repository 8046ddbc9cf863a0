/**
 * A Proxy sees `s.add(1)`, `const f = s.add` and `Mega(s.add)` all begin with the same read. It is
 * recorded as a `get`, and later taken over by the call, left as it is, or claimed by the test.
 */
import { isInvoker } from '../runtime/kinds.js';
import { capture, framesOf, siteOf } from '../stack/capture.js';
import type { Entry, Extras, Subject } from './log.js';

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

/** Past this many, a claim is settled at once, so that polling `Mega(s.add)` piles nothing up. */
const LAZY_CLAIMS = 200;

/** Takes back the reads in `Mega(client.users.get)`: they are the test's, not the program's. */
export function noteAsked(subject: Subject, by = 'Mega'): void {
  let claim: Extras['claim'];
  let laterSeq: number | undefined;
  // Reading a function's `call` is no event, so in `Mega(mock.rpc.call)` the reads start at `rpc`.
  const first = isInvoker(subject.key) && !subject.lastRead ? subject.parent : subject;
  for (let each = first; each?.lastRead; each = each.parent) {
    const read: Entry = each.lastRead;
    if (read.layer !== each.log.layer) return;
    if (laterSeq !== undefined && read.seq !== laterSeq - 1) return;
    laterSeq = read.seq;
    each.lastRead = undefined;
    if (each.openRead === read) each.openRead = read.extras?.earlierRead;
    claim ??= {
      by: by as 'Mega',
      stack: read.stack && capture(by === 'Mega' ? 5 : 20, noteAsked, 12),
    };
    read.more.claim = claim;
    if (read.more.dropped || ++read.layer.claims > LAZY_CLAIMS) {
      if (isWithdrawn(read)) read.layer.remove(read);
    } else {
      read.layer.count--;
    }
  }
}

/**
 * Whether a claim holds. In `Mega(savedEarlier)` the newest read may be the program's, so the read
 * must be written in the claim's own statement. That takes both stacks, so it is judged late.
 */
export function isWithdrawn(read: Entry): boolean {
  const { extras } = read;
  if (!extras?.claim) return extras?.withdrawn === true;
  const { by, stack } = extras.claim;
  const site = siteOf(read.stack);
  extras.claim = undefined;
  extras.withdrawn =
    !site ||
    framesOf(stack).some((frame) => {
      if (frame.file !== site.file) return false;
      const lines = site.line - frame.line;
      // An argument of `Mega` follows its name; one of `expect` may also precede the matcher's.
      if (by === 'expect') return Math.abs(lines) <= 3;
      return lines === 0 ? site.column >= frame.column : lines > 0 && lines <= 3;
    });
  return extras.withdrawn;
}
