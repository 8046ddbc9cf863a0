import { fieldOf, inLocale, spanText, timeText, written } from '../kinds/written.js';
import type { Kind } from '../kinds/kind.js';
import type { Library } from './library.js';

const UNITS = 'years quarters months weeks days hours minutes seconds milliseconds'.split(' ');
const INTERNAL = /^(isLuxon.*|ts|_zone|loc|invalid|weekData|localWeekData|values|matrix|[cose])$/;

interface Zone {
  type: string;
  name: string;
}

const localeOf = (value: object): unknown =>
  fieldOf(fieldOf(value, 'loc') as object, 'specifiedLocale');

function dateTimeText(value: object): string {
  const { type, name } = fieldOf(value, '_zone') as Zone;
  return timeText({
    milliseconds: fieldOf(value, 'ts') as number,
    offset: type === 'fixed' && name === 'UTC' ? undefined : (fieldOf(value, 'o') as number),
    zone: type === 'fixed' || type === 'system' ? undefined : name,
    locale: localeOf(value),
  });
}

function durationText(value: object): string {
  const amounts = fieldOf(value, 'values') as object;
  return inLocale(spanText(UNITS.map((unit) => [unit, fieldOf(amounts, unit)])), localeOf(value));
}

function intervalText(value: object): string {
  return ['s', 'e'].map((end) => dateTimeText(fieldOf(value, end) as object)).join('/');
}

function luxonKind(name: string, write: (value: object) => string): Kind {
  const brand = `isLuxon${name}`;
  const text = (value: object): string => {
    const invalid = fieldOf(value, 'invalid') as { reason: string } | null;
    return invalid ? `Invalid: ${invalid.reason}` : write(value);
  };
  const kind = written(name, (value) => fieldOf(value, brand) === true, text);
  return { ...kind, isFixed: true, internals: INTERNAL };
}

export const luxon: Library = {
  packages: /^luxon$/,
  probes: ['isLuxonDateTime', 'isLuxonDuration', 'isLuxonInterval'],
  kinds: [
    luxonKind('DateTime', dateTimeText),
    luxonKind('Duration', durationText),
    luxonKind('Interval', intervalText),
  ],
};
