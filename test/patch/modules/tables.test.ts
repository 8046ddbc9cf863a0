import { describe, expect, test } from 'vitest';
import { effect, testFile } from '../program.js';

const HEAD = `import { f, table } from './app.js';`;
const app = (table) => ({
  'app.js': `export const f = () => 'real'; class Own { constructor(f) { this.f = f; } } export const table = ${table};`,
});
const ROWS = `Array.from({ length: 25_000 }, () => ({}))`;

test.each([
  ['a symbol', `{ [Symbol.for('f')]: f }`, `table[Symbol.for('f')]`],
  ['a map in a set', `new Set([new Map([[1, f]])])`, '[...table][0].get(1)'],
  ["the user's instance", 'new Own(f)', 'table.f'],
  ['a property of a function', 'Object.assign(() => {}, { f })', 'table.f'],
  ['a circle', '((a) => (a.self = a))({ f })', 'table.self.f'],
  [
    'a long chain',
    'Array(20_000).fill().reduce((next) => ({ next }), { f })',
    '((a) => { while (a.next) a = a.next; return a.f; })(table)',
  ],
  ['a huge sparse array', 'Object.assign([], { [2 ** 30]: f })', 'table[2 ** 30]'],
])('a copy is found behind %s', (_, table, read) => {
  expect(effect(app(table), HEAD, `patch(f, 'fake')`, `${read}()`)).toEqual(['real', 'fake']);
});

test.each([
  ['a proxy', 'new Proxy({ f }, {})'],
  ["a package's instance", 'Object.assign(new EventTarget(), { f })'],
  ["a runner's mock", 'Object.assign(() => {}, { f, _isMockFunction: true })'],
])('%s is not searched', (_, table) => {
  expect(effect(app(table), HEAD, `patch(f, 'fake')`, 'table.f()')).toEqual(['real', 'real']);
});

test('the search runs no getter', () => {
  const table = `Object.defineProperty([{ get a() { throw 1; } }], 1, { get() { throw 2; } })`;
  expect(effect(app(table), HEAD, `patch(f, 'fake')`, 'f()')).toEqual(['real', 'fake']);
});

describe('a heavy table', () => {
  const patchedAfter = (table, change, read) => {
    const { start, load } = testFile(app(table), HEAD, `patch(f, 'fake')`);
    const exports = load('app.js');
    start()[0].stop();
    change(exports.table, exports.f);
    start();
    return read(exports.table);
  };

  test('has its copies patched each time', () => {
    expect(
      patchedAfter(
        `[...${ROWS}, { f }]`,
        () => {},
        (table) => table.at(-1).f(),
      ),
    ).toBe('fake');
  });

  test('keeps what has taken the place of a copy', () => {
    expect(
      patchedAfter(
        `[f, ...${ROWS}]`,
        (table) => (table[0] = 1),
        (table) => table[0],
      ),
    ).toBe(1);
  });

  test('is searched again when its size changes', () => {
    expect(
      patchedAfter(
        ROWS,
        (table, f) => table.push(f),
        (table) => table.at(-1)(),
      ),
    ).toBe('fake');
    expect(
      patchedAfter(
        `new Map(${ROWS}.entries())`,
        (table, f) => table.set('f', f),
        (table) => table.get('f')(),
      ),
    ).toBe('fake');
  });

  test('is otherwise read once, unlike a light one', () => {
    const put = (table, f) => (table[0].f = f);
    expect(patchedAfter(ROWS, put, (table) => table[0].f())).toBe('real');
    expect(patchedAfter(`${ROWS}.slice(0, 15_000)`, put, (table) => table[0].f())).toBe('fake');
    expect(
      patchedAfter(
        `Array.from({ length: 50 }, () => ${ROWS}.slice(0, 1000))`,
        (table, f) => (table[0][0].f = f),
        (table) => table[0][0].f(),
      ),
    ).toBe('fake');
  });
});

describe('the program goes on owning a copy', () => {
  const afterPatch = (table, change) => {
    const { start, load } = testFile(app(table), HEAD, `patch(f, 'fake')`);
    const [handle] = start();
    change(load('app.js').table);
    handle.stop();
    return load('app.js');
  };

  test('what it assigns there stays', () => {
    expect(afterPatch('{ f }', (table) => (table.f = 1)).table).toEqual({ f: 1 });
  });

  test('an item that has shifted is restored where it is now', () => {
    const { f, table } = afterPatch('[1, f]', (table) => table.shift());
    expect(table).toEqual([f]);
  });
});
