import dayjs from 'dayjs';
import { mock } from 'megaspy';
import { expect, test } from 'vitest';

test('a mock is no date to Day.js', () => {
  expect([dayjs.isDayjs(mock()), dayjs.isDayjs(dayjs(0))]).toEqual([false, true]);
});
