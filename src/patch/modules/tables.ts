/** Finds a value in the plain objects, arrays, maps, instances and static fields that module-level names reach. */
import { doubles } from '../../record/doubles.js';
import {
  describeOwn,
  getPrototypeOf,
  hasOwn,
  isArray,
  isMap,
  isProxy,
  isSet,
  mapForEach,
  setForEach,
  uncurry,
} from '../../runtime/builtins.js';
import { isObject, isPlainObject } from '../../runtime/objects.js';

export interface Cell {
  table: object;
  key: unknown;
}

/**
 * A heavy table is read once, and again only when its size changes. One with few entries of its own
 * is more likely the program's live state than data, so it takes far more to count as heavy.
 */
function isHeavy(entries: number, steps: number): boolean {
  return steps > (entries >= 100 ? 20_000 : 500_000);
}

/** Deeper tables are put off rather than recursed into, so that a long chain cannot fill the stack. */
const DEEPEST = 100;

/** The cells of a heavy table that hold something patchable, and the tables to search besides. */
interface Index {
  cells: (Cell & { value: object })[];
  others: object[];
  size: number;
}

const indexes = new WeakMap<object, Index>();
const getterOf = uncurry(
  (Object.prototype as { __lookupGetter__(this: object, key: PropertyKey): unknown })
    .__lookupGetter__,
);

/** An instance counts where its class is one of the user's: a package's may lead anywhere. */
function isTable(value: object, named: Set<object>): boolean {
  if (isProxy(value) || doubles.has(value)) return false;
  // A runner's mock keeps its record in its own properties.
  if (typeof value === 'function') return !hasOwn(value, '_isMockFunction');
  if (isArray(value) || isPlainObject(value) || isMap(value) || isSet(value)) return true;
  const prototype = getPrototypeOf(value);
  const type: unknown =
    prototype && !isProxy(prototype) && describeOwn(prototype, 'constructor')?.value;
  return named.has(type as object) && !ArrayBuffer.isView(value);
}

/** An object's keys cannot be counted cheaply. */
function sizeOf(table: object): number {
  if (isArray(table)) return table.length;
  return isMap(table) || isSet(table) ? table.size : 0;
}

export function readCell({ table, key }: Cell): unknown {
  if (isSet(table)) return table.has(key) ? key : undefined;
  return isMap(table) ? table.get(key) : describeOwn(table, key as PropertyKey)?.value;
}

/** `named` has the values of all module-level names: with functions, what can be patched by reference. */
export class TableSearch {
  private readonly found: Cell[] = [];
  private readonly seen = new Set<object>();
  private readonly queue: object[] = [];
  /** What has been met since the root; a heavy table takes its own part off the end. */
  private readonly met: Omit<Index, 'size'> = { cells: [], others: [] };

  constructor(
    private readonly thing: object,
    private readonly named: Set<object>,
    private readonly isIt: (value: unknown) => boolean,
  ) {}

  run(): Cell[] {
    for (const root of this.named) this.queue.push(root);
    for (const table of this.queue) {
      if (table !== this.thing && !this.seen.has(table) && isTable(table, this.named))
        this.walk(table, 0);
      this.met.cells.length = this.met.others.length = 0;
    }
    return this.found;
  }

  /** Returns the steps taken that a later search would have to take again. */
  private walk(table: object, depth: number): number {
    const index = indexes.get(table);
    if (index?.size === sizeOf(table)) return this.lookUp(table, index);
    const { met } = this;
    const [cellsBefore, othersBefore] = [met.cells.length, met.others.length];
    let steps = 0;
    let entries = 0;
    // Most rows of a large table hold no objects, and need no place in `seen`.
    let marked = false;
    const visit = (value: unknown, key: unknown): void => {
      entries++;
      if (!isObject(value)) return;
      if (!marked) this.seen.add(table);
      marked = true;
      steps += this.meet(value, table, key, depth);
    };

    if (isMap(table)) {
      mapForEach(table, visit);
    } else if (isSet(table)) {
      setForEach(table, visit);
    } else if (isArray(table) && table.length < 2 ** 24) {
      for (let i = 0; i < table.length; i++) visit(getterOf(table, i) ? undefined : table[i], i);
    } else {
      for (const key of Object.keys(table)) visit(describeOwn(table, key)?.value, key);
      for (const key of Object.getOwnPropertySymbols(table))
        visit(describeOwn(table, key)?.value, key);
    }
    steps += entries;
    if (!isHeavy(entries, steps)) return steps;

    indexes.set(table, {
      cells: met.cells.splice(cellsBefore),
      others: [...new Set(met.others.splice(othersBefore))],
      size: sizeOf(table),
    });
    this.seen.add(table);
    met.others.push(table);
    return 1;
  }

  private meet(value: object, table: object, key: unknown, depth: number): number {
    const { met } = this;
    const isNamed = this.named.has(value);
    if (isNamed || value === this.thing || typeof value === 'function')
      met.cells.push({ table, key, value });
    if (this.isIt(value)) this.found.push({ table, key });
    if (!isTable(value, this.named)) return 0;
    if (!isNamed && value !== this.thing && depth < DEEPEST && !this.seen.has(value)) {
      return this.walk(value, depth + 1);
    }
    met.others.push(value);
    this.queue.push(value);
    return 0;
  }

  private lookUp(table: object, index: Index): number {
    this.seen.add(table);
    this.met.others.push(table);
    for (const cell of index.cells)
      if (this.isIt(cell.value) && this.isIt(readCell(cell))) this.found.push(cell);
    for (const other of index.others) this.queue.push(other);
    return 1;
  }
}
