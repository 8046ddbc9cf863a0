import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { arg, spy } from 'megaspy';
import { expect, test } from 'vitest';

test.each([
  [arg.any(), 'arg.any()'],
  [arg.any(Date), 'arg.any(Date)'],
  [arg.number(), 'arg.number()'],
  [arg.int({ gt: 1 }), 'arg.int({ gt: 1 })'],
  [arg.matching(/a/), 'arg.matching(/a/)'],
  [arg.containing([1]), 'arg.containing([1])'],
  [arg.same('a'), `arg.same('a')`],
  [arg.that(Boolean, 'is set'), 'arg.that(is set)'],
  [arg.that(Function('n', 'return n') as any), 'arg.that(function anonymous(n ) { return n })'],
])('%s prints as it is written', (matcher, text) =>
  expect([`${matcher}`, inspect(matcher)]).toEqual([text, text]),
);

test.each<[any, unknown, boolean]>([
  [arg.any(Array), [], true],
  [arg.any(Array), {}, false],
  [arg.any(Function), class {}, true],
  [arg.any(Error), runInNewContext('new TypeError()'), true],
  [arg.any(Error), runInNewContext('new Map()'), false],
  [arg.any(class Error {}), runInNewContext('new Error()'), false],
  [arg.any((() => {}) as any), {}, false],
  [arg.number({ gte: 1, lte: 1 }), 1, true],
  [arg.containing(new Set([1])), spy(new Set([2, 1])), true],
  [arg.containing(new Set([1])), [1], false],
  [arg.containing({ a: undefined }), {}, false],
  [
    arg.containing(
      new (class {
        a = 1;
      })(),
    ),
    { a: 1 },
    true,
  ],
])('%s judges a value (%#)', (matcher, value, verdict) =>
  expect(matcher.asymmetricMatch(value)).toBe(verdict),
);

test.each([
  [() => arg.number({ gt: NaN }), /gt.*must be a number/],
  [() => arg.containing(arg.any()), /object of wanted members/],
  [() => arg.that(1 as any), 'The argument of arg.that() must be a function, but got 1.'],
])('bad input is refused (%#)', (use, message) => expect(use).toThrow(message));
