/** Compares a copy with the live objects. Data that was replaced by equal data is no difference. */
import { unreadable } from '../kinds/doubles.js';
import { partPath } from '../kinds/private-fields.js';
import { unwrapSpy } from '../record/doubles.js';
import { getPrototypeOf, isArray, type Key } from '../runtime/builtins.js';
import { isKey, isObject, toKey } from '../runtime/objects.js';
import { contentsOf, eachSlot, isSame, MISSING, valueAt, WHOLE } from '../values/contents.js';
import type { Contents, Slot } from '../values/contents.js';
import { itemPath } from '../values/print.js';
import { kindOf } from '../values/table.js';
import { INHERITED, stateOf, type StateCopy } from './state-copy.js';

/** An object to compare, with the text that starts its paths. */
export interface Root {
  readonly object: object;
  readonly path: string;
  /** Takes the place of the path to one of its keys. */
  nameOf?(key: unknown): string | undefined;
}

/** One slot on the way from a root to a difference. */
export interface Step extends Slot {
  readonly root: Root;
  readonly parent: Step | undefined;
  /** The live object that has the slot. */
  readonly holder: object;
  /** The step leads into a set's item or a map's key, which has this position. */
  readonly position?: number;
  readonly before: unknown;
  readonly after: unknown;
}

/** As `eachSlot`, and the prototype too. */
export function eachChangeable(
  before: Contents,
  after: Contents,
  visit: Parameters<typeof eachSlot>[2],
): void {
  eachSlot(before, after, visit);
  if (before.prototype !== after.prototype && !after.kind.standsFor)
    visit('__proto__', false, before.prototype, after.prototype);
}

/** Nearest to the roots first. With `only`, just what lies under that key of the root. */
export function differences(
  copy: StateCopy,
  roots: readonly Root[],
  limit: number,
  only?: { key: unknown },
): Step[] {
  const found: Step[] = [];
  const queue: { old: Contents; holder: object; root: Root; parent?: Step }[] = [];
  /** For each copied object, the live ones that it has been compared with. */
  const partners = new Map<Contents, Set<object>>();
  const compare = (old: Contents, holder: object, root: Root, parent?: Step): void => {
    const met = partners.get(old) ?? new Set<object>();
    if (met.has(holder)) return;
    // The key that is asked about may lead back to the root, and so to its other keys.
    if (parent ?? !only) partners.set(old, met.add(holder));
    queue.push({ old, holder, root, parent });
  };
  const copied = (value: unknown): Contents | undefined => copy.contents.get(value as object);
  for (const root of roots) {
    const old = copied(root.object);
    if (old) compare(old, root.object, root);
  }

  for (const { old, holder, root, parent } of queue) {
    const now = stateOf(holder, Math.max(limit, old.size));
    if (!now || (old.kind.name === unreadable.name) !== (now.kind.name === unreadable.name)) {
      const before = parent?.before ?? holder;
      found.push({ root, parent, holder, key: WHOLE, isItem: false, before, after: holder });
      continue;
    }
    const isTop = !parent || (parent.key === INHERITED && !parent.parent);
    const first = found.length;
    let position = -1;
    eachChangeable(old, now, (key, isItem, before, after) => {
      if (key === INHERITED && before !== after) return;
      if (only && isTop && key !== INHERITED && !isWanted(only.key, key, isItem)) return;
      const step = { root, parent, holder, key, isItem, before, after };
      if (isItem) position++;
      const inKey = isItem && after !== MISSING && copied(key);
      if (inKey)
        compare(inKey, key as object, root, { ...step, position, before: key, after: key });
      const inValue = key !== '__proto__' && copied(before);
      if (inValue && (before === after || isAlike(inValue, after) || goesOnFrom(before, after)))
        compare(inValue, after as object, root, step);
      else if (!isSame(key, before, after)) found.push(step);
    });
    dropExplainedLength(found, first);
  }
  return found;
}

function isWanted(wanted: unknown, key: unknown, isItem: boolean): boolean {
  return Object.is(unwrapSpy(wanted), key) || (!isItem && isKey(wanted) && toKey(wanted) === key);
}

/** Two instances of a class may differ in what cannot be seen, so only data is compared by its contents. */
function isAlike({ kind, prototype, items, whole }: Contents, after: unknown): boolean {
  const isData = kind.holds === 'literal' || kind.holds === 'value';
  if (!isData || !isObject(after) || kindOf(after).name !== kind.name) return false;
  // One that is all one text is told as a whole, so that both sides are the user's own objects.
  if (kind.whole && !kind.make) return isSame(WHOLE, whole, kind.whole(after));
  const isOrdered = items !== undefined && kind.collection?.isOrdered === true;
  if (isOrdered && isReordered(items, contentsOf(after).items)) return false;
  return getPrototypeOf(after) === prototype;
}

/** Whether the keys that both have are in another order, which no one slot shows. */
function isReordered(before: Contents['items'], after: Contents['items']): boolean {
  const [was, is] = [[...(before?.keys() ?? [])], [...(after?.keys() ?? [])]];
  const kept = is.filter((key) => before?.has(key));
  return was.filter((key) => after?.has(key)).some((key, i) => !Object.is(key, kept[i]));
}

function goesOnFrom(before: unknown, after: unknown): boolean {
  return isObject(after) && kindOf(after).standsFor?.(after) === before;
}

/** An array's length is worth telling only where no item at its end says the same. */
function dropExplainedLength(found: Step[], first: number): void {
  const own = found.slice(first);
  const length = own.find((step) => step.key === 'length' && isArray(step.holder));
  if (!length) return;
  const last = `${Math.max(length.before as number, length.after as number) - 1}`;
  if (own.some((step) => step.key === last)) found.splice(first + own.indexOf(length), 1);
}

/** From the root to this one. */
export function stepsTo(last: Step): Step[] {
  const steps: Step[] = [];
  for (let step: Step | undefined = last; step; step = step.parent) steps.push(step);
  return steps.reverse();
}

/** What a copy has at the place that a step leads to. */
export function valueIn(copy: StateCopy, last: Step): unknown {
  return stepsTo(last).reduce<unknown>((holder, step) => {
    const contents = copy.contents.get(holder as object);
    if (!contents) return MISSING;
    if (step.key === WHOLE && step.after === step.holder) return holder;
    return step.position === undefined ? valueAt(contents, step) : step.key;
  }, last.root.object);
}

export function pathOf(last: Step): string {
  return stepsTo(last).reduce((path, { holder, key, isItem, position, parent }) => {
    const name = parent ? undefined : last.root.nameOf?.(key);
    if (name !== undefined) return name;
    if (isItem) return path + itemPath(holder, key, position);
    return key === WHOLE || key === INHERITED ? path : partPath(path, holder, key as Key);
  }, last.root.path);
}
