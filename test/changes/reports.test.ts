import { configure, Mega, spy, trace } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { contract } from '../../src/runners/contract/contract.js';
import { here } from '../support/here.js';
import { innerTest, reportOf, steady } from '../support/lifetimes.js';

const range = (length) => Array.from({ length }, (_, i) => i);
const reason = (it) => (Mega(it).unchanged(), steady(Mega.lastAssertionError.message));
const lines = (it) => Mega(it).changes.map(({ path, event }) => [path, event?.site.line]);
const earlier = () =>
  /^Left changed by earlier tests:\n(.*?)(\n\n|$)/s.exec(reportOf(() => {}))?.[1].split('\n');

describe('what earlier tests left changed', () => {
  test('is told by test, with each line', () => {
    const it = spy({ n: 0, map: new Map() }, { name: 'it', deep: true });
    innerTest(() => (it.n = 1), 'first');
    innerTest(() => ((it.n = 2), it.map.set('a', 1)), 'second');
    expect(earlier()).toEqual([
      '  first',
      '    it.n: 0 → 1   <site>',
      '  second',
      `    it.n: 1 → 2                     <site>`,
      `    it.map.get('a'): (absent) → 1   by set()   <site>`,
    ]);
  });

  test('is forgotten once a test puts it back', () => {
    const it = spy({ n: 0 });
    for (const n of [1, 2, 0]) innerTest(() => (it.n = n));
    expect(earlier()).toBeUndefined();
  });

  test('is forgotten once it is changed outside any test', () => {
    const it = spy({ list: [0], set: new Set([{ n: 0 }]) }, { deep: 'all' });
    innerTest(() => ((it.list[0] = 1), [...it.set][0].n++));
    expect(earlier()).toHaveLength(3);
    it.list = null;
    [...it.set][0].n++;
    expect(earlier()).toBeUndefined();
  });

  test("is a subtest's, and not its parent's too", () => {
    const it = spy({ n: 0 });
    innerTest(() => innerTest(() => it.n++, 'child'), 'parent');
    expect(earlier()).toEqual(['  child', expect.stringContaining('n: 0 → 1')]);
  });

  test('keeps the first three tests that changed one value, and the latest', () => {
    const it = spy({ n: 0 });
    for (const i of range(6)) innerTest(() => it.n++, `t${i}`);
    expect(earlier().filter((line) => /^ {2}t/.test(line))).toEqual([
      '  t0',
      '  t1',
      '  t2',
      '  t5',
    ]);
  });

  test('shows the first and the latest of many tests, and six changes of each', () => {
    const it = spy({});
    for (const i of range(10))
      innerTest(() => range(7).forEach((j) => (it[`k${i}_${j}`] = 1)), `t${i}`);
    const text = earlier();
    expect(text.filter((line) => /^ {2}\S/.test(line)).join('')).toBe(
      '  t0  t1  t2  t3  t6  t7  t8  t9  … and 2 more tests',
    );
    expect(text[7]).toBe('    … 1 more change');
  });

  test('is on the page of a trace', () => {
    const it = spy({ leaked: 0 }, { name: 'it' });
    innerTest(() => it.leaked++, 'the guilty one');
    innerTest(() => expect(trace(it).toHTML()).toContain('the guilty one'));
  });

  test('among concurrent tests, is only what has an event', () => {
    const real = { seen: 0, unseen: 0 };
    const it = spy(real, { name: 'it' });
    const lifetime = contract.open(contract.current(), true);
    contract.run(lifetime, () => {
      it.seen++;
      real.unseen++;
      expect(reason(it)).toContain('or was made by a concurrent test.');
    });
    contract.endTest(lifetime, { title: 'beside', errors: [] });
    expect(earlier()).toEqual(['  beside', '    it.seen: 0 → 1   <site>']);
  });
});

describe('a change with no line says why', () => {
  test('after its event was cleared', () => {
    const it = spy({ n: 0 });
    it.n++;
    Mega(it).clear();
    expect(reason(it)).toContain('its event was cleared or came after maxEvents.');
  });

  test('after too many calls', () => {
    const it = spy({
      n: 0,
      idle() {},
      add() {
        this.n++;
      },
    });
    range(1000).forEach(() => it.idle());
    it.add();
    expect(reason(it)).toContain('after too many calls to look around each.');
  });

  test('for a key that was added in place', () => {
    expect(reason(Object.assign(spy.inPlace({}), { n: 1 }))).toContain(
      'cannot see a key added or deleted',
    );
  });

  test.each([
    [true, 'true'],
    ['all', `'all'`],
  ])('for the real object, under deep: %s', (deep: any, text) => {
    const it = spy({ n: 0 }, { deep });
    Mega(it).target.n++;
    expect(reason(it)).toContain(`spy.inPlace(object, { deep: ${text} }) would have seen it.`);
  });
});

describe("a call that moves a list's items is one line", () => {
  const told = (list, act) => {
    const it = spy(
      {
        list,
        take() {
          return this.list.shift();
        },
      },
      { name: 'it', deep: true },
    );
    act(it);
    return reason(it)
      .split('\n')
      .slice(1)
      .map((line) => line.trim().replace(/ +/g, ' '));
  };

  test.each<[(it) => unknown, string]>([
    [(it) => it.list.shift(), `it.list: 'a' left by shift() <site>`],
    [(it) => it.take(), `it.list: 'a' left by take() <site>`],
    [(it) => it.list.unshift('z'), `it.list: 'z' came by unshift() <site>`],
    [(it) => it.list.splice(1, 2, 'z'), `it.list: 'b', 'c' left, 'z' came by splice() <site>`],
    [(it) => (it.list = it.list.slice(1)), `it.list: 'a' left <site>`],
    [
      (it) => it.list.reverse(),
      `it.list[0]: 'a' → 'e' by reverse() <site> (reordered: ['a', 'b', 'c', 'd', 'e'] → ['e', 'd', 'c', 'b', 'a'])`,
    ],
  ])('%s', (act, line) => expect(told([...'abcde'], act)).toEqual([line]));

  test('for objects, and names each call', () =>
    expect(
      told([{ id: 1 }, { id: 2 }, { id: 3 }], (it) => (it.list.shift(), it.list.push({ id: 4 }))),
    ).toEqual(['it.list: { id: 1 } left, { id: 4 } came by shift() <site>; by push() <site>']));

  test('but writes to items are a line each', () =>
    expect(told([...'abc'], (it) => it.list.fill('z', 1))).toHaveLength(2));

  test.each(['shift', 'reverse'])('which a report does not repeat after %s()', (method) => {
    const report = reportOf(() => {
      const it = spy([...'abc']);
      it[method]();
      Mega(it).unchanged();
    });
    expect(report.split(`by ${method}()`)).toHaveLength(2);
  });

  test('while changes keeps every index', () => {
    const it = spy([...'abcde']);
    it.shift();
    expect(Mega(it).changes).toHaveLength(5);
  });
});

describe('a change', () => {
  test('of an instance for an equal one says so', () => {
    class Pool {}
    const it = spy({ pool: new Pool() }, { name: 'it' });
    it.pool = new Pool();
    expect(reason(it)).toContain('it.pool: Pool {} → Pool {} (another one)   <site>');
  });

  test('of a getter for another is seen, though neither is run', () => {
    const it = spy(
      {
        get n() {
          return 1;
        },
      },
      { name: 'it' },
    );
    Object.defineProperty(it, 'n', { get: () => 1 });
    expect(reason(it)).toContain('it.n: [Getter] → [Getter] (another one)');
  });

  test('of the prototype, of a length alone, and a delete each have their line', () => {
    const it = spy({ list: [1], gone: 1, child: {} }, { name: 'it', deep: true });
    const at =
      ((it.list.length = 3), delete it.gone, Object.setPrototypeOf(it.child, null), here());
    expect(lines(it)).toEqual([
      ['it.list.length', at],
      ['it.gone', at],
      ['it.child.__proto__', at],
    ]);
  });

  test("in a map's key has that key's position", () => {
    const key = { n: 0 };
    const it = spy(
      new Map<any, number>([
        ['a', 1],
        [key, 1],
      ]),
    );
    key.n++;
    expect(lines(it)).toEqual([['Map.keys()[1].n', undefined]]);
  });

  test('that makes a part too large to compare is one change', () => {
    configure({ maxValues: 5 });
    const it = spy({ list: [] }, { name: 'it' });
    Mega(it).target.list.push(...range(6));
    expect(Mega(it).changes).toEqual([
      { path: 'it.list', before: [], after: range(6), event: undefined },
    ]);
  });

  test('is laid to the innermost call, and to none of two that are at work', async () => {
    const real = {
      n: 0,
      m: 0,
      inner() {
        real.n++;
      },
      outer() {
        it.inner();
      },
      async late() {
        await 0;
        real.m++;
      },
    };
    const it = spy(real);
    it.outer();
    await Promise.all([it.late(), it.late()]);
    expect(Mega(it).changes.map(({ event }) => event?.path)).toEqual(['Object.inner', undefined]);
  });

  test('is not asked of an object that came later', () => {
    const it = spy<any>({}, { name: 'it', deep: true });
    it.db = {};
    expect(() => Mega(it.db).unchanged()).toThrow(
      `Changes of it.db cannot be told: it was not part of it's data`,
    );
  });

  test('list is cut after twenty', () => {
    const it = spy([]);
    it.push(...range(21));
    expect(reason(it).split('\n').at(-1)).toBe('  … 1 more change');
  });

  test('is not laid to a write that threw, or to freezing', () => {
    const it = spy({ n: 0 });
    Mega(it).target.n = 1;
    Object.freeze(it);
    expect(lines(it)).toEqual([['Object.n', undefined]]);
  });
});
