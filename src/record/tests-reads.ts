/** Tells the read in `Mega(s.add)` or `expect(s.add).toHaveBeenCalled()` from one by the program. */
import type { Position } from '../host/interface.js';
import type { Key } from '../runtime/builtins.js';
import { isInvoker } from '../runtime/objects.js';
import { runner } from '../runtime/runner.js';
import { capture, framesOf, type Capture } from '../stack/capture.js';
import { sourceLines } from '../stack/source-lines.js';
import { chainsOn, endsAmongArguments } from '../syntax/call-parts.js';
import type { Entry, Subject } from './log.js';

/** Past this many repeated questions, a read is judged at once, so that polling `Mega(s.add)` piles nothing up. */
const JUDGED_LATE = 200;

/** A test asks about the subject. The reads that have just handed it out may be part of the question. */
export function noteAsked(subject: Subject): void {
  let askedAt: Capture | undefined;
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
    read.more.askedAt = askedAt ??= capture(20, noteAsked, 12);
    if (each.wasAsked) read.layer.askedAgain++;
    each.wasAsked = true;
    if (read.more.dropped || read.layer.askedAgain > JUDGED_LATE) {
      if (isTestsOwn(read)) read.layer.remove(read);
    } else {
      read.layer.count--;
    }
  }
}

/**
 * In `Mega(savedEarlier)` the newest read may be the program's, so a read is the test's own only if it
 * is written in the very call that asked. That takes stacks and source, so it is judged late.
 */
export function isTestsOwn(read: Entry): boolean {
  const { extras } = read;
  if (!extras?.askedAt) return extras?.testsOwn === true;
  const calls = framesOf(extras.askedAt).filter((frame) => !runner.ownsFile(frame.file));
  extras.askedAt = undefined;
  return (extras.testsOwn = isWrittenIn(calls, read));
}

function isWrittenIn(calls: Position[], { stack, key = '' }: Entry): boolean {
  const [site] = framesOf(stack);
  if (site)
    return calls.some((call, i) => call.file === site.file && isPartOf(call, site, key, i === 0));
  const [call] = calls;
  return call !== undefined && keyPositions(call, key).some((at) => isPartOf(call, at, key, true));
}

function isPartOf(call: Position, read: Position, key: Key, isInnermost: boolean): boolean {
  const follows = read.line === call.line ? read.column > call.column : read.line > call.line;
  // With no source, or a map that misleads: an argument runs before its call, yet stands after it.
  if (!showsRead(read, key)) return isInnermost && follows && read.line === call.line;
  return follows ? endsAmongArguments(textBetween(call, read)) : chainsOn(textBetween(read, call));
}

function showsRead({ file, line, column }: Position, key: Key): boolean {
  const text = sourceLines(file)[line - 1] ?? '';
  const isNamed = typeof key === 'string' && text.startsWith(key, column - 1);
  return isNamed || text.slice(0, column).includes('[');
}

function textBetween(from: Position, to: Position): string {
  const lines = sourceLines(from.file).slice(from.line - 1, to.line);
  lines.push(lines.pop()?.slice(0, to.column - 1) ?? '');
  return lines.join('\n').slice(from.column - 1);
}

const NEAR = 20;

/** For a read that kept no stack: where around the call a member of that name is written. */
function keyPositions({ file, line }: Position, key: Key): Position[] {
  const first = Math.max(0, line - NEAR);
  const member = typeof key === 'string' ? `.${key}` : '[';
  return sourceLines(file)
    .slice(first, line + NEAR)
    .flatMap((text, i) => {
      const found: Position[] = [];
      for (let at = -1; (at = text.indexOf(member, at + 1)) >= 0;) {
        found.push({ file, line: first + i + 1, column: at + (member === '[' ? 1 : 2) });
      }
      return found;
    });
}
