import { describe, expect, test } from 'vitest';
import { pickLines } from '../../src/trace/pick.js';
import { entry, subject } from '../support/entries.js';

const it = subject();
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const reads = (count, name = 'r') => many(count, (i) => entry(it, 'get', `${name}${i}`));
const calls = (count) => many(count, (i) => entry(it, 'call', `c${i}`));
const writes = (count) => many(count, (i) => entry(it, 'set', `w${i}`));
const errors = (count) => many(count, (i) => entry(it, 'get', `e${i}`, { status: 'threw' }));
const names = (name, from, to) => many(to - from + 1, (i) => `${name}${from + i}`);

const picked = (entries, causes = []) =>
  pickLines(entries, new Set(causes)).map((line: any) => line.note ?? line.entry.key);

describe('the events of a report', () => {
  test('are all there up to twenty', () => {
    expect(picked(reads(20))).toEqual(names('r', 0, 19));
  });

  test('are the newest of equals', () => {
    expect(picked(reads(21))).toEqual(['1 earlier event', ...names('r', 1, 20)]);
  });

  test('end with the last three, whatever their kind', () => {
    expect(picked([...writes(18), ...reads(5)])).toEqual([
      '1 earlier event',
      ...names('w', 1, 17),
      '2 reads left out',
      ...names('r', 2, 4),
    ]);
  });

  test.each([
    ['a call before reads', calls, reads],
    ['a write before calls', writes, calls],
    ['an error before writes', errors, writes],
  ])('keep %s', (_, better, worse) => {
    const [kept] = better(1);
    const gap = worse === reads ? '11 reads left out' : '11 events left out';
    expect(picked([kept, ...worse(30)]).slice(0, 2)).toEqual([kept.key, gap]);
  });

  test('keep the cause of a change before errors', () => {
    const [cause] = reads(1);
    expect(picked([cause, ...errors(30)], [cause])[0]).toBe('r0');
  });

  test('call a gap reads only if all of it is', () => {
    const lines = picked([...writes(1), ...reads(1), entry(it, 'has', 'h'), ...reads(20, 'x')]);
    expect(lines.slice(0, 3)).toEqual(['w0', '3 events left out', 'x1']);
  });

  test('give a run of equal events one row, worth its best', () => {
    const run = many(30, () => entry(it, 'get', 'same'));
    const lines: any[] = pickLines([...run, ...calls(30)], new Set([run[15]]));
    expect(lines[0].entries).toEqual(run);
    expect(lines[1]).toEqual({ note: '11 events left out', leftOut: 11 });
  });

  test('give one row to equal events that have other callers', () => {
    const run = ['b', 'c'].map((file) =>
      entry(it, 'get', 'a', { at: ['a.js:1:1', `${file}.js:1:1`] }),
    );
    expect(picked(run)).toEqual(['a']);
  });

  test('keep what matters from far back in a long record, in order', () => {
    const [call, cause] = [...calls(1), ...reads(1, 'cause')];
    const record = [call, cause, ...reads(1, 'old'), ...writes(1), ...errors(1), ...reads(2500)];
    expect(picked(record, [cause])).toEqual([
      'c0',
      'cause0',
      '1 read left out',
      'w0',
      'e0',
      '2,484 reads left out',
      ...names('r', 2484, 2499),
    ]);
  });

  test('keep the newest of the writes from far back', () => {
    expect(picked([...writes(30), ...reads(2000)]).slice(0, 18)).toEqual([
      '13 earlier events',
      ...names('w', 13, 29),
    ]);
  });
});

describe("a package's looks at a double", () => {
  const look = (key, fields: any = {}) => {
    const { owner = it, kind = 'get', asker = 'react', ...rest } = fields;
    return entry(owner, kind, key, { at: [`node_modules/${asker}/a.js:1:1`, 'a.js:1:1'], ...rest });
  };
  const looks = (keys, fields = {}) => [...keys].map((key) => look(key, fields));

  test('get one line from the third on, in the place of the first', () => {
    expect(picked(looks('ab'))).toEqual(['a', 'b']);
    const record = [...reads(1), look('a'), ...calls(1), look('b', { kind: 'has' }), look('a')];
    expect(picked([...record, look(undefined, { kind: 'keys' })])).toEqual([
      'r0',
      'react looked at it 4 times: a, b',
      'c0',
    ]);
  });

  test('list six keys at most, each cut short', () => {
    expect(picked(looks('abcdef'))).toEqual(['react looked at it 6 times: a, b, c, d, e, f']);
    expect(picked(looks('abcdefg'))).toEqual(['react looked at it 7 times: a, b, c, d, e, f, …']);
    expect(picked(looks(Array(3).fill('k'.repeat(31))))[0]).toMatch(/: k{29}…$/);
  });

  test('need no key, and no name', () => {
    const listings = looks(Array(3).fill(undefined), { kind: 'keys', owner: subject('') });
    expect(picked(listings)).toEqual(['react looked at it 3 times']);
  });

  test('are kept apart by package and by double, but not by member', () => {
    const record = [
      ...looks('ab'),
      ...looks('c', { owner: it.member('inner') }),
      ...looks('def', { asker: 'vue' }),
      ...looks('ghi', { owner: subject('other') }),
    ];
    expect(picked(record)).toEqual([
      'react looked at it 3 times: a, b, c',
      'vue looked at it 3 times: d, e, f',
      'react looked at other 3 times: g, h, i',
    ]);
  });

  test('do not swallow its writes, calls and errors', () => {
    for (const fields of [{ kind: 'set' }, { kind: 'call' }, { status: 'threw' }])
      expect(picked(looks('abc', fields))).toEqual(['a', 'b', 'c']);
  });

  test('are worth more than reads, and less than calls', () => {
    expect(picked([...looks('abc'), ...reads(30)])[0]).toMatch(/^react looked/);
    expect(picked([...calls(17), ...looks('abc'), ...reads(3)]).slice(-5, -3)).toEqual([
      'c16',
      '3 reads left out',
    ]);
  });
});
