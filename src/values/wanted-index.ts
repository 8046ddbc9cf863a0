/**
 * Finds, among many wanted lists of arguments, the few that a call may match. It only rules out: the
 * caller still compares what it gives.
 *
 * A list is filed by the primitives in it. Their paths are its shape, so `[1, { id: 'a' }, arg.any()]` has
 * the paths `0` and `1.id`. A call is read once for each shape.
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
  type Part,
  type Path,
  type Reading,
} from './primitives.js';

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
  return JSON.stringify(primitives.map(String));
}

/** Lists whose primitives all read alike. */
interface Group {
  readonly positions: Positions;
  readonly lists: [Part[], ...Part[][]];
}

/**
 * The lists of one shape. What lies inside an object may change, and has to be read again at each call.
 * So such a path is in the key only once it is needed to tell two lists apart.
 */
class Shape {
  readonly all: Positions = [];
  /** Of the paths in the key, in every list. */
  readonly readings: Reading[] = [];
  /** Indexes of the paths in the key. */
  private readonly keyed: number[];
  private groups = new Map<string, Group>();

  constructor(private readonly paths: readonly Path[]) {
    this.keyed = [...paths.keys()].filter((i) => paths[i]?.length === 1);
  }

  add(parts: Part[], position: number): Positions {
    const twin = this.groups.get(this.keyOfList(parts))?.lists[0] ?? parts;
    const differing = parts.findIndex(({ value }, i) => String(value) !== String(twin[i]?.value));
    if (differing >= 0) this.addToKey(differing);
    const key = this.keyOfList(parts);
    const group = this.groups.get(key);
    group?.lists.push(parts);
    const positions = group?.positions ?? [];
    if (!group) this.groups.set(key, { positions, lists: [parts] });
    for (const i of this.keyed) this.watch(parts[i]);
    positions.push(position);
    this.all.push(position);
    return positions;
  }

  groupFor(args: readonly unknown[]): Positions {
    const found = this.keyed.map((i) => {
      const path = this.paths[i] as Path;
      return primitiveAt(args[Number(path[0])], path, 1);
    });
    return found.includes(UNKNOWN) ? this.all : (this.groups.get(keyOf(found))?.positions ?? []);
  }

  private keyOfList(parts: Part[]): string {
    return keyOf(this.keyed.map((i) => parts[i]?.value));
  }

  private addToKey(index: number): void {
    this.keyed.push(index);
    const groups = [...this.groups.values()];
    this.groups = new Map(groups.map((group) => [this.keyOfList(group.lists[0]), group]));
    for (const parts of groups.flatMap(({ lists }) => lists)) this.watch(parts[index]);
  }

  private watch(part: Part | undefined): void {
    this.readings.push(...(part?.readings ?? []));
  }
}

export class WantedIndex {
  size = 0;
  private readonly shapes = new Map<string, Shape>();

  /** Gives the two groups that the list joins: those with its primitives, and those with its shape. */
  add(args: readonly unknown[]): Positions[] {
    let found = primitivesIn(args);
    const nameOfShape = (): string => JSON.stringify(found.map(({ path }) => path));
    if (this.shapes.size >= MOST_SHAPES && !this.shapes.has(nameOfShape())) found = [];
    const name = nameOfShape();
    const shape = this.shapes.get(name) ?? new Shape(found.map(({ path }) => path));
    this.shapes.set(name, shape);
    return [shape.add(found, this.size++), shape.all];
  }

  /** Groups that hold every list that the call matches. No list is in two of them. */
  groupsFor(args: readonly unknown[]): Positions[] {
    const isBlind = hasUsersRules();
    return [...this.shapes.values()].map((shape) => (isBlind ? shape.all : shape.groupFor(args)));
  }

  /** Whether an object in a list has changed since it was filed, so that a new index is needed. */
  get isStale(): boolean {
    for (const { readings } of this.shapes.values()) {
      for (const { holder, key, value } of readings)
        if (holder[key] !== value && !Object.is(holder[key], value)) return true;
    }
    return false;
  }
}
