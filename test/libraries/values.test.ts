// Times, spans, numbers and persistent collections.
import { Temporal } from '@js-temporal/polyfill';
import dayjs from 'dayjs';
import timezone from 'dayjs/plugin/timezone.js';
import utc from 'dayjs/plugin/utc.js';
import Decimal from 'decimal.js';
import Immutable from 'immutable';
import { DateTime, Duration, Interval } from 'luxon';
import { Mega, patch, spy } from 'megaspy';
import moment from 'moment';
import { Temporal as Light } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { matches } from '../../src/values/equality.js';
import { valueText } from '../../src/values/print.js';

dayjs.extend(utc);
dayjs.extend(timezone);

const AT = '2030-05-06T00:00:00.250Z';
const Point = Immutable.Record({ x: 0, y: 0 }, 'Point');
const told = (double) =>
  Mega(double).changes.map(({ path, before, after }) => [path, before, after]);

/** Each makes one that holds `n`, and reads it in ways that fill its caches. */
const VALUES: [string, (n: number) => any, (value: any, twin: any) => unknown][] = [
  [
    'DateTime',
    (n) => DateTime.utc(2030, 5, n),
    (it, twin) => [it.weekNumber, it.localWeekday, it.toFormat('DDDD'), it.equals(twin), +it],
  ],
  ['Duration', (days) => Duration.fromObject({ days }), (it) => [it.toHuman(), it.as('hours')]],
  [
    'Interval',
    (days) => Interval.after(DateTime.utc(2030), { days }),
    (it) => [it.start.weekNumber, it.toISO()],
  ],
  ['dayjs', (n) => dayjs(AT).add(n, 'day'), (it, twin) => [it.format(), twin.diff(it)]],
  [
    'moment',
    (n) => moment(AT).add(n, 'day'),
    (it, twin) => [it.isValid(), it.format('LL'), it.parsingFlags().empty, twin.diff(it)],
  ],
  ['moment.duration', (n) => moment.duration(n, 'days'), (it) => it.humanize()],
  ['Decimal', (n) => new Decimal(n), (it, twin) => twin.plus(it).div(it).toFixed(2)],
  [
    'Temporal',
    (n) => new Temporal.PlainDate(2030, 5, n),
    (it, twin) => [it.dayOfWeek, Temporal.PlainDate.compare(it, twin)],
  ],
  [
    'temporal-polyfill',
    (n) => new Light.PlainDate(2030, 5, n).toZonedDateTime('Asia/Tokyo'),
    (it, twin) => [it.dayOfWeek, Light.ZonedDateTime.compare(it, twin)],
  ],
  ...['Map', 'OrderedMap', 'List', 'Set', 'OrderedSet', 'Stack'].map((name): (typeof VALUES)[0] => [
    name,
    (n) => Immutable[name](name.endsWith('Map') ? { n } : [n]),
    (it, twin) => [it.hashCode(), it.toJS(), twin.equals(it)],
  ]),
  ['Record', (x) => Point({ x }), (it, twin) => [it.hashCode(), it.x, twin.equals(it)]],
];

describe.each(VALUES)('%s', (_, make, read) => {
  describe.each<[string, (value: any) => any]>([
    ['spy', (value) => spy(value, { name: 'it' })],
    ['a deep spy', (value) => spy(value, { name: 'it', deep: true })],
    ['a deep spy.inPlace', (value) => spy.inPlace(value, { name: 'it', deep: true })],
  ])('under %s', (_, spyOn) => {
    test('reads as it would without, and neither a read nor an equal one is a change', () => {
      const it = spyOn({ value: make(1) });
      expect(read(it.value, make(1))).toEqual(read(make(1), make(1)));
      expect(matches(make(1), it.value)).toBe(true);
      expect(told(it)).toEqual([]);
      it.value = make(1);
      expect(told(it)).toEqual([]);
    });

    test('another one is a change, with its event', () => {
      const it = spyOn({ value: make(1) });
      it.value = make(2);
      expect(Mega(it).changed('value')).toBe(true);
      expect(Mega(it).changes[0].event).toMatchObject({ kind: 'set', path: 'it.value' });
    });
  });

  test('is not changed by a read when it is spied on in place itself', () => {
    const value = spy.inPlace(make(3));
    expect(read(value, make(3))).toEqual(read(make(3), make(3)));
    expect(told(value)).toEqual([]);
  });
});

test.each<[string, unknown]>([
  [
    `DateTime('2030-05-06T09:00:00.250+09:00[Asia/Tokyo]')`,
    DateTime.fromISO(AT, { zone: 'Asia/Tokyo' }),
  ],
  [
    `DateTime('2030-05-05T20:30:00.250-03:30 (de)')`,
    DateTime.fromISO(AT, { zone: 'UTC-3:30', locale: 'de' }),
  ],
  [`DateTime('Invalid: unparsable')`, DateTime.fromISO('soon')],
  [`Duration('0 seconds')`, Duration.fromMillis(0)],
  [`dayjs('${AT}')`, dayjs.utc(AT)],
  [`dayjs('2030-05-06T09:00:00.250+09:00[Asia/Tokyo]')`, dayjs(AT).tz('Asia/Tokyo')],
  [`dayjs('Invalid Date')`, dayjs('soon')],
  [`moment('2030-05-06T02:00:00.250+02:00')`, moment(AT).utcOffset(120)],
  [`moment('Invalid Date')`, moment.invalid()],
  [`moment.duration('14 months, 1.5 seconds')`, moment.duration({ y: 1, M: 2, ms: 1500 })],
  [`Decimal('1e+400')`, new Decimal('1e400')],
  [`Decimal('NaN')`, new Decimal(NaN)],
  [`PlainDate('2030-05-06')`, Light.PlainDate.from('2030-05-06')],
  [`Duration('PT90M')`, Temporal.Duration.from({ minutes: 90 })],
  ['Immutable.OrderedSet {}', Immutable.OrderedSet()],
  [`Immutable.Map { 'a' => Immutable.List { 1 } }`, Immutable.fromJS({ a: [1] })],
])('%s prints so', (text, value) => {
  expect(valueText(value)).toBe(text);
});

test('a replaced value is told as the two objects', () => {
  const [before, after] = [DateTime.utc(2030), DateTime.utc(2031)];
  const order = spy({ at: before });
  order.at = after;
  expect(Mega(order).changes[0].before).toBe(before);
  expect(Mega(order).changes[0].after).toBe(after);
});

test.each([spy, spy.inPlace])('a moment that is moved is told by the call (%#)', (spyOn) => {
  const order = spyOn({ at: moment.utc(AT) }, { name: 'order', deep: true });
  order.at.add(1, 'day');
  expect(told(order)).toEqual([['order.at', AT, AT.replace('06', '07')]]);
  expect(Mega(order).changes[0].event?.path).toBe('order.at.add');
});

test(`a change of decimal.js's settings changes no number`, () => {
  const Money = Decimal.clone();
  const order = spy({ total: new Money(1000) });
  Money.set({ toExpPos: 1 });
  expect(told(order)).toEqual([]);
});

describe('Immutable', () => {
  test('a collection that takes the place of another is told by the items that differ', () => {
    const state = spy<any>({ data: Immutable.fromJS({ ids: [1], n: 0 }) }, { name: 'state' });
    state.data = state.data.setIn(['ids', 0], 2);
    expect(told(state)).toEqual([[`state.data.get('ids').get(0)`, 1, 2]]);
  });

  test('another order is a change only where order counts', () => {
    const state = spy({ any: Immutable.Set([2, 1]), ordered: Immutable.OrderedSet([2, 1]) });
    Object.assign(state, { any: Immutable.Set([1, 2]), ordered: Immutable.OrderedSet([1, 2]) });
    expect([Mega(state).changed('any'), Mega(state).changed('ordered')]).toEqual([false, true]);
  });

  test('keys are compared by their content', () => {
    const make = (n) => Immutable.Map([[Immutable.List([n]), 'a']]);
    expect([matches(make(1), make(1)), matches(make(1), make(2))]).toEqual([true, false]);
  });

  test(`a patch of a record's field is seen by get and toJS, and by no other record`, () => {
    const [point, other] = [Point(), Point()];
    const patches = [patch.object(point, 'x', 5), patch.object(point, 'y', 6)];
    expect([point.x, point.get('x'), point.toJS(), other.x]).toEqual([5, 5, { x: 5, y: 6 }, 0]);
    for (const each of patches) each.stop();
    expect(point.toJS()).toEqual({ x: 0, y: 0 });
  });
});
