/** Where a value parts from the one that was wanted. */
import { partPath } from '../kinds/private-fields.js';
import { unwrapSpy } from '../record/doubles.js';
import { isArray, type Key } from '../runtime/builtins.js';
import { isMatcher, isObject } from '../runtime/objects.js';
import { masked } from '../runtime/secrets.js';
import { printable, truncate } from '../runtime/text.js';
import { eachSlot, MISSING, WHOLE } from './contents.js';
import { comparedContents, innermostDifference, mayMatch } from './equality.js';
import { itemPath, valueText, type Bounds } from './print.js';
import { comparedCount } from './rest.js';

export interface Difference {
  path: string;
  wanted: string;
  actual: string;
}

const MOST = 8;
const DEEPEST = 12;

/** The first few places where a call's arguments differ from those wanted. */
export function argumentDifferences(
  wanted: readonly unknown[],
  actual: readonly unknown[],
  label = (index: number): string => `argument ${index + 1}`,
): Difference[] {
  const found: Difference[] = [];
  const at = (args: readonly unknown[], i: number): unknown => (i in args ? args[i] : MISSING);
  for (let i = 0; i < comparedCount(wanted, actual); i++)
    collect(at(wanted, i), at(actual, i), label(i), 0, found);
  return found;
}

function collect(a: unknown, b: unknown, path: string, depth: number, found: Difference[]): void {
  if (found.length >= MOST) return;
  const isAbsent = a === MISSING || b === MISSING;
  if (isAbsent ? a === undefined || b === undefined : mayMatch(a, b)) return;
  const before = found.length;
  if (depth < DEEPEST) {
    eachPart(unwrapSpy(a), unwrapSpy(b), path, (x, y, at) => collect(x, y, at, depth + 1, found));
  }
  if (found.length > before) return;
  const [wanted, actual] = contrast(a, b);
  found.push({ path: printable(path), wanted, actual });
}

type Visit = (a: unknown, b: unknown, path: string) => void;

function eachPart(a: unknown, b: unknown, path: string, visit: Visit): void {
  const compared = isObject(a) && isObject(b) && !isMatcher(a) && comparedContents(a, b);
  if (!compared) return;
  const [{ kind }] = compared;
  // What has a short text of its own is best shown by that, as long as that tells them apart.
  if ((kind.text ?? kind.whole ?? kind.collection) && valueText(a) !== valueText(b)) return;
  eachSlot(...compared, (key, isItem, x, y) => {
    if (key === WHOLE) return firstOtherByte(x, y, path, visit);
    // An object as a key may equal another, and an array's items tell of its length.
    if (isItem ? isObject(key) : key === 'length' && isArray(a)) return;
    visit(x, y, isItem ? path + itemPath(a, key) : partPath(path, a, key as Key));
  });
}

/** How far two texts, or two runs of bytes, are the same. */
function commonLength(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return same;
}

function firstOtherByte(a: unknown, b: unknown, path: string, visit: Visit): void {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return visit(a, b, path);
  const i = commonLength(a, b);
  visit(a[i] ?? MISSING, b[i] ?? MISSING, `${path}, byte ${i}`);
}

const AT_LENGTH = { size: 100_000, depth: 20 };

/** From just before where they part. */
function fromParting(a: string, b: string): [string, string] {
  const same = commonLength(a, b);
  return same > 100 ? [`…${a.slice(same - 20)}`, `…${b.slice(same - 20)}`] : [a, b];
}

/** Two values as texts of about this size, which are not the same. */
export function contrast(a: unknown, b: unknown, size = 160): [string, string] {
  const texts = (x: unknown, y: unknown, bounds: Partial<Bounds>): [string, string] => [
    valueText(x, bounds),
    valueText(y, bounds),
  ];
  if (typeof a === 'string' && typeof b === 'string') {
    const [x, y] = fromParting(masked(a), masked(b));
    const shown = texts(x, y, { size });
    if (shown[0] !== shown[1]) return shown;
  }
  const [short, other] = texts(a, b, { size });
  if (short !== other) return [short, other];
  for (const [x, y] of [[a, b], innermostDifference(a, b)]) {
    const [long, otherLong] = texts(x, y, AT_LENGTH);
    if (long === otherLong) continue;
    const from = Math.max(0, commonLength(long, otherLong) - 20);
    const cut = (text: string): string =>
      `${from > 0 || x !== a ? '…' : ''}${truncate(text.slice(from), size)}`;
    return [cut(long), cut(otherLong)];
  }
  return [short, `${other} (another one)`];
}
