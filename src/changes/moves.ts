/** A `shift` changes every index of a list, but it is one thing that happened. */
import { isArray, type Key } from '../runtime/builtins.js';
import { isItemKey } from '../runtime/objects.js';
import { MISSING, type Contents } from '../values/contents.js';
import { stepsTo, type Step } from './diff.js';
import { stateOf, type StateCopy } from './state-copy.js';

/** What became of a list whose items have moved. All its changes share one. */
export interface Move {
  /** A step to one of its items. */
  readonly step: Step;
  readonly left: unknown[];
  readonly came: unknown[];
  readonly before: unknown[];
  readonly after: unknown[];
}

type Rebuild = (value: unknown) => unknown;

function itemsOf(contents: Contents | undefined): unknown[] {
  const { keys = [], values = [] } = contents ?? {};
  return values.filter((value, i) => value !== MISSING && isItemKey(keys[i] as Key));
}

/** Those of `items` that `others` lacks, each as often as it does. */
function without(items: unknown[], others: unknown[]): unknown[] {
  const counts = new Map<unknown, number>();
  for (const other of others) counts.set(other, (counts.get(other) ?? 0) + 1);
  return items.filter((item) => {
    const count = counts.get(item) ?? 0;
    counts.set(item, count - 1);
    return count <= 0;
  });
}

function moveAt(step: Step, copy: StateCopy, rebuild: Rebuild): Move | undefined {
  const before = itemsOf(copy.contents.get(step.parent?.before ?? step.holder));
  const after = itemsOf(stateOf(step.holder, Infinity));
  const [left, came] = [without(before, after), without(after, before)];
  const overwritten = before.filter((item, i) => !Object.is(item, after[i])).length;
  if (overwritten <= left.length) return undefined;
  const asItWas = (items: unknown[]): unknown[] => items.map(rebuild);
  return { step, left: asItWas(left), came, before: asItWas(before), after };
}

/** Gives a function that tells which move, if any, a difference is part of. */
export function movesIn(copy: StateCopy, rebuild: Rebuild): (last: Step) => Move | undefined {
  const moves = new Map<object, Move | undefined>();
  return (last) => {
    for (const step of stepsTo(last)) {
      const { holder, key, isItem, before, after } = step;
      if (isItem || !isItemKey(key as Key) || !isArray(holder) || Object.is(before, after))
        continue;
      if (!moves.has(holder)) moves.set(holder, moveAt(step, copy, rebuild));
      if (moves.get(holder)) return moves.get(holder);
    }
    return undefined;
  };
}
