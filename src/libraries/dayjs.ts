import { ask, fieldOf, timeText, written } from '../kinds/written.js';
import type { Library } from './library.js';

function text(value: object): string {
  const isUtc = fieldOf(value, '$u') === true;
  const extras = fieldOf(value, '$x') as { $timezone?: string } | undefined;
  return timeText({
    milliseconds: ask(value, 'valueOf') as number,
    offset: isUtc ? undefined : (ask(value, 'utcOffset') as number),
    zone: extras?.$timezone,
    locale: fieldOf(value, '$L'),
  });
}

const day = written('dayjs', (value) => fieldOf(value, '$isDayjsObject') === true, text);

export const dayjs: Library = {
  packages: /^dayjs$/,
  probes: ['$isDayjsObject'],
  kinds: [{ ...day, isFixed: true }],
};
