/** `configure({ kinds })`: classes that users teach megaspy. */
import type { Kind, Part } from '../kinds/kind.js';
import { KindError } from '../runtime/errors.js';
import { isKey, isObject, nameOf, toKey } from '../runtime/objects.js';
import { unrecorded } from '../runtime/quiet.js';
import { valueText } from '../values/print.js';
import { checkOptions, checkValue, FUNCTION, type Rule } from './options.js';

/**
 * An entry of the `kinds` option, which describes the objects of one of your classes.
 *
 * @example
 * const byHost: ValueKind<URL> = { is: (it) => it instanceof URL, text: (url) => url.host };
 * configure({ kinds: [byHost] });
 * const open = mock.fn();
 * open(new URL('https://shop.example/tea'));
 * expect(Mega(open).calledWith(new URL('https://shop.example'))).toBe(true);
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `is` has made sure of the type.
export interface ValueKind<T = any> {
  /**
   * Says whether an object is of this kind. It is asked about every object, so keep it quick. A
   * kind needs it, and at least one other field.
   *
   * @example
   * class Session {}
   * configure({ kinds: [{ is: (it) => it instanceof Session, text: () => 'a session' }] });
   * const open = mock.fn();
   * open(new Session());
   * expect(trace(open).format()).toContain('a session');
   */
  is(value: object): boolean;
  /**
   * Gives the content of an object as `[key, value]` pairs. Only these are copied, compared,
   * printed and watched for changes.
   *
   * @example
   * const parts = (url: URL) => [['host', url.host]] as const;
   * configure({ kinds: [{ is: (it) => it instanceof URL, parts }] });
   * const open = mock.fn();
   * open(new URL('https://shop.example/tea'));
   * expect(Mega(open).calledWith(new URL('https://shop.example/cake'))).toBe(true);
   */
  parts?(value: T): Iterable<readonly [PropertyKey, unknown]>;
  /**
   * Gives the text with which an object is printed. If the kind has no `kind.parts`, objects are
   * also compared by this text.
   *
   * @example
   * class Price {
   *   cents = 450;
   * }
   * configure({ kinds: [{ is: (it) => it instanceof Price, text: (it) => `${it.cents} cents` }] });
   * const charge = mock.fn();
   * charge(new Price());
   * expect(trace(charge).format()).toContain('450 cents');
   */
  text?(value: T): string;
  /**
   * With `'identity'`, an object equals only itself, and a call keeps no copy of it. The default is
   * `'content'`.
   *
   * @example
   * class Socket {}
   * configure({ kinds: [{ is: (it) => it instanceof Socket, holds: 'identity' }] });
   * const close = mock.fn();
   * close(new Socket());
   * expect(Mega(close).calledWith(new Socket())).toBe(false);
   */
  holds?: 'content' | 'identity';
  /**
   * With `'never'`, a spy with the `deep` option hands out the object itself, not a Proxy of it.
   * The default is `'proxy'`.
   *
   * @example
   * class Socket {}
   * configure({ kinds: [{ is: (it) => it instanceof Socket, wraps: 'never' }] });
   * const socket = new Socket();
   * expect(spy({ socket }, { deep: true }).socket === socket).toBe(true);
   */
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
