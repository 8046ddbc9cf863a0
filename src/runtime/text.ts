import type { Key } from './builtins.js';
import { lazy } from './lazy.js';
import { masked } from './secrets.js';

// eslint-disable-next-line no-control-regex -- Control and direction characters are the point.
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Writes line breaks and terminal escapes as visible text. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const code = char.charCodeAt(0).toString(16);
    return SHORT_ESCAPES[char] ?? (code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`);
  });
}

export function truncate(whole: string, limit: number): string {
  // Masked first, or the start of a secret would be left.
  const text = masked(whole);
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Leaves out the parts that are empty. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function keyText(key: Key): string {
  return printable(typeof key === 'symbol' ? key.toString() : `'${truncate(key, 100)}'`);
}

/** A sentence, with a space before it, that names the known key nearest to `key`. */
export function suggestKey(key: Key, known: readonly Key[]): string {
  const wanted = String(key).toLowerCase();
  let nearest: Key | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = typeof candidate === 'string' ? distance(wanted, candidate.toLowerCase()) : least;
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (nearest === undefined) return '';
  return least <= Math.max(2, wanted.length / 2)
    ? ` Did you mean ${keyText(nearest)}?`
    : ` The nearest is ${keyText(nearest)}.`;
}

const levenshtein = lazy('fastest-levenshtein');

/** How many edits make one text into the other. */
export function distance(a: string, b: string): number {
  return levenshtein().distance(a, b);
}

export function timesText(count: number): string {
  return count === 1 ? 'once' : plural(count, 'time');
}

/** A path as Vite and globs write it, also on Windows. */
export function slashed(path: string): string {
  return path.replaceAll('\\', '/');
}
