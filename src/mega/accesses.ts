/** The questions that can be asked of an object's events. */
import { isProbe } from '../doubles/shared/probes.js';
import { encloses } from '../lifetime/lifetime.js';
import { matches } from '../values/equality.js';
import { pathText } from '../events/text.js';
import { valueText } from '../values/print.js';
import type { Double } from '../record/doubles.js';
import { entriesOf, isCleared, requireNoGap } from '../record/history.js';
import { Entry, type Subject } from '../record/log.js';
import { describeOwn, ownKeys, type Key } from '../runtime/builtins.js';
import { memberPath } from '../runtime/member-path.js';
import { keyText } from '../runtime/text.js';
import { eventsMessage, writesMessage } from './messages.js';
import type { Verdict } from './verdict.js';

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

function never(subject: Subject, key: Key, verb: string, touches: Entry[]): Verdict {
  requireNoGap(subject, (each) => each === key);
  return () =>
    eventsMessage(
      `${keyPath(subject, key)} was never ${verb}.` +
        (touches.length === 0 ? ` Nothing touched ${pathText(subject)} at all.` : ''),
      'What did happen:',
      touches,
    );
}

export function read(subject: Subject, key: Key): Verdict {
  const touches = touchesOf(subject);
  return touches.some((e) => isRead(e, subject, key)) ? [] : never(subject, key, 'read', touches);
}

export function written(subject: Subject, key: Key, value: [] | [unknown]): Verdict {
  const touches = touchesOf(subject);
  const writes = touches.filter((entry) => isWrite(entry, subject, key));
  if (writes.length === 0) return never(subject, key, 'written', touches);
  if (value.length === 0 || writes.some((write) => matches(value[0], write.value))) return [];
  return () => {
    const path = keyPath(subject, key);
    const wanted = `${path} = ${valueText(value[0])}`;
    return writesMessage(`${path} was never given this value.`, wanted, value[0], writes);
  };
}

export function touched(subject: Subject, key: Key): Verdict {
  const touches = touchesOf(subject);
  const found = touches.some((entry) => subject.keyTouchedBy(entry) === key);
  return found ? [] : never(subject, key, 'touched', touches);
}

/** With what is known to have happened although it had no event, and so has no line. */
function allTouchesOf({ subject, inPlace }: Double): Entry[] {
  const lineless = (kind: Entry['kind'], key: Key | undefined, value?: unknown): Entry =>
    Object.assign(new Entry(kind, subject, key, subject.log.layer), { value });
  const unseen = (inPlace?.unseen() ?? []).map(({ kind, key, value }) =>
    lineless(kind, key, value),
  );
  const touches = [...touchesOf(subject), ...unseen];
  const look = subject.lastLook;
  if (touches.length > 0 || !look || !encloses(look.lifetime, subject.log.lifetime)) return touches;
  const isProbed = look.key !== undefined && isProbe(look.key);
  return isProbed || isCleared(look, subject.log.seen, false)
    ? []
    : [lineless(look.key === undefined ? 'keys' : 'has', look.key)];
}

export function onlyTouched(double: Double, keys: Key[]): Verdict {
  const { subject } = double;
  const others = allTouchesOf(double).filter((entry) => {
    const key = subject.keyTouchedBy(entry);
    return key !== undefined && !keys.includes(key);
  });
  if (others.length === 0) return (requireNoGap(subject, (key) => !keys.includes(key)), []);
  const allowed = keys.length > 0 ? `only ${keys.map(keyText).join(', ')}` : 'no key';
  return () =>
    eventsMessage(`Wanted ${allowed} of ${pathText(subject)} touched.`, 'Also touched:', others);
}

export function untouched(double: Double): Verdict {
  const { subject } = double;
  const touches = allTouchesOf(double);
  if (touches.length === 0) return (requireNoGap(subject), []);
  return () => eventsMessage(`Wanted ${pathText(subject)} untouched.`, 'Touched by:', touches);
}

export function unreadKeys(subject: Subject, object: object): Key[] {
  const used = new Set<Key | undefined>();
  for (const entry of touchesOf(subject)) {
    if (entry.kind === 'get' || entry.isCall) used.add(subject.keyTouchedBy(entry));
  }
  requireNoGap(subject, (key) => !used.has(key));
  return ownKeys(object).filter((key) => describeOwn(object, key)?.enumerable && !used.has(key));
}
