/**
 * Finds, among many wanted lists of arguments, the few that a call may match. It only rules out: the
 * caller still compares what it gives.
 *
 * A list is filed by the primitives in it. Their paths are its shape, and their values its key, so
 * `[1, { id: 'a' }, arg.any()]` has the paths `0` and `1.id`. A call is read once for each shape.
 */
import { array, instance, plain } from '../kinds/containers.js';
import { unwrapSpy } from '../record/doubles.js';
import { describeOwn, isProxy } from '../runtime/builtins.js';
import { isMatcher, isObject } from '../runtime/objects.js';
import { runner } from '../runtime/runner.js';
import { shared } from '../runtime/state.js';
import { liveValue } from './origin.js';
import { isPrivateKey } from './look-alike.js';
import type { Positions } from './positions.js';
import { kindOf } from './table.js';

type Path = readonly string[];
type Holder = Record<string, unknown>;

interface Shape {
  readonly paths: readonly Path[];
  readonly all: Positions;
  readonly byKey: Map<string, Positions>;
}

/** The most properties that are looked at in one list, nearest first. */
const MOST_READ = 32;
const MOST_SHAPES = 16;
const UNKNOWN = Symbol('unknown');
const COMPARED_BY_KEYS = new Set([plain.name, array.name, instance.name]);

/** Whether it equals only itself, its copies, and what has equal values under the same keys. */
function isRecord(value: unknown): value is Holder {
  if (typeof value !== 'object' || value === null || isProxy(value)) return false;
  return (
    COMPARED_BY_KEYS.has(kindOf(value).name) && !isMatcher(value) && unwrapSpy(value) === value
  );
}

/** `undefined` counts as absent, and a symbol may stand for a part that could not be read. */
function isTelling(value: unknown): boolean {
  return !isObject(value) && value !== undefined && typeof value !== 'symbol';
}

/** The primitive at the path, `undefined` for none, or `UNKNOWN` where only a comparison can tell. */
function primitiveAt(value: unknown, path: Path, depth: number): unknown {
  if (typeof value === 'symbol') return UNKNOWN;
  if (!isObject(value)) return depth === path.length ? value : undefined;
  if (!isRecord(value)) return UNKNOWN;
  const key = path[depth];
  const held = key === undefined ? undefined : describeOwn(value, key);
  if (held && !('value' in held)) return UNKNOWN;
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
    const found = this.primitivesIn(args);
    let name = JSON.stringify([...found.keys()]);
    if (!this.shapes.has(name) && this.shapes.size >= MOST_SHAPES) {
      found.clear();
      name = '[]';
    }
    const shape: Shape = this.shapes.get(name) ?? {
      paths: [...found.keys()],
      all: [],
      byKey: new Map(),
    };
    const key = keyOf([...found.values()]);
    const alike = shape.byKey.get(key) ?? [];
    this.shapes.set(name, shape);
    shape.byKey.set(key, alike);
    alike.push(this.size);
    shape.all.push(this.size++);
    return [alike, shape.all];
  }

  /** Groups that hold every list that the call matches. No list is in two of them. */
  groupsFor(args: readonly unknown[]): Positions[] {
    // The user's own rules may make any two values equal.
    const isBlind = runner.equalityTesters().length > 0 || shared.usersKinds.length > 0;
    return [...this.shapes.values()].map(({ paths, all, byKey }) => {
      if (isBlind) return all;
      const found = paths.map((path) => primitiveAt(args[Number(path[0])], path, 1));
      return found.includes(UNKNOWN) ? all : (byKey.get(keyOf(found)) ?? []);
    });
  }

  /** Whether an object in a list has changed since it was filed, so that a new index is needed. */
  get isStale(): boolean {
    return this.readings.some(({ holder, key, value }) => !Object.is(holder[key], value));
  }

  private primitivesIn(args: readonly unknown[]): Map<Path, unknown> {
    const found = new Map<Path, unknown>();
    const met = Array.from(args, (value, i): [Path, unknown] => [[`${i}`], value]);
    for (const [path, holder] of met) {
      if (isTelling(holder)) found.set(path, holder);
      if (met.length >= MOST_READ || !isRecord(holder) || liveValue(holder) !== holder) continue;
      for (const key of Object.keys(holder).slice(0, MOST_READ - met.length)) {
        const value: unknown = describeOwn(holder, key)?.value;
        if (value === undefined || isPrivateKey(key)) continue;
        this.readings.push({ holder, key, value });
        met.push([[...path, key], value]);
      }
    }
    return found;
  }
}
