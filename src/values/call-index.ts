/** Finds, among many recorded lists of arguments, the few that a wanted list may match. It only rules out. */
import { describeOwn } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { liveValue } from './origin.js';
import type { Positions } from './positions.js';
import { hasUsersRules, isRecord, primitivesIn, type Path } from './primitives.js';

/** What the calls have at one path. */
interface Column {
  /** By the primitive there; and by each object on the way, which its copy equals whatever it holds now. */
  readonly byValue: Map<unknown, Positions>;
  /** Where only a comparison can tell. */
  readonly unknown: Positions;
}

const MOST_COLUMNS = 64;

export class CallIndex {
  private readonly columns = new Map<string, Column>();

  constructor(private readonly calls: readonly { args: readonly unknown[] }[]) {}

  /** By the wanted primitive that the fewest calls have. Gives nothing where any call may match. */
  candidates(wanted: readonly unknown[]): Positions | undefined {
    if (hasUsersRules()) return undefined;
    const size = (lists: Positions[]): number => lists.reduce((sum, list) => sum + list.length, 0);
    let fewest: Positions[] | undefined;
    for (const { path, value, holders } of primitivesIn(wanted)) {
      const column = this.columnAt(path);
      if (!column) continue;
      const lists = [value, ...holders].map((each) => column.byValue.get(each) ?? []);
      lists.push(column.unknown);
      if (!fewest || size(lists) < size(fewest)) fewest = lists;
    }
    return fewest && [...new Set(fewest.flat())].sort((a, b) => a - b);
  }

  private columnAt(path: Path): Column | undefined {
    const name = JSON.stringify(path);
    if (!this.columns.has(name) && this.columns.size < MOST_COLUMNS)
      this.columns.set(name, this.read(path));
    return this.columns.get(name);
  }

  private read([first, ...keys]: Path): Column {
    const column: Column = { byValue: new Map(), unknown: [] };
    this.calls.forEach(({ args }, position) => {
      const values = valuesAlong(args[Number(first)], keys);
      if (!values) column.unknown.push(position);
      for (const value of values ?? []) {
        if (!column.byValue.has(value)) column.byValue.set(value, []);
        column.byValue.get(value)?.push(position);
      }
    });
    return column;
  }
}

/** The origin of each copy on the way, and then the primitive. Nothing where the way may yet change. */
function valuesAlong(value: unknown, [key, ...rest]: Path): unknown[] | undefined {
  if (typeof value === 'symbol') return undefined;
  if (!isObject(value)) return key === undefined ? [value] : [];
  const origin = liveValue(value);
  if (origin === value || !isRecord(value)) return undefined;
  const held = key === undefined ? undefined : describeOwn(value, key);
  if (!held) return [origin];
  const inner = 'value' in held ? valuesAlong(held.value, rest) : undefined;
  return inner && [origin, ...inner];
}
