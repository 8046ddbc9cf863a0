/** Helpers for a library's values, whose content is what a user would write down: a time, a span, a number. */
import { describeBehindSpy } from '../record/doubles.js';
import { apply, getPrototypeOf, type Callable, type Key } from '../runtime/builtins.js';
import { memberOf } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import type { Kind } from './kind.js';

/** An own data property, read past an in-place spy. */
export function fieldOf(owner: object, key: Key): unknown {
  return describeBehindSpy(owner, key)?.value;
}

/** Runs a method of the library's that only reads, past any spy or patch on the object. */
export function ask(value: object, method: Key, ...args: unknown[]): unknown {
  return quietly(() => apply(memberOf(getPrototypeOf(value), method) as Callable, value, args));
}

/** Its text is all that it holds, so its caches are neither compared nor seen to change. */
export function written(name: string, is: Kind['is'], write: (value: object) => string): Kind {
  const whole = (value: object): string => quietly(() => write(value));
  return { name, label: name, holds: 'value', is, whole, internals: /^[_$]/ };
}

const MINUTE = 60_000;

interface Time {
  /** Since 1970. */
  milliseconds: number;
  /** Minutes ahead of UTC. Nothing for a time that is kept in UTC itself. */
  offset: number | undefined;
  zone?: unknown;
  locale?: unknown;
}

function offsetText(offset: number | undefined): string {
  if (offset === undefined) return 'Z';
  const clock = new Date(Math.abs(offset) * MINUTE).toISOString().slice(11, 16);
  return `${offset < 0 ? '-' : '+'}${clock}`;
}

export function inLocale(text: string, locale: unknown): string {
  return typeof locale === 'string' && locale !== 'en' ? `${text} (${locale})` : text;
}

/** As in `2030-05-06T09:00:00.000+09:00[Asia/Tokyo]`. */
export function timeText({ milliseconds, offset, zone, locale }: Time): string {
  const onTheClock = new Date(milliseconds + (offset ?? 0) * MINUTE);
  if (Number.isNaN(onTheClock.getTime())) return 'Invalid Date';
  const text = onTheClock.toISOString().replace('Z', offsetText(offset));
  return inLocale(typeof zone === 'string' ? `${text}[${zone}]` : text, locale);
}

/** As in `1 hour, 30 minutes`. Units are given in the plural. */
export function spanText(amounts: readonly (readonly [unit: string, amount: unknown])[]): string {
  const texts = amounts
    .filter(([, amount]) => amount !== undefined && amount !== 0)
    .map(([unit, amount]) => `${String(amount)} ${amount === 1 ? unit.slice(0, -1) : unit}`);
  return texts.join(', ') || '0 seconds';
}
