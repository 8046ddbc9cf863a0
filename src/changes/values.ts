/** Turns what a copy holds back into values that users can compare and print. */
import { valueText } from '../values/print.js';
import { Snapshot } from '../values/copy.js';
import {
  create,
  defineProperty,
  getPrototypeOf,
  isArray,
  isDataView,
  isDate,
  isMap,
  isProxy,
  isSet,
  isTypedArray,
  plainProperty,
  setPrototypeOf,
} from '../runtime/builtins.js';
import { isObject, isPlainObject } from '../runtime/objects.js';
import { INHERITED, isGetterMark, MISSING, WHOLE, type Contents } from '../values/contents.js';
import type { Step } from './diff.js';
import type { StateCopy } from './state-copy.js';

export interface Sides {
  before: unknown;
  after: unknown;
}

/** Stands for an accessor, whose value is not known. */
const ACCESSOR = Object.freeze({ toString: () => '[Getter]' });

export class Rebuilder {
  private readonly made = new Map<object, object>();
  private readonly unfilled: [object, Contents][] = [];

  constructor(private readonly copy: StateCopy) {}

  /** An absent side is `MISSING`; a set's item is there or not. */
  sidesOf({ key, isItem, holder, before, after }: Step): Sides {
    if (isItem && isSet(holder)) return { before: before === true, after: after === true };
    if (key === WHOLE && after !== holder)
      return { before: fromWhole(holder, before), after: fromWhole(holder, after) };
    return {
      before: this.value(before),
      after: isGetterMark(after) ? ACCESSOR : new Snapshot().copy(after),
    };
  }

  private value(held: unknown): unknown {
    const value = this.shell(held);
    for (let next; (next = this.unfilled.pop());) this.fill(...next);
    return value;
  }

  private shell(held: unknown): unknown {
    if (isGetterMark(held)) return ACCESSOR;
    const contents = isObject(held) && !isProxy(held) && this.copy.contents.get(held);
    if (!contents) return held;
    if (contents.keys[0] === WHOLE) return fromWhole(held, contents.values[0]);
    const known = this.made.get(held);
    const empty = known ? undefined : emptyLike(held, contents);
    if (!empty) return known ?? held;
    this.made.set(held, empty);
    this.unfilled.push([empty, contents]);
    return empty;
  }

  private fill(shell: object, { keys, values, items }: Contents): void {
    keys.forEach((key, i) => {
      if (key === 'length' && isArray(shell)) shell.length = values[i] as number;
      else if (values[i] !== MISSING && key !== INHERITED)
        defineProperty(shell, key, plainProperty(this.shell(values[i])));
    });
    items?.forEach((value, key) => {
      if (isMap(shell)) shell.set(this.shell(key), this.shell(value));
      else (shell as Set<unknown>).add(this.shell(key));
    });
  }
}

/** Gives nothing for an instance of a class, which is shown as it is now. */
function emptyLike(held: object, { prototype }: Contents): object | undefined {
  if (isArray(held)) return [];
  if (isMap(held)) return new Map();
  if (isSet(held)) return new Set();
  return isPlainObject(held) ? (create(prototype) as object) : undefined;
}

function fromWhole(like: object, content: unknown): unknown {
  if (isDate(like)) return new Date(content as number);
  if (typeof content === 'string') return new URLSearchParams(content);
  if (!(content instanceof Uint8Array)) return like;
  const { buffer } = content.slice();
  if (isDataView(like)) return new DataView(buffer);
  if (!isTypedArray(like)) return buffer;
  const kind = (like as Uint8Array)[Symbol.toStringTag];
  return setPrototypeOfMade(new globalThis[kind](buffer), like);
}

/** So that a `Buffer` stays one. */
function setPrototypeOfMade(made: object, like: object): object {
  setPrototypeOf(made, getPrototypeOf(like));
  return made;
}

export function sideText(value: unknown, size = 60): string {
  if (value === ACCESSOR) return '[Getter]';
  return value === MISSING
    ? '(absent)'
    : valueText(value, { size, wrapAt: size > 200 ? 60 : Infinity });
}
