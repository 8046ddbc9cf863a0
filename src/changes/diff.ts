/** Compares a copy with the live objects. Data that was replaced by equal data is no difference. */
import { valueText } from '../values/print.js';
import { unwrapSpy } from '../record/doubles.js';
import {
  getPrototypeOf,
  isAnyArrayBuffer,
  isArray,
  isDate,
  isMap,
  isProxy,
  isSet,
  type Key,
} from '../runtime/builtins.js';
import { isDirectInstance, isKey, isObject, isPlainObject, toKey } from '../runtime/objects.js';
import { memberPath } from '../runtime/member-path.js';
import {
  contentsOf,
  eachSlot,
  hasContents,
  INHERITED,
  isSame,
  MISSING,
  UNREADABLE,
  valueAt,
  WHOLE,
  type Slot,
} from '../values/contents.js';
import { isWebData } from '../values/foreign-state.js';
import type { StateCopy } from './state-copy.js';

/** An object to compare, with the text that starts its paths. */
export interface Root {
  readonly object: object;
  readonly path: string;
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

interface Pair {
  was: object;
  is: object;
  root: Root;
  step: Step | undefined;
}

/** Nearest to the roots first. With `only`, just what lies under that key of the root. */
export function differences(
  copy: StateCopy,
  roots: readonly Root[],
  limit: number,
  only?: { key: unknown },
): Step[] {
  const found: Step[] = [];
  const queue = roots.map((root): Pair => ({
    was: root.object,
    is: root.object,
    root,
    step: undefined,
  }));
  const met = new Set<object>(only ? [] : roots.map(({ object }) => object));
  const partners = new Map<object, Set<object>>();
  const isNew = (was: object, is: object): boolean => {
    const seen = was === is ? met : (partners.get(was) ?? partners.set(was, new Set()).get(was)!);
    return !seen.has(is) && Boolean(seen.add(is));
  };

  for (const { was, is: holder, root, step: parent } of queue) {
    const old = copy.contents.get(was)!;
    const now = contentsOf(holder, Math.max(limit, old.size));
    if (!now || (old.values[0] === UNREADABLE) !== (now.values[0] === UNREADABLE)) {
      found.push({ root, parent, holder, key: WHOLE, isItem: false, before: was, after: holder });
      continue;
    }
    const first = found.length;
    let position = -1;
    eachSlot(old, now, (key, isItem, before, after) => {
      if (key === INHERITED && before !== after) return;
      const isTop = !parent || (parent.key === INHERITED && !parent.parent);
      if (only && isTop && key !== INHERITED && !isWanted(only.key, key, isItem)) return;
      if (isItem) position++;
      if (
        isItem &&
        isObject(key) &&
        after !== MISSING &&
        copy.contents.has(key) &&
        isNew(key, key)
      ) {
        queue.push({
          was: key,
          is: key,
          root,
          step: { root, parent, holder, key, isItem, position, before: key, after: key },
        });
      }
      const opens =
        isObject(before) &&
        key !== '__proto__' &&
        copy.contents.has(before) &&
        (before === after || isAlike(before, after));
      if (opens ? !isNew(before, after as object) : isSame(key, before, after)) return;
      const step = { root, parent, holder, key, isItem, before, after };
      if (opens) queue.push({ was: before, is: after as object, root, step });
      else found.push(step);
    });
    dropExplainedLength(found, first);
  }
  return found;
}

function isWanted(wanted: unknown, key: unknown, isItem: boolean): boolean {
  return Object.is(unwrapSpy(wanted), key) || (!isItem && isKey(wanted) && toKey(wanted) === key);
}

/** Two instances of a class may differ in what cannot be seen, so only data is compared by its contents. */
function isAlike(before: object, after: unknown): boolean {
  if (!hasContents(after) || isProxy(before) || isProxy(after)) return false;
  if (getPrototypeOf(before) !== getPrototypeOf(after) || isArray(before) !== isArray(after))
    return false;
  if (isPlainObject(after) || isDate(after) || ArrayBuffer.isView(after) || isAnyArrayBuffer(after))
    return true;
  const isCollection = isArray(after) || isMap(after) || isSet(after);
  return isCollection ? isDirectInstance(after) : isWebData(after);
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

/** How an item of a collection is written after the collection's path. */
export function itemPath(collection: object, key: unknown, position?: number): string {
  if (position !== undefined) return `.${isSet(collection) ? 'values' : 'keys'}()[${position}]`;
  return `.${isSet(collection) ? 'has' : 'get'}(${valueText(key, { size: 40 })})`;
}

export function pathOf(last: Step): string {
  return stepsTo(last).reduce((path, { holder, key, isItem, position }) => {
    if (isItem) return path + itemPath(holder, key, position);
    return key === WHOLE || key === INHERITED ? path : memberPath(path, key as Key);
  }, last.root.path);
}
