/**
 * Prints a value as code. The host does the built-in kinds; the containers are walked here
 * because it has no bound on an object's width, prints an error's stack and knows no matchers.
 */

import { host } from '../host/index.js';
import { describeBehindSpy, doubleOf, isRunnerMock, unwrapSpy } from '../record/doubles.js';
import {
  describeOwn,
  getPrototypeOf,
  isAnyArrayBuffer,
  isBoxedPrimitive,
  isDate,
  isGeneratorObject,
  isMap,
  isNativeError,
  isPromise,
  isRegExp,
  isSet,
  ownKeys,
  type Key,
} from '../runtime/builtins.js';
import {
  findProperty,
  isClass,
  isMatcher,
  isNamespace,
  isObject,
  nameOf,
} from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { masked } from '../runtime/secrets.js';
import { printable, truncate } from '../runtime/text.js';

export interface Bounds {
  /** Roughly the most characters to print. */
  size: number;
  depth: number;
  /** A container wider than this is broken into lines. */
  wrapAt: number;
}

const ONE_LINE: Bounds = { size: 160, depth: 4, wrapAt: Infinity };

/** Never throws, and runs no getter. */
export function valueText(value: unknown, bounds: Partial<Bounds> = {}): string {
  return quietly(() => new Printer({ ...ONE_LINE, ...bounds }).print(value));
}

/** The inside of a call's parentheses. */
export function argumentsText(args: readonly unknown[], bounds: Partial<Bounds> = {}): string {
  return valueText(args, { ...bounds, depth: (bounds.depth ?? ONE_LINE.depth) + 1 }).slice(1, -1);
}

/** The first keys of wide objects, which are slow to list again for each of many events. */
const wideKeys = new WeakMap<object, { first: Key[]; count: number }>();

class Printer {
  private left: number;
  private readonly open: object[] = [];

  constructor(private readonly bounds: Bounds) {
    this.left = bounds.size;
  }

  print(given: unknown): string {
    const depth = this.open.length;
    const before = this.left;
    let text: string;
    try {
      const double = doubleOf(given);
      const value = unwrapSpy(given);
      if (double?.kind === 'mock') text = printable(double.subject.mockLabel);
      else text = isObject(value) ? this.object(value) : this.primitive(value);
    } catch {
      text = '[unreadable]'; // A revoked proxy, or one whose traps throw.
    }
    this.open.length = depth;
    this.left = before - text.length;
    return text;
  }

  private get room(): number {
    return Math.max(this.left, 24);
  }

  private primitive(value: unknown): string {
    if (typeof value !== 'string') return printable(truncate(host.inspect(value), this.room));
    const shown = truncate(value, this.room);
    const quoted = `'${printable(shown.replace(/['\\]/g, '\\$&'))}'`;
    return shown === masked(value) ? quoted : `${quoted} (${value.length} chars)`;
  }

  private object(value: object): string {
    if (isMatcher(value)) return this.matcher(value);
    if (isRunnerMock(value)) return `[${printable(value.getMockName())}]`;
    const name = printable(truncate(nameOf(value), 60));
    if (typeof value === 'function') return `[${isClass(value) ? 'class' : 'Function'} ${name}]`;
    if (isNamespace(value)) return '[Module]';
    if (isNativeError(value) || value instanceof Error) {
      const message: unknown = findProperty(value, 'message')?.descriptor.value;
      return `${name}(${typeof message === 'string' && message ? this.primitive(message) : ''})`;
    }
    if (isPromise(value)) return 'Promise';
    if (value instanceof URL) return `URL(${this.primitive(value.href)})`;
    if (isOpaque(value)) return this.inspected(value);
    if (this.open.includes(value)) return '[Circular]';
    if (this.open.length >= this.bounds.depth) return `[${name}]`;
    this.open.push(value);
    return this.container(value, name);
  }

  private container(value: object, name: string): string {
    if (Array.isArray(value)) {
      return this.list('[', ']', value.length, value.keys(), (index) =>
        this.property(value, String(index)),
      );
    }
    if (isMap(value)) {
      const map = value;
      const entries = Map.prototype.entries.call(map) as Iterable<[unknown, unknown]>;
      const pair = ([key, item]: [unknown, unknown]): string =>
        `${this.print(key)} => ${this.print(item)}`;
      return this.list(`${name} {`, '}', map.size, entries, pair);
    }
    if (isSet(value)) {
      const items = Set.prototype.values.call(value) as Iterable<unknown>;
      return this.list(`${name} {`, '}', value.size, items, (item) => this.print(item));
    }
    const { first, count } = enumerableKeys(value);
    const isLiteral = name === 'Object' || getPrototypeOf(value) === null;
    return this.list(isLiteral ? '{' : `${name} {`, '}', count, first, (key) => {
      const label = this.key(key);
      this.left -= label.length;
      return `${label}: ${this.property(value, key)}`;
    });
  }

  private key(key: Key): string {
    if (typeof key === 'symbol') return `[${this.primitive(key)}]`;
    return /^[\w$]{1,60}$/.test(key) ? key : this.primitive(key);
  }

  private property(owner: object, key: Key): string {
    const descriptor = describeBehindSpy(owner, key);
    if (!descriptor) return '<empty>';
    return 'value' in descriptor ? this.print(descriptor.value) : '[Getter]';
  }

  private list<T>(
    start: string,
    end: string,
    count: number,
    items: Iterable<T>,
    print: (item: T) => string,
  ): string {
    const parts: string[] = [];
    for (const item of items) {
      if (this.left <= 0 && parts.length > 0) break;
      parts.push(print(item));
      this.left -= 2;
    }
    if (parts.length < count) parts.push(`… ${count - parts.length} more`);
    const pad = end === '}' && count > 0 ? ' ' : '';
    const line = `${start}${pad}${parts.join(', ')}${pad}${end}`;
    if (line.length <= this.bounds.wrapAt) return line;
    return `${start}\n${parts.join(',\n').replace(/^/gm, '  ')}\n${end}`;
  }

  private inspected(value: object): string {
    const text = host.inspect(value, { depth: 0, maxArrayLength: 16, breakLength: Infinity });
    return printable(truncate(text.replace(/\s*\n\s*/g, ' '), Math.max(this.room, 40)));
  }

  private matcher(matcher: object): string {
    const { toAsymmetricMatcher, sample } = matcher as {
      toAsymmetricMatcher?: () => string;
      sample?: unknown;
    };
    if (toAsymmetricMatcher) return printable(toAsymmetricMatcher.call(matcher));
    const inner = sample === undefined ? '' : this.print(sample);
    return `${printable(nameOf(matcher))}(${inner})`;
  }
}

/** A built-in whose content is not in its properties. */
function isOpaque(value: object): boolean {
  return (
    isDate(value) ||
    isRegExp(value) ||
    ArrayBuffer.isView(value) ||
    isAnyArrayBuffer(value) ||
    isBoxedPrimitive(value) ||
    isGeneratorObject(value) ||
    value instanceof URLSearchParams
  );
}

function enumerableKeys(value: object): { first: Key[]; count: number } {
  const known = wideKeys.get(value);
  if (known?.first.every((key) => Object.hasOwn(value, key))) return known;
  const keys = ownKeys(value).filter(
    (key) => typeof key === 'string' && describeOwn(value, key)?.enumerable,
  );
  const listed = { first: keys.slice(0, 200), count: keys.length };
  if (keys.length > 1000) wideKeys.set(value, listed);
  return listed;
}
