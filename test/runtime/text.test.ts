import { expect, test } from 'vitest';
import { memberPath } from '../../src/runtime/member-path.js';
import {
  keyText,
  plural,
  printable,
  slashed,
  suggestKey,
  timesText,
  truncate,
} from '../../src/runtime/text.js';

test('control characters become visible', () => {
  expect(printable('a\n\r\t\x00\x1b\x9f\u2028\u202e\u2066é ')).toBe(
    'a\\n\\r\\t\\x00\\x1b\\x9f\\u2028\\u202e\\u2066é ',
  );
});

test.each([
  ['abcd', 'abcd'],
  ['abcde', 'abc…'],
  ['ab😀c', 'ab…'],
])('%s is cut to four', (text, cut) => {
  expect(truncate(text, 4)).toBe(cut);
});

test('counts agree with their nouns', () => {
  expect([0, 1, 1200].map((n) => plural(n, 'call'))).toEqual(['0 calls', '1 call', '1,200 calls']);
  expect([1, 2].map(timesText)).toEqual(['once', '2 times']);
});

test('a key is quoted, printable and bounded', () => {
  expect(['a\n', Symbol('s'), 'x'.repeat(101)].map(keyText)).toEqual([
    `'a\\n'`,
    'Symbol(s)',
    `'${'x'.repeat(99)}…'`,
  ]);
});

test.each([
  ['TOTAL', ['tote', 'Total'], ` Did you mean 'Total'?`],
  ['ab', ['xy', 'yz'], ` Did you mean 'xy'?`],
  ['ab', ['xyz'], ` The nearest is 'xyz'.`],
  ['abcdef', ['abcxyz'], ` Did you mean 'abcxyz'?`],
  ['abcdef', ['abwxyz'], ` The nearest is 'abwxyz'.`],
  ['a', [Symbol('a')], ''],
])('the key nearest to %s among %o', (key, known, sentence) => {
  expect(suggestKey(key, known)).toBe(sentence);
});

test('a path gets slashes', () => {
  expect(slashed('C:\\a\\b')).toBe('C:/a/b');
});

test.each([
  ['a', '$é1', 'a.$é1'],
  ['', 'b', 'b'],
  ['a', '12', 'a[12]'],
  ['a', '1b2', 'a["1b2"]'],
  ['a', 'b c', 'a["b c"]'],
  ['a', Symbol.iterator, 'a[Symbol.iterator]'],
  ['a', Symbol('s'), 'a[Symbol(s)]'],
  ['a', Symbol(), 'a[Symbol()]'],
])('the path from %j by %o', (owner, key, path) => {
  expect(memberPath(owner, key)).toBe(path);
});
