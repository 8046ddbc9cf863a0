import { valueText } from './print.js';
import { unwrapSpy } from '../record/doubles.js';
import type { Key } from '../runtime/builtins.js';
import { isMatcher, isObject } from '../runtime/objects.js';
import { memberPath } from '../runtime/member-path.js';
import { masked } from '../runtime/secrets.js';
import { printable } from '../runtime/text.js';
import { definedKeys, hasOnlyIdentity, matches, tagOf } from './equality.js';
import { attributesOf } from './web-objects.js';

/** One place where two values part. */
export interface Difference {
  path: string;
  wanted: string;
  actual: string;
}

const MOST = 8;
const DEEPEST = 12;
const ABSENT = Symbol('absent');

/** The first few places where a call's arguments differ from those wanted. */
export function argumentDifferences(
  wanted: readonly unknown[],
  actual: readonly unknown[],
  label = (index: number): string => `argument ${index + 1}`,
): Difference[] {
  const found: Difference[] = [];
  for (let i = 0; i < Math.max(wanted.length, actual.length); i++) {
    collect(member(wanted, i), member(actual, i), label(i), 0, found);
  }
  return found;
}

function member(owner: object, key: Key | number): unknown {
  return Object.hasOwn(owner, key) ? (owner as Record<Key | number, unknown>)[key] : ABSENT;
}

function collect(a: unknown, b: unknown, path: string, depth: number, found: Difference[]): void {
  if (found.length >= MOST) return;
  const absent = a === ABSENT || b === ABSENT;
  if (absent ? a === undefined || b === undefined : matches(a, b)) return;
  const [wanted, actual] = comparedParts(unwrapSpy(a), unwrapSpy(b));
  const before = found.length;
  if (depth < DEEPEST && opens(wanted) && opens(actual) && tagOf(wanted) === tagOf(actual)) {
    for (const key of new Set([...definedKeys(wanted), ...definedKeys(actual)])) {
      collect(member(wanted, key), member(actual, key), memberPath(path, key), depth + 1, found);
    }
  }
  if (found.length === before) found.push({ path: printable(path), ...sides(wanted, actual) });
}

function comparedParts(a: unknown, b: unknown): unknown[] {
  const alike =
    isObject(a) &&
    isObject(b) &&
    !hasOnlyIdentity(a) &&
    !hasOnlyIdentity(b) &&
    tagOf(a) === tagOf(b);
  const parts =
    alike && !('nodeType' in a) && !(a instanceof URL) ? [attributesOf(a), attributesOf(b)] : [];
  return parts[0] && parts[1] ? parts : [a, b];
}

function opens(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value !== null &&
    !isMatcher(value) &&
    !hasOnlyIdentity(value) &&
    (Array.isArray(value) || tagOf(value) === '[object Object]')
  );
}

function sides(wanted: unknown, actual: unknown): Omit<Difference, 'path'> {
  if (typeof wanted === 'string' && typeof actual === 'string') {
    const [a, b] = [masked(wanted), masked(actual)];
    let same = 0;
    while (same < a.length && a[same] === b[same]) same++;
    // Long strings are shown from just before where they part.
    if (same > 100) [wanted, actual] = [a, b].map((text) => `…${text.slice(same - 20)}`);
  }
  const text = (value: unknown): string => (value === ABSENT ? '(absent)' : valueText(value));
  const same = text(wanted) === text(actual);
  return { wanted: text(wanted), actual: text(actual) + (same ? ' (another one)' : '') };
}
