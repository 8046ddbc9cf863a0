import { Mega, mock, spy } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { innerTest } from '../support/lifetimes.js';

/** How many places in the runner's order of calls the body takes. */
function placesTakenBy(body: () => void): number {
  const theirs = vi.fn();
  theirs();
  body();
  theirs();
  const [before, after] = theirs.mock.invocationCallOrder;
  return after - before - 1;
}

test("a double's first hundred calls in each test are numbered by the runner, and the rest stay in order", () => {
  const ours = mock.fn();
  const check = () => {
    expect(placesTakenBy(() => Array.from({ length: 103 }, () => ours()))).toBe(100);
    const [numbered, next, last] = (ours as any).mock.invocationCallOrder.slice(-4);
    expect([numbered < next, next < last, last < numbered + 1]).toEqual([true, true, true]);
  };
  innerTest(check);
  innerTest(check);
});

test.each([
  [true, { n: 1 }],
  [false, { n: 2 }],
])('with snapshot: %s, an assigned value that changes later is given as %j', (snapshot, given) => {
  const [state, value] = [spy({ item: {} }, { snapshot }), { n: 1 }];
  state.item = value;
  value.n = 2;
  expect(Mega(state).events[0].value).toEqual(given);
});
