// The rows of libraries for data: collections, models, times and numbers.
import Big from 'big.js';
import BigNumber from 'bignumber.js';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import Immutable from 'immutable';
import { DateTime, Duration, Interval } from 'luxon';
import moment from 'moment';
import mongoose from 'mongoose';
import { BehaviorSubject } from 'rxjs';
import { DataTypes, Sequelize } from 'sequelize';
import { createStore } from 'zustand/vanilla';
import type { Row } from './rows.js';

const { Schema, Types, mongo } = mongoose;
const Item = new mongoose.Mongoose().model(
  'Item',
  new Schema(
    { n: Number, list: { type: [Number], default: undefined }, map: { type: Map, of: Number } },
    { _id: false },
  ),
);
const Seat = new Sequelize({ dialect: 'postgres' }).define('Seat', { n: DataTypes.INTEGER });
Seat.removeAttribute('id');
const Point = Immutable.Record({ x: 0 }, 'Point');
const day = (n) => DateTime.utc(2030, 5, n);
const setN = (it) => (it.n = 2);

const leaf = (kind, make, text): Row => ({ kind, make, text: `${kind}('${text}')`, differsAt: '' });
const collection = (name, items, text): Row => ({
  kind: `Immutable.${name}`,
  make: (n) => Immutable[name](items(n)),
  text: `Immutable.${name} { ${text} }`,
  differsAt: '',
});

export const DATA_ROWS: Row[] = [
  collection('Map', (n) => ({ n }), `'n' => 1`),
  collection(
    'OrderedMap',
    (n) => (n === 1 ? { a: 0, b: 0 } : { b: 0, a: 0 }),
    `'a' => 0, 'b' => 0`,
  ),
  collection('Set', (n) => [n], '1'),
  collection('OrderedSet', (n) => [n, 3 - n], '1, 2'),
  collection('List', (n) => [n, 3 - n], '1, 2'),
  collection('Stack', (n) => [n, 3 - n], '1, 2'),
  { kind: 'Immutable.Record', make: (x) => Point({ x }), text: 'Point { x: 1 }', differsAt: '.x' },
  {
    kind: 'mongoose document',
    make: (n) => new Item({ n }),
    text: 'Item { n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'mongoose Map',
    make: (n) => new Item({ map: { n } }).map,
    text: `MongooseMap { 'n' => 1 }`,
    differsAt: '',
    change: [(it) => it.set('n', 2), `.get('n')`],
  },
  {
    kind: 'Sequelize instance',
    make: (n) => Seat.build({ n }),
    text: 'Seat { n: 1 }',
    differsAt: '.n',
    change: [setN, '.n'],
  },
  {
    kind: 'mongoose array',
    make: (n) => new Item({ list: [7, n] }).list,
    text: '[7, 1]',
    differsAt: '[1]',
    change: [(it) => (it[1] = 2), '[1]'],
  },
  {
    kind: 'rxjs subject',
    make: (n) => new BehaviorSubject(n),
    text: /^BehaviorSubject \{ value: 1, closed: false, observers: \[\], /,
    differsAt: '.value',
    change: [(it) => it.next(2), '.value'],
  },
  {
    kind: 'store',
    make: (n) => createStore(() => ({ n })),
    text: 'Store { n: 1 }',
    change: [(it) => it.setState({ n: 2 }), '.n'],
  },
  { ...leaf('Big', (n) => new Big(n).div(8), '0.125'), kind: 'Decimal' },
  { ...leaf('BigNumber', (n) => new BigNumber(n).div(8), '0.125'), kind: 'Decimal' },
  leaf('ObjectId', (n) => new Types.ObjectId(`${n}`.repeat(24)), '1'.repeat(24)),
  leaf('Decimal128', (n) => new Types.Decimal128(`${n}.50`), '1.50'),
  leaf('Long', (n) => mongo.Long.fromNumber(n), '1'),
  leaf('Decimal', (n) => new Decimal(n).div(8), '0.125'),
  leaf('DateTime', day, '2030-05-01T00:00:00.000Z'),
  leaf('Duration', (hours) => Duration.fromObject({ hours, minutes: 30 }), '1 hour, 30 minutes'),
  leaf(
    'Interval',
    (n) => Interval.fromDateTimes(day(n), day(3)),
    '2030-05-01T00:00:00.000Z/2030-05-03T00:00:00.000Z',
  ),
  {
    kind: 'dayjs',
    make: (n) => dayjs(`2030-05-0${n}`),
    text: /^dayjs\('2030-05-01T00:00:00.000[+-]\d\d:\d\d'\)$/,
    differsAt: '',
  },
  {
    ...leaf('moment', (n) => moment.utc([2030, 4, n]), '2030-05-01T00:00:00.000Z'),
    change: [(it) => it.add(1, 'day'), ''],
  },
  {
    ...leaf('moment.duration', (n) => moment.duration(n * 90, 'minutes'), '1 hour, 30 minutes'),
    change: [(it) => it.add(90, 'minutes'), ''],
  },
];
