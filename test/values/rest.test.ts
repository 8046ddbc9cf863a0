import { arg, Mega, mock, spy } from 'megaspy';
import { expect, test, vi } from 'vitest';
import { thrown } from '../support/here.js';

const CHECKS: Record<string, (mega: any, args: unknown[]) => unknown> = {
  calledWith: (mega, args) => mega.calledWith(...args),
  lastCalledWith: (mega, args) => mega.lastCalledWith(...args),
  calledOnceWith: (mega, args) => mega.calledOnceWith(...args),
  hasCalls: (mega, args) => mega.hasCalls([args]),
  anyOrder: (mega, args) => mega.hasCalls([args], { anyOrder: true }),
};
const TAKERS = Object.entries<(typeof CHECKS)[string]>({
  ...CHECKS,
  verify: (mega, args) => mega.verify(...args),
  when: (mega, args) => mega.when(...args),
  untilCalledWith: (mega, args) => mega.untilCalledWith(...args),
});

test.each<[unknown[], unknown[], boolean]>([
  [[], [], true],
  [[], [1, 2], true],
  [['a'], ['a'], true],
  [['a'], ['a', 1, 2], true],
  [['a', undefined], ['a'], true],
  [['a'], ['b', 1], false],
  [['a'], [], false],
  [['a', arg.any()], ['a'], false],
])('%j and the rest, against %j: %s', (first, actual, fits) => {
  const wanted = [...first, arg.rest()];
  const [ours, theirs] = [mock.fn(), vi.fn()];
  Mega(ours)
    .when(...wanted)
    .returns('stubbed');
  expect(ours(...actual) === 'stubbed').toBe(fits);
  theirs(...actual);
  for (const mega of [Mega(ours), Mega(theirs)]) {
    for (const check of Object.values(CHECKS)) expect(check(mega, wanted)).toBe(fits);
    mega.verify(...wanted).times(Number(fits));
  }
});

test('a failure prints it, and shows differences only before it', () => {
  const log = mock.fn(undefined, { name: 'log' });
  log('lost', 1, 2);
  const { message } = thrown(() => Mega(log).verify('saved', arg.rest()).once());
  expect(message).toContain("Wanted:\n  log('saved', arg.rest())");
  expect(message).toMatch(/argument 1\n {2}- 'saved'\n {2}\+ 'lost'$/);
});

test.each(TAKERS)('%s refuses one that is misplaced, even with no call', (_, take) => {
  const mega = Mega(mock.fn());
  expect(() => take(mega, [arg.rest(), 1])).toThrow('must come last, but it is argument 1 of 2');
  expect(() => take(mega, [{ list: [1, arg.rest()] }])).toThrow('not inside a value');
});

test('it is refused where one value is wanted', () => {
  const refusal = 'works only as the last argument';
  expect(() => arg.containing([arg.rest()])).toThrow(refusal);
  expect(() => Mega(spy({ a: 1 as unknown })).written('a', arg.rest())).toThrow(refusal);
  expect(() => expect([1]).toEqual([arg.rest()])).toThrow(refusal);
  expect(() => (arg as any).rest(String)).toThrow('takes no arguments');
});

test('the search for one ends at a cycle, and touches no spy', () => {
  const [fn, watched] = [mock.fn(), spy({ a: {} })];
  const wanted: any = { watched };
  wanted.self = wanted;
  fn(wanted, 1);
  Mega(fn).verify(wanted, arg.rest()).once();
  expect(Mega(watched).untouched()).toBe(true);
});
