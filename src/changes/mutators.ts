/** The built-in methods that change the object that they are called on. */
import type { Entry } from '../record/log.js';
import {
  getPrototypeOf,
  isArray,
  isDate,
  isMap,
  isProxy,
  isSet,
  isTypedArray,
  type Key,
} from '../runtime/builtins.js';
import { isWebData } from '../values/foreign-state.js';

const names = (list: string): ReadonlySet<Key> => new Set(list.split(' '));
const ARRAY = names('push pop shift unshift splice sort reverse fill copyWithin');
const TYPED = names('set sort reverse fill copyWithin');
const COLLECTION = names('set add delete clear');
const WEB = names('set append delete sort');
const DATE = names(
  ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds']
    .map((unit) => `set${unit} setUTC${unit}`)
    .join(' ') + ' setTime setYear',
);

/** Gives nothing for an object whose methods are not known. */
export function mutatorsOf(object: object): ReadonlySet<Key> | undefined {
  if (isProxy(object)) return undefined;
  if (getPrototypeOf(object) === Object.prototype) return undefined;
  if (isArray(object)) return ARRAY;
  if (isMap(object) || isSet(object)) return COLLECTION;
  if (isDate(object)) return DATE;
  if (isTypedArray(object)) return TYPED;
  return isWebData(object) ? WEB : undefined;
}

/** The real object that a write or a method's call is on. */
export function holderOfEntry({ subject, isCall }: Entry): object | undefined {
  return isCall ? (subject.key === undefined ? undefined : subject.parent?.target) : subject.target;
}

function isWriteEntry({ kind, extras }: Entry): boolean {
  return kind === 'set' || kind === 'delete' || (kind === 'define' && !extras?.attributesOnly);
}

/** Whether the event is a write, or the call of a method that is known to make one. */
export function isMutation(entry: Entry): boolean {
  if (!entry.isCall) return isWriteEntry(entry);
  const holder = holderOfEntry(entry);
  return holder !== undefined && mutatorsOf(holder)?.has(entry.subject.key!) === true;
}
