import { Mega, mock } from 'megaspy';
import { expect, test } from 'vitest';
import { Cart } from '../../support/cart.js';

const loose: any = mock;
const NO_CLASS =
  'For a function use mock.fn(), and for the shape of a live value mock.like(value).';
const NO_MEMBERS =
  'Use mock(Class), mock<Interface>({ ...members }), mock.like(example) or mock.fn(value).';

test.each([
  [() => loose([1]), `mock() needs a class or an object of members, but got [1]. ${NO_MEMBERS}`],
  [
    () => loose(Cart, Cart),
    `mock() needs a class or an object of members, but got [class Cart]. ${NO_MEMBERS}`,
  ],
  [() => loose(Math.max), `mock() needs a class, but got [Function max]. ${NO_CLASS}`],
  [() => loose.class(1), `mock.class() needs a class, but got 1. ${NO_CLASS}`],
  [
    () => loose.like('a'),
    "mock.like() needs an object or a function, but got 'a', which has no shape. For a function that returns it, use mock.fn(value).",
  ],
])('a wrong first argument is explained (%#)', (use, message) => {
  expect(use).toThrow(new TypeError(message));
});

test.each([Map, new Map(), [], null])('mock.deep refuses %o', (members) => {
  expect(() => loose.deep(members)).toThrow(
    /^The members of mock.deep\(\) .*a plain object \(for a class, use mock\(Class, members\)\)/,
  );
});

const FORMS: [string, (options: unknown) => any][] = [
  ['mock()', (options) => loose(Cart, undefined, options)],
  ['mock()', (options) => loose(undefined, options)],
  ['mock.deep()', (options) => loose.deep({}, options)],
  ['mock.class()', (options) => loose.class(Cart, options)],
  ['mock.like()', (options) => loose.like({}, options)],
  ['mock.fn()', (options) => loose.fn(undefined, options)],
];

test.each(FORMS)('%s takes a name (%#)', (_, make) => {
  expect(String(make({ name: 'named' }))).toBe('[mock named]');
});

test.each(FORMS)('%s refuses an unknown option (%#)', (form, make) => {
  expect(() => make({ nmae: 'named' })).toThrow(form);
});

test.each([
  [{ unstubbed: 'self' }, /'mock', 'undefined' or 'this'/],
  [{ strict: 1 }, /strict.*but got 1/],
  [{ allowNewKeys: 1 }, /allowNewKeys.*but got 1/],
  [{ name: 1 }, /name.*but got 1/],
])('the option %o is refused', (options, message) => {
  expect(() => loose({}, options)).toThrow(message);
});

test('a mock is named for what it was made from', () => {
  const made = [
    mock.deep({}),
    mock.fn(function load() {}),
    mock.fn(new Cart()),
    mock.class(mock.class(Cart)),
  ];
  expect(made.map(String)).toEqual(['[mock mock]', '[mock load]', '[mock fn]', '[mock Cart]']);
});

test('mock.fn with options may skip its behaviour, or give one', () => {
  expect([String(mock.fn(undefined, {})()), mock.fn(1, {})()]).toEqual(['[mock fn()]', 1]);
});

test('making a mock does not touch the mock that gives its members', () => {
  const members = mock({ id: 1 });
  expect([mock<any>(members).id, Mega(members).untouched()]).toEqual([1, true]);
});
