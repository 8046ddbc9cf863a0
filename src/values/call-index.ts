/** Finds, among many recorded lists of arguments, the few that a wanted list may match. It only rules out. */
import { describeOwn } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { liveValue } from './origin.js';
import type { Positions } from './positions.js';
import { hasUsersRules, isRecord, mayInherit, primitivesIn, type Path } from './primitives.js';

/** What the calls have at one path. */
interface Column {
  /** By the primitive there; and by each object on the way, which its copy equals whatever it holds now. */
  readonly byValue: Map<unknown, Positions>;
  /** Where only a comparison can tell. */
  readonly unknown: Positions;
  /** How many of the calls have been read. */
  size: number;
}

type Calls = readonly { args: readonly unknown[] }[];

const MOST_COLUMNS = 64;

export class CallIndex {
  private readonly columns = new Map<string, Column>();

  constructor(private calls: Calls) {}

  /** Gives nothing unless they start with the calls that it has. */
  extendedTo(calls: Calls): this | undefined {
    if (calls !== this.calls && !this.calls.every((call, i) => call === calls[i])) return undefined;
    this.calls = calls;
    return this;
  }

  /** By the wanted primitive that the fewest calls have. Gives nothing where any call may match. */
  candidates(wanted: readonly unknown[]): Positions | undefined {
    if (hasUsersRules()) return undefined;
    const size = (lists: Positions[]): number => lists.reduce((sum, list) => sum + list.length, 0);
    let fewest: Positions[] | undefined;
    for (const { path, value, readings } of primitivesIn(wanted)) {
      const column = this.columnAt(path);
      if (!column) continue;
      const holders = readings.map(({ holder }) => holder);
      const lists = [value, ...holders].map((each) => column.byValue.get(each) ?? []);
      lists.push(column.unknown);
      if (!fewest || size(lists) < size(fewest)) fewest = lists;
    }
    return fewest && [...new Set(fewest.flat())].sort((a, b) => a - b);
  }

  private columnAt(path: Path): Column | undefined {
    const name = JSON.stringify(path);
    if (!this.columns.has(name) && this.columns.size < MOST_COLUMNS)
      this.columns.set(name, { byValue: new Map(), unknown: [], size: 0 });
    const column = this.columns.get(name);
    if (column) this.readOn(column, path);
    return column;
  }

  private readOn(column: Column, [first, ...keys]: Path): void {
    for (; column.size < this.calls.length; column.size++) {
      const values = valuesAlong(this.calls[column.size]?.args[Number(first)], keys);
      if (!values) column.unknown.push(column.size);
      for (const value of values ?? []) {
        if (!column.byValue.has(value)) column.byValue.set(value, []);
        column.byValue.get(value)?.push(column.size);
      }
    }
  }
}

/** The origin of each copy on the way, and then the primitive. Nothing where the way may yet change. */
function valuesAlong(value: unknown, [key, ...rest]: Path): unknown[] | undefined {
  if (typeof value === 'symbol') return undefined;
  if (!isObject(value)) return key === undefined ? [value] : [];
  const origin = liveValue(value);
  if (origin === value || !isRecord(value)) return undefined;
  const held = key === undefined ? undefined : describeOwn(value, key);
  if (!held) return key !== undefined && mayInherit(value, key) ? undefined : [origin];
  const inner = 'value' in held ? valuesAlong(held.value, rest) : undefined;
  return inner && [origin, ...inner];
}
