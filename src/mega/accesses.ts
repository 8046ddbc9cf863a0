/** The questions that can be asked of an object's events. */
import { isProbe } from '../doubles/shared/probes.js';
import { encloses } from '../lifetime/lifetime.js';
import { matches } from '../values/equality.js';
import { pathText } from '../events/text.js';
import type { Double } from '../record/doubles.js';
import { entriesOf, isCleared, requireNoGap } from '../record/history.js';
import { Entry, type Subject } from '../record/log.js';
import { describeOwn, isAnyArrayBuffer, ownKeys, type Key } from '../runtime/builtins.js';
import { memberPath } from '../runtime/member-path.js';
import { keyText } from '../runtime/text.js';
import { eventsMessage, writesMessage } from './messages.js';
import { no, yes, type Verdict } from './verdict.js';

/** A probe of a key that the object lacks is recorded, but does not count as touching it. */
function touchesOf(subject: Subject): Entry[] {
  return entriesOf(subject).filter((entry) => !entry.extras?.probe);
}

export function isRead(entry: Entry, subject: Subject, key: Key): boolean {
  return entry.subject === subject && entry.key === key && entry.kind === 'get';
}

export function isWrite(entry: Entry, subject: Subject, key: Key): boolean {
  const writes = entry.kind === 'set' || (entry.kind === 'define' && !entry.extras?.attributesOnly);
  return writes && entry.subject === subject && entry.key === key;
}

function keyPath(subject: Subject, key: Key): string {
  return pathText({ path: memberPath(subject.path, key) });
}

/** Whether some touch was such; if none was, the reason lists them all. */
function happened(subject: Subject, key: Key, verb: string, isSuch: typeof isRead): Verdict {
  const touches = touchesOf(subject);
  if (touches.some((entry) => isSuch(entry, subject, key))) return yes();
  requireNoGap(subject, (each) => each === key);
  return no(() => {
    const nothing = touches.length === 0 ? ` Nothing touched ${pathText(subject)} at all.` : '';
    const verdict = `${keyPath(subject, key)} was never ${verb}.${nothing}`;
    return eventsMessage(verdict, 'What did happen:', touches);
  });
}

export function read(subject: Subject, key: Key): Verdict {
  return happened(subject, key, 'read', isRead);
}

export function touched(subject: Subject, key: Key): Verdict {
  return happened(subject, key, 'touched', (entry) => subject.keyTouchedBy(entry) === key);
}

export function written(subject: Subject, key: Key, value: [] | [unknown]): Verdict {
  const verdict = happened(subject, key, 'written', isWrite);
  if (!verdict.holds || value.length === 0) return verdict;
  const writes = touchesOf(subject).filter((entry) => isWrite(entry, subject, key));
  if (writes.some((write) => matches(value[0], write.value))) return yes();
  return no(() => writesMessage(keyPath(subject, key), value[0], writes));
}

/** With what is known to have happened although it had no event, and so has no line. */
function allTouchesOf({ subject, inPlace }: Double): Entry[] {
  const lineless = (kind: Entry['kind'], key: Key | undefined, value?: unknown): Entry =>
    Object.assign(new Entry(kind, subject, key, subject.log.layer), { value });
  const unseen = inPlace?.unseen().map((each) => lineless(each.kind, each.key, each.value)) ?? [];
  const touches = [...touchesOf(subject), ...unseen];
  const look = subject.lastLook;
  if (touches.length > 0 || !look || !encloses(look.lifetime, subject.log.lifetime)) return touches;
  if (isCleared(look, subject.log.seen, false)) return [];
  if (look.key === undefined) return [lineless('keys', undefined)];
  return isProbe(look.key) ? [] : [lineless('has', look.key)];
}

/** An index and native code reach the bytes of a lent buffer with no event. */
function requireUnusedBytes({ subject, target, inPlace }: Double): void {
  const { parent, key } = subject;
  if (!inPlace?.isLent || !parent || !(ArrayBuffer.isView(target) || isAnyArrayBuffer(target)))
    return;
  const mayHandOut = (entry: Entry): boolean =>
    entry.isCall ? entry.subject.parent === parent : parent.keyTouchedBy(entry) === key;
  if (!touchesOf(parent).some(mayHandOut)) return;
  throw new TypeError(
    `${pathText(subject)} was handed out, and nothing can see what then reads its bytes. ` +
      `Use unchanged(), or ask whether ${pathText(parent)} was touched.`,
  );
}

export function onlyTouched(double: Double, keys: Key[]): Verdict {
  const { subject } = double;
  const isAllowed = new Set(keys);
  const others = allTouchesOf(double).filter((entry) => {
    const key = subject.keyTouchedBy(entry);
    return key !== undefined && !isAllowed.has(key);
  });
  if (others.length > 0) {
    const allowed = keys.length > 0 ? `only ${keys.map(keyText).join(', ')}` : 'no key';
    return no(() =>
      eventsMessage(`Wanted ${allowed} of ${pathText(subject)} touched.`, 'Also touched:', others),
    );
  }
  requireNoGap(subject, (key) => !isAllowed.has(key));
  requireUnusedBytes(double);
  return yes();
}

export function untouched(double: Double): Verdict {
  const { subject } = double;
  const touches = allTouchesOf(double);
  if (touches.length > 0)
    return no(() =>
      eventsMessage(`Wanted ${pathText(subject)} untouched.`, 'Touched by:', touches),
    );
  requireNoGap(subject);
  requireUnusedBytes(double);
  return yes();
}

export function unreadKeys({ subject, proxy, inPlace }: Double): Key[] {
  const uses = touchesOf(subject).filter((entry) => entry.kind === 'get' || entry.isCall);
  const used = new Set(uses.map((entry) => subject.keyTouchedBy(entry)));
  requireNoGap(subject, (key) => !used.has(key));
  const known = ownKeys(proxy).filter((key) => !inPlace || inPlace.covers(key));
  return known.filter((key) => describeOwn(proxy, key)?.enumerable && !used.has(key));
}
