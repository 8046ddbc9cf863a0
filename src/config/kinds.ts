/** `configure({ kinds })`: classes that users teach megaspy. */
import type { Kind, Part } from '../kinds/kind.js';
import { KindError } from '../runtime/errors.js';
import { isKey, isObject, nameOf, toKey } from '../runtime/objects.js';
import { unrecorded } from '../runtime/quiet.js';
import { valueText } from '../values/print.js';
import { checkOptions, checkValue, FUNCTION, type Rule } from './options.js';

/**
 * Says what is inside the objects of a class. It needs `parts`, `text` or both.
 *
 * @example
 * configure({ kinds: [{ is: (it) => it instanceof Money, parts: (it) => [['cents', it.cents()]] }] });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `is` has made sure of the type.
export interface ValueKind<T = any> {
  /** Whether an object is of this kind. It is asked of every object that megaspy meets. */
  is(value: object): boolean;
  /** What is in it, as `[key, value]` pairs. These are copied, compared, shown and seen to change. */
  parts?(value: T): Iterable<readonly [PropertyKey, unknown]>;
  /** How it prints. With no `parts`, this text is also what is compared. */
  text?(value: T): string;
  /** With `'identity'`, it equals only itself, and a call keeps no copy of it. Default `'content'`. */
  holds?: 'content' | 'identity';
  /** With `'never'`, a deep spy hands it out as it is. Default `'proxy'`. */
  wraps?: 'proxy' | 'never';
}

function oneOf(...words: string[]): Rule {
  const wanted = words.map((word) => `'${word}'`).join(' or ');
  return { wanted, type: 'string', allows: (word: string) => words.includes(word) };
}

const RULES = {
  is: FUNCTION,
  parts: FUNCTION,
  text: FUNCTION,
  holds: oneOf('content', 'identity'),
  wraps: oneOf('proxy', 'never'),
};

export const KIND_LIST: Rule = {
  wanted: 'an array such as [{ is, parts }]',
  type: 'any',
  allows: Array.isArray,
};

function pairsOf(given: unknown): Part[] {
  const isIterable = isObject(given) && Symbol.iterator in given;
  const pairs = isIterable ? [...(given as Iterable<unknown>)] : [undefined];
  return pairs.map((pair): Part => {
    if (Array.isArray(pair) && pair.length === 2 && isKey(pair[0]))
      return [toKey(pair[0]), pair[1]];
    throw new Error(
      `it gave ${valueText(given)}, and must give [key, value] pairs, as Object.entries() does`,
    );
  });
}

function checkedText(given: unknown): string {
  if (typeof given === 'string') return given;
  throw new Error(`it gave ${valueText(given)}, and must give a string`);
}

/** Throws for an entry that cannot be followed. */
export function kindFrom(entry: ValueKind, index: number): Kind {
  const name = `kinds[${index}] of configure()`;
  const { is, parts, text, holds, wraps } = checkOptions(name, entry ?? null, RULES);
  checkValue(`The option 'is' of ${name}`, is, FUNCTION);
  if (!parts && !text && !holds && !wraps)
    throw new TypeError(`${name} needs parts or text, to say what is in its objects.`);

  const guarded = <R>(method: 'is' | 'parts' | 'text', check: (given: unknown) => R) => {
    return (value: object): R => {
      try {
        return check(unrecorded(() => entry[method]?.(value)));
      } catch (cause) {
        const why = cause instanceof Error ? cause.message : String(cause);
        throw new KindError(`${method}() in ${name} failed for a ${nameOf(value)}: ${why}.`, {
          cause,
        });
      }
    };
  };
  const textOf = guarded('text', checkedText);
  const hasContent = (parts ?? text) ? 'value' : 'state';
  return {
    name,
    holds: holds === 'identity' ? 'identity' : hasContent,
    wraps,
    is: guarded('is', Boolean),
    parts: parts && guarded('parts', pairsOf),
    whole: parts ? undefined : text && textOf,
    text: parts && text && ((value, { name, print }) => `${name}(${print(textOf(value))})`),
  };
}
