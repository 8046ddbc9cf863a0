import { expect, test } from 'vitest';
import { replayOptions, whyOptions } from '../../../src/why/command/options.js';

test('with no words, it runs npm test for ten minutes', () => {
  expect(whyOptions([])).toEqual({
    command: { words: ['npm', 'test'], isGiven: false },
    budget: 600_000,
    omit: false,
    json: false,
  });
});

test('what follows -- is the command, with its own flags and its own --', () => {
  const { command, json } = whyOptions(['--', 'npm', 'test', '--', '--json']);
  expect([command.words, json]).toEqual([['npm', 'test', '--', '--json'], false]);
});

test.each([
  ['90s', 90_000],
  ['1.5m', 90_000],
  ['1h', 3_600_000],
  ['20ms', 20],
  ['30', 30_000],
])('a budget of %s', (text, budget) => {
  expect(whyOptions(['--budget', text]).budget).toBe(budget);
});

test('--shuffle draws a seed, and --seed gives one', () => {
  expect(whyOptions(['--shuffle']).seed).toEqual(expect.any(Number));
  expect(whyOptions(['--shuffle', '--seed', '0']).seed).toBe(0);
  expect(whyOptions(['--seed=7']).seed).toBe(7);
});

test.each([
  [['--budget', 'soon'], '--budget takes a time such as 90s, 10m or 1h, not "soon".'],
  [['--budget', '0s'], '--budget takes a time'],
  [['--repeat', '0'], '--repeat takes a whole number from 1 up, not "0".'],
  [['--seed', '1.5'], '--seed takes a whole number from 0 up'],
  [['--test'], /--test.*missing/],
  [['--runInBand'], 'Unknown flag --runInBand. Flags for your runner go after --'],
  [['vitest'], 'A test command goes after --'],
])('%j is refused', (args, message) => {
  expect(() => whyOptions(args)).toThrow(message);
});

test('replay takes only places', () => {
  expect(replayOptions(['./-a.js#1.2', 'b.js#0']).places).toEqual(['-a.js#1.2', 'b.js#0']);
  for (const args of [[], ['a.js']])
    expect(() => replayOptions(args)).toThrow('replay takes places');
});
