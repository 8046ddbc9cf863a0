import { ask, fieldOf, inLocale, spanText, timeText, written } from '../kinds/written.js';
import { hasOwn } from '../runtime/builtins.js';
import type { Library } from './library.js';

const localeOf = (value: object): unknown =>
  (fieldOf(value, '_locale') as { _abbr?: string } | undefined)?._abbr;

function momentText(value: object): string {
  return timeText({
    milliseconds: ask(value, 'valueOf') as number,
    offset: ask(value, 'isUtc') ? undefined : (ask(value, 'utcOffset') as number),
    zone: (fieldOf(value, '_z') as { name?: string } | null | undefined)?.name,
    locale: localeOf(value),
  });
}

/** Months and days have no fixed length, so Moment keeps them apart from the rest. */
function durationText(value: object): string {
  const time = fieldOf(value, '_milliseconds') as number;
  const text = spanText([
    ['months', fieldOf(value, '_months')],
    ['days', fieldOf(value, '_days')],
    ['hours', Math.trunc(time / 3_600_000)],
    ['minutes', Math.trunc(time / 60_000) % 60],
    ['seconds', (time % 60_000) / 1000],
  ]);
  return inLocale(text, localeOf(value));
}

const isMoment = (value: object): boolean => fieldOf(value, '_isAMomentObject') === true;
const isDuration = (value: object): boolean => hasOwn(value, '_milliseconds') && '_bubble' in value;

export const moment: Library = {
  kinds: [
    written('moment', isMoment, momentText),
    written('moment.duration', isDuration, durationText),
  ],
};
