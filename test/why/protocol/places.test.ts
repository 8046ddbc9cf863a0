import { expect, it } from 'vitest';
import {
  childOf,
  fileOf,
  isWithin,
  parentOf,
  placeOfFile,
  Selection,
} from '../../../src/why/protocol/places.js';
import { countsSteps } from '../../../src/why/protocol/plan.js';
import { activityOf, activitySite } from '../../../src/why/protocol/steps.js';

it('leads from a file to its tests and back, whatever its name holds', () => {
  const file = placeOfFile('/p', '/p/c# 1.0/a.js', 'unit');
  const test = childOf(childOf(file, 9), 0);
  expect(test).toBe('c# 1.0/a.js@unit#10.1');
  expect([parentOf(test), parentOf(parentOf(test)!), parentOf(file), fileOf(test)]).toEqual([
    'c# 1.0/a.js@unit#10',
    file,
    undefined,
    file,
  ]);
  expect(activityOf(activitySite('body', test))).toEqual({ kind: 'body', owner: test });
});

it('knows what lies within what', () => {
  const outers = ['a#0', 'a#1', 'a#10', 'a#10.1', 'a#10.1.1', 'b#0'];
  expect(outers.filter((outer) => isWithin('a#10.1', outer))).toEqual(['a#0', 'a#10', 'a#10.1']);
});

it('loads a file where it is first named, and runs a suite where it is last named', () => {
  const selection = new Selection(['b#1.1', 'a#1', 'b#2', 'b#1.2']);
  expect(selection.files).toEqual(['b#0', 'a#0']);
  expect(selection.sorted(['b#1', 'b#2', 'b#3'], String)).toEqual(['b#3', 'b#2', 'b#1']);
  expect(selection.taken(['b#1', 'b#2', 'b#3'], String)).toEqual(['b#2', 'b#1']);
});

it('takes all as they come where there is no list', () => {
  const selection = new Selection(undefined);
  expect([selection.isPartial, selection.taken(['b#1', 'a#1'], String)]).toEqual([
    false,
    ['b#1', 'a#1'],
  ]);
});

it('counts steps only where an experiment needs them', () => {
  const experiments = [{}, { only: [], omit: [] }, { trace: 'steps' as const }, { omit: [[]] }];
  expect(experiments.map(countsSteps)).toEqual([false, false, true, true]);
});
