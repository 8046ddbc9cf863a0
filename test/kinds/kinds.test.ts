import { Mega, mock, spy } from 'megaspy';
import { describe, expect, test } from 'vitest';
import { StateCopy } from '../../src/changes/state-copy.js';
import { Rebuilder } from '../../src/changes/values.js';
import { SharedState } from '../../src/leaks/shared-state.js';
import { argumentDifferences } from '../../src/values/difference.js';
import { matches } from '../../src/values/equality.js';
import { valueText } from '../../src/values/print.js';
import { isWrappable, kindOf, KINDS } from '../../src/values/table.js';
import { ROWS } from './rows.js';

test('every kind has a row', () => {
  const names = [...KINDS.map(({ name }) => name), 'instance'];
  expect(new Set(ROWS.map(({ kind }) => kind))).toEqual(new Set(names));
});

describe.each(ROWS)('$kind (%#)', (row) => {
  const { make, differsAt, change } = row;

  test('is known', () => expect(kindOf(make(1)).name).toBe(row.kind));

  test('prints', () => {
    const text = valueText(make(1));
    if (typeof row.text === 'string') expect(text).toBe(row.text);
    else expect(text).toMatch(row.text);
  });

  test(differsAt === undefined ? 'equals only itself' : 'equals its twin, and no other', () => {
    const [value, twin] = [make(1), make(1)];
    expect(matches([value], [value])).toBe(true);
    expect(matches([value], [twin])).toBe(differsAt !== undefined || value === twin);
    expect([matches([value], [make(2)]), matches([make(2)], [value])]).toEqual([false, false]);
  });

  test('equals no other kind that prints differently', () => {
    const value = make(1);
    const equal = ROWS.filter(
      (other) => other.text !== row.text && matches([value], [other.make(1)]),
    );
    // As for `toEqual`, the class of an instance does not count.
    expect(equal.filter(({ text }) => !/(\{ n: 1 \}|001Z)$/.test(`${text}`))).toEqual([]);
  });

  test.runIf(differsAt !== undefined)('tells where it differs', () => {
    const found = argumentDifferences([make(1)], [make(2)]);
    expect(found[0].path).toBe(`argument 1${differsAt}`);
    expect(found.filter(({ actual }) => actual.includes('another one'))).toEqual([]);
    expect(argumentDifferences([make(1)], [make(1)])).toEqual([]);
  });

  test(row.isCopied ? 'is copied at a call' : 'is handed out itself', () => {
    const [send, value] = [mock.fn(), make(1)];
    send(value);
    const [kept] = Mega(send).lastCall.args as any;
    expect(kept === value).toBe(!row.isCopied);
    expect(Mega(send).calledWith(value)).toBe(true);
    if (!row.isCopied) return;
    change[0](value);
    expect(kept).toStrictEqual(make(1));
  });

  test.runIf(
    change &&
      differsAt !== undefined &&
      !row.isSkippedByLeaks &&
      !/^(proxy|pinia|Storage)/.test(row.kind) &&
      !kindOf(make(1)).isFixed,
  )('is matched and shown as it was at a call', () => {
    const [send, value] = [mock.fn(), make(1)];
    send([value]);
    change[0](value);
    expect([[make(1)], [value], [make(2)]].map((wanted) => Mega(send).calledWith(wanted))).toEqual([
      true,
      true,
      false,
    ]);
    expect(Mega.lastAssertionError.message).toContain(
      `1. ${Mega(send).lastCall.path}([${valueText(make(1)).slice(0, 60)}`,
    );
  });

  test.runIf(change)('is seen to change, and not by being compared or printed', () => {
    const value = make(1);
    const holder = spy({ value }, { name: 'it' });
    matches(value, make(1));
    valueText(value);
    expect(Mega(holder).changes).toEqual([]);
    change[0](value);
    expect(Mega(holder).changes.map(({ path }) => path)).toEqual([`it.value${change[1]}`]);
    if (differsAt !== undefined) expect(matches(value, make(2))).toBe(true);
  });

  test.runIf(change && kindOf(make(1)).make)('is made anew as it was', () => {
    const [value, state] = [make(1), new StateCopy()];
    state.add(value, Infinity);
    change[0](value);
    const copy = new Rebuilder(state).copy(value);
    expect([matches(make(1), copy), matches(make(2), copy)]).toEqual([true, false]);
  });

  test(row.isNeverWrapped ? 'is never wrapped' : 'is wrapped by a deep spy', () => {
    const value = make(1);
    if (typeof value !== 'function') expect(isWrappable(value)).toBe(!row.isNeverWrapped);
    const [shown] = spy([value], { deep: true });
    expect(shown === value).toBe(row.isNeverWrapped ?? row.isLent ?? false);
    if (row.isLent) expect(Mega(shown).events).toEqual([]);
    expect(matches([value], [shown])).toBe(true);
  });

  test(`is ${row.isSkippedByLeaks ? 'not ' : ''}compared for leaks`, () =>
    expect(new SharedState([]).emptyCopy().opens(make(1))).toBe(!row.isSkippedByLeaks));
});
