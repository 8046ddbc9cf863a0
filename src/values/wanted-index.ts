/**
 * Finds, among many wanted lists of arguments, the few that a call may match. It only rules out: the
 * caller still compares what it gives.
 *
 * A list is filed by the primitives in it. Their paths are its shape, and their values its key, so
 * `[1, { id: 'a' }, arg.any()]` has the paths `0` and `1.id`. A call is read once for each shape.
 */
import { describeOwn } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { liveValue } from './origin.js';
import type { Positions } from './positions.js';
import {
  hasUsersRules,
  isRecord,
  mayInherit,
  primitivesIn,
  type Holder,
  type Path,
} from './primitives.js';

interface Shape {
  readonly paths: readonly Path[];
  readonly all: Positions;
  readonly byKey: Map<string, Positions>;
}

const MOST_SHAPES = 16;
const UNKNOWN = Symbol('unknown');

/** The primitive at the path, `undefined` for none, or `UNKNOWN` where only a comparison can tell. */
function primitiveAt(value: unknown, path: Path, depth: number): unknown {
  if (typeof value === 'symbol') return UNKNOWN;
  if (!isObject(value)) return depth === path.length ? value : undefined;
  if (!isRecord(value)) return UNKNOWN;
  const key = path[depth];
  const held = key === undefined ? undefined : describeOwn(value, key);
  if (held ? !('value' in held) : key !== undefined && mayInherit(value, key)) return UNKNOWN;
  const found = held && primitiveAt(held.value, path, depth + 1);
  // A copy also equals the object that it came from, whatever that holds now.
  const live = liveValue(value);
  return live === value || Object.is(found, primitiveAt(live, path, depth)) ? found : UNKNOWN;
}

function keyOf(primitives: readonly unknown[]): string {
  return primitives.map(String).join('\0');
}

export class WantedIndex {
  size = 0;
  private readonly shapes = new Map<string, Shape>();
  private readonly readings: { holder: Holder; key: string; value: unknown }[] = [];

  /** Gives the two groups that the list joins: those with its key, and those with its shape. */
  add(args: readonly unknown[]): Positions[] {
    let found = primitivesIn(args);
    const nameOfShape = (): string => JSON.stringify(found.map(({ path }) => path));
    if (this.shapes.size >= MOST_SHAPES && !this.shapes.has(nameOfShape())) found = [];
    const name = nameOfShape();
    const paths = found.map(({ path }) => path);
    const shape: Shape = this.shapes.get(name) ?? { paths, all: [], byKey: new Map() };
    const key = keyOf(found.map(({ value }) => value));
    for (const { path, holders } of found) {
      holders.forEach((holder, i) => {
        const key = path[i + 1] as string;
        this.readings.push({ holder, key, value: holder[key] });
      });
    }
    const alike = shape.byKey.get(key) ?? [];
    this.shapes.set(name, shape);
    shape.byKey.set(key, alike);
    alike.push(this.size);
    shape.all.push(this.size++);
    return [alike, shape.all];
  }

  /** Groups that hold every list that the call matches. No list is in two of them. */
  groupsFor(args: readonly unknown[]): Positions[] {
    const isBlind = hasUsersRules();
    return [...this.shapes.values()].map(({ paths, all, byKey }) => {
      if (isBlind) return all;
      const found = paths.map((path) => primitiveAt(args[Number(path[0])], path, 1));
      return found.includes(UNKNOWN) ? all : (byKey.get(keyOf(found)) ?? []);
    });
  }

  /** Whether an object in a list has changed since it was filed, so that a new index is needed. */
  get isStale(): boolean {
    for (const { holder, key, value } of this.readings)
      if (holder[key] !== value && !Object.is(holder[key], value)) return true;
    return false;
  }
}
