import { mock } from 'megaspy';
import moment from 'moment';
import { expect, test } from 'vitest';

test("a mock is no moment, since Moment's probe looks like a brand", () => {
  expect([moment.isMoment(mock()), moment.isMoment(moment(0))]).toEqual([false, true]);
});
