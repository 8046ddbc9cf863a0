import { DateTime, Duration, Interval } from 'luxon';
import { mock } from 'megaspy';
import { expect, test } from 'vitest';

test.each([DateTime.isDateTime, Duration.isDuration, Interval.isInterval])(
  '%o is false of a mock',
  (is) => {
    expect(is(mock())).toBe(false);
  },
);
