/**
 * Tells whether a member is read as part of a call. It works from tokens, since the source is often
 * TypeScript, of which there is no tree at run time. Whatever it cannot follow is not part of the call.
 */
import { acorn } from './parser.js';

const OPENERS = ['(', '[', '{', '${'];
const CLOSERS = [')', ']', '}'];

/** Each token as its punctuation, or else as `word` for a name or keyword. */
function* tokensOf(text: string): Generator<string> {
  try {
    for (const token of acorn().tokenizer(text, { ecmaVersion: 'latest' })) {
      const { label, keyword } = token.type;
      const written = text.slice(token.start, token.end);
      if (written === 'as' || written === 'satisfies' || keyword === 'function') yield written;
      else if (label === 'name' || keyword) yield 'word';
      else yield label === '!/~' ? written : label;
    }
  } catch {
    yield ';';
  }
}

/** `text` runs from the start of a call to a read: true for `Mega(cart.`, false for `run(() => cart.`. */
export function endsAmongArguments(text: string): boolean {
  let depth = 0;
  for (const token of tokensOf(text)) {
    if (['=>', '{', 'function', ';'].includes(token)) return false;
    if (token === '(') depth++;
    else if (token === ')' && --depth <= 0) return false;
  }
  return depth > 0;
}

/**
 * `text` runs from a read's key to a call that is chained on it: true for `add).not.`, as in
 * `expect(cart.add).not.toHaveBeenCalled()`; false for `add; expect(taken).`.
 */
export function chainsOn(text: string): boolean {
  let depth = 0;
  let previous = '.';
  /** Past the read's own argument, as in `expect(cart.add, 'why')`, until its list closes. */
  let inOtherArguments = false;
  for (const token of tokensOf(text)) {
    const isMember = previous === '.' || previous === '?.';
    previous = token;
    if (OPENERS.includes(token)) depth++;
    else if (depth > 0) depth -= CLOSERS.includes(token) ? 1 : 0;
    else if (token === ';' || token === '}') return false;
    else if (token === ')') inOtherArguments = false;
    else if (inOtherArguments || isMember) continue;
    else if ([',', 'as', 'satisfies'].includes(token)) inOtherArguments = true;
    else if (!['.', '?.', '!', ']'].includes(token)) return false;
  }
  return depth === 0 && !inOtherArguments;
}
