/** Which events change the object that they are on. */
import type { Entry } from '../record/log.js';
import { isProxy, type Key } from '../runtime/builtins.js';
import { kindOf } from '../values/table.js';

/** Gives nothing for an object whose methods are not known. */
export function mutatorsOf(object: object): ReadonlySet<Key> | undefined {
  return isProxy(object) ? undefined : kindOf(object).mutators;
}

/** The real object that a write or a method's call is on. */
export function holderOfEntry({ subject, isCall }: Entry): object | undefined {
  if (!isCall) return subject.target;
  return subject.key === undefined ? undefined : subject.parent?.target;
}

/** Whether the event is a write, or the call of a method that is known to make one. */
export function isMutation(entry: Entry): boolean {
  const { kind, extras, subject } = entry;
  if (!entry.isCall)
    return kind === 'set' || kind === 'delete' || (kind === 'define' && !extras?.attributesOnly);
  return subject.key !== undefined && subject.parent?.mutators?.has(subject.key) === true;
}
