import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  checkOptions,
  checkValue,
  FLAG,
  FUNCTION,
  RECORD_RULES,
  TEXT,
  UNSTUBBED,
} from '../../src/config/options.js';
import {
  checkedOptions,
  packPatterns,
  switchesAsEnv,
  unpackPatterns,
} from '../../src/config/plugin-options.js';

const RULES = { ...RECORD_RULES, flag: FLAG, run: FUNCTION, text: TEXT, unstubbed: UNSTUBBED };

describe('one value', () => {
  test.each([
    ['stackDepth', 0],
    ['stackDepth', Infinity],
    ['maxEvents', 1],
    ['maxEvents', Infinity],
    ['maxValues', 1],
    ['maxValues', Infinity],
    ['snapshot', false],
    ['run', Math.abs],
    ['text', 'a'],
    ['unstubbed', 'mock'],
    ['unstubbed', 'undefined'],
    ['unstubbed', 'this'],
  ])('%s may be %s', (name, value) => {
    expect(checkOptions('f()', { [name]: value }, RULES)).toEqual({ [name]: value });
  });

  test.each([
    ['stackDepth', -1, RangeError, 'a whole number of 0 or more, or Infinity, but got -1'],
    ['maxEvents', 0, RangeError, 'a whole number of 1 or more, or Infinity, but got 0'],
    ['maxValues', 1.5, RangeError, 'a whole number of 1 or more, or Infinity, but got 1.5'],
    ['maxValues', '1', TypeError, `a whole number of 1 or more, or Infinity, but got '1'`],
    ['flag', 1, TypeError, 'true or false, but got 1'],
    ['run', null, TypeError, 'a function, but got null'],
    ['text', '', TypeError, `a string that is not empty, but got ''`],
    ['unstubbed', 'x', TypeError, `'mock', 'undefined' or 'this', but got 'x'`],
  ])('%s may not be %j', (name, value, Kind, why) => {
    const check = () => checkValue(name, value, RULES[name]);
    expect(check).toThrow(Kind);
    expect(check).toThrow(`${name} must be ${why}.`);
  });
});

describe("a function's options", () => {
  const check = (options) => checkOptions('f()', options, { flag: FLAG, text: TEXT });

  test('may be left out, whole or one by one', () => {
    expect([check(undefined), check({ flag: undefined, other: undefined })]).toStrictEqual([
      {},
      {},
    ]);
  });

  test.each([
    [null, 'null'],
    [3, '3'],
    [[], '[]'],
  ])('are an object, not %j', (given, text) => {
    expect(() => check(given)).toThrow(
      `f() takes its options as an object, with any of flag, text; but got ${text}.`,
    );
  });

  test('an unknown one gets the nearest name', () => {
    expect(() => check({ flg: true })).toThrow(
      `f() has no option 'flg'. Did you mean 'flag'? Its options are flag, text.`,
    );
  });
});

describe("a runner's options", () => {
  afterEach(() => vi.unstubAllEnvs());
  const ALL = { leaks: 'fail', ignoreLeaks: ['a', 'b'], spy: ['c', 'd'], types: true } as const;

  test('are given back', () => {
    const options = { ...ALL, include: ['src/**', /lib/], exclude: 'a.ts' };
    expect(checkedOptions('megaspy()', options)).toEqual(options);
  });

  test.each([
    ['leaks', 'fails', `'report', 'fail' or 'off'`],
    ['spy', ['a', 1], 'a name or an array of names'],
    ['ignoreLeaks', 1, 'a name or an array of names'],
    ['include', ['a', ''], 'a glob, a RegExp or an array of those'],
    ['exclude', 1, 'a glob, a RegExp or an array of those'],
  ])('%s may not be %j', (name, value, wanted) => {
    expect(() => checkedOptions('megaspy()', { [name]: value })).toThrow(
      `megaspy(): ${name} must be ${wanted}, but got`,
    );
  });

  test('become variables, where they are set', () => {
    expect(switchesAsEnv({ types: false })).toStrictEqual({});
    expect(switchesAsEnv(ALL)).toEqual({
      MEGASPY_LEAKS: 'fail',
      MEGASPY_LEAKS_IGNORE: 'a,b',
      MEGASPY_SPY: 'c,d',
      MEGASPY_TYPES: '1',
    });
  });

  test('give way to variables, but names to ignore add up', () => {
    const env = {
      MEGASPY_LEAKS: 'off',
      MEGASPY_LEAKS_IGNORE: 'x',
      MEGASPY_SPY: 'y',
      MEGASPY_TYPES: '0',
    };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    expect(switchesAsEnv(ALL)).toEqual({ ...env, MEGASPY_LEAKS_IGNORE: 'x,a,b' });
  });

  test('patterns reach another process with their flags', () => {
    const patterns = { include: ['src/**', /a\/b/iu], exclude: /c/ };
    expect(unpackPatterns(packPatterns({ ...patterns, types: true }))).toEqual(patterns);
  });
});
