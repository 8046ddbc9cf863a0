import { expect, test } from 'vitest';
import { allOrNone, combine, undoEach } from '../../src/runtime/undo.js';

const failing = (message: string) => () => {
  throw new Error(message);
};

test('steps are undone newest first, though some fail', () => {
  const done = [];
  expect(() =>
    undoEach([() => done.push(1), failing('a'), () => done.push(2), failing('b')]),
  ).toThrow(/^b\na$/);
  expect(done).toEqual([2, 1]);
});

test('one error stays itself, and several are kept together', () => {
  const errors = [new Error('a'), new Error('b')];
  expect(combine(errors.slice(0, 1))).toBe(errors[0]);
  expect(combine(errors)).toMatchObject({ name: 'AggregateError', errors });
});

test('steps that all succeed are undone only when asked', () => {
  const undone = [];
  const undo = allOrNone([1, 2].map((n) => () => () => undone.push(n)));
  expect(undone).toEqual([]);
  undo();
  expect(undone).toEqual([2, 1]);
});

test('a step that throws takes back those before it', () => {
  const undone = [];
  const step = (n) => () => () => undone.push(n);
  expect(() => allOrNone([step(1), failing('no'), step(2)])).toThrow('no');
  expect(undone).toEqual([1]);
});
