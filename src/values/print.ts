/** Prints a value as code, within bounds. The platform's printer has no bound on width, and knows no matchers. */
import { host } from '../host/index.js';
import { instance } from '../kinds/containers.js';
import type { Kind } from '../kinds/kind.js';
import { isPrivatePart } from '../kinds/private-fields.js';
import { whyUnread } from '../kinds/unread.js';
import { unwrapSpy } from '../record/doubles.js';
import { apply, getPrototypeOf, isArray, type Key } from '../runtime/builtins.js';
import {
  findProperty,
  isItemKey,
  isMatcher,
  isObject,
  isUniversal,
  nameOf,
} from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { masked } from '../runtime/secrets.js';
import { shared } from '../runtime/state.js';
import { printable, truncate } from '../runtime/text.js';
import { glimpseOf, MISSING, valueAt } from './contents.js';
import { forUsersCode } from './copy.js';
import { classNameOf, kindOf } from './table.js';

export interface Bounds {
  /** Roughly the most characters to print. */
  size: number;
  depth: number;
  /** A container wider than this is broken into lines. */
  wrapAt: number;
}

const ONE_LINE: Bounds = { size: 160, depth: 4, wrapAt: Infinity };

/** Never throws, and runs no getter of the user's. It may call a value class's `toJSON` or `toString`. */
export function valueText(value: unknown, bounds: Partial<Bounds> = {}): string {
  return quietly(() => new Printer({ ...ONE_LINE, ...bounds }).print(value));
}

/** The inside of a call's parentheses. */
export function argumentsText(args: readonly unknown[], bounds: Partial<Bounds> = {}): string {
  return valueText(args, { ...bounds, depth: (bounds.depth ?? ONE_LINE.depth) + 1 }).slice(1, -1);
}

/** How an item of a collection is written after the collection's path. */
export function itemPath(collection: object, key: unknown, position?: number): string {
  const isSet = kindOf(collection).collection?.form === 'set';
  if (position !== undefined) return `.${isSet ? 'values' : 'keys'}()[${position}]`;
  return `.${isSet ? 'has' : 'get'}(${valueText(key, { size: 40 })})`;
}

/** An instance that shows no field, such as an id or an amount, may say what it is. */
function textOfValueClass(value: object): unknown {
  const { keys, hidden } = glimpseOf(value, instance, 0)[0];
  const isShown = (key: Key): boolean =>
    typeof key === 'string' && !hidden?.includes(key) && !isPrivatePart(value, key);
  if (keys.some(isShown)) return undefined;
  for (const key of ['toJSON', 'toString']) {
    const found = findProperty(value, key);
    const method: unknown = found?.descriptor.value;
    if (!found || isUniversal(found.holder) || typeof method !== 'function') continue;
    try {
      return apply(method, forUsersCode(value), []) ?? undefined;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Each is printed only if there is room left for it. */
type Entries = (() => string)[];

class Printer {
  private left: number;
  private readonly open: object[] = [];

  constructor(private readonly bounds: Bounds) {
    this.left = bounds.size;
  }

  readonly print = (given: unknown): string => {
    const depth = this.open.length;
    const before = this.left;
    let text: string;
    try {
      const value = unwrapSpy(given);
      text = isObject(value) ? this.object(value) : this.primitive(value);
    } catch {
      text = '[unreadable]';
    }
    this.open.length = depth;
    this.left = before - text.length;
    return text;
  };

  private get room(): number {
    return Math.max(this.left, 24);
  }

  private primitive(value: unknown): string {
    if (value === MISSING) return '(absent)';
    if (whyUnread(value)) return '[unread]';
    if (typeof value !== 'string') return printable(truncate(host.inspect(value), this.room));
    const shown = truncate(value, this.room);
    const quoted = `'${printable(shown.replace(/['\\]/g, '\\$&'))}'`;
    return shown === masked(value) ? quoted : `${quoted} (${value.length} chars)`;
  }

  private object(value: object): string {
    if (isMatcher(value)) return this.matcher(value);
    if (this.open.includes(value)) return '[Circular]';
    const kind = kindOf(value);
    const name = kind.label ?? printable(truncate(classNameOf(value, kind), 60));
    const isTooDeep = this.open.push(value) > this.bounds.depth;
    const own = this.ownText(value, kind, name, isTooDeep);
    if (own !== undefined) return own;
    if (isTooDeep) return `[${name}]`;
    const isNameless = name === 'Object' || getPrototypeOf(value) === null;
    return this.contents(isNameless ? '' : `${name} `, value, kind, []);
  }

  private ownText(value: object, kind: Kind, name: string, isTooDeep: boolean): string | undefined {
    const kept = shared.lookAlikes.get(value);
    const partsExcept = (keys: readonly Key[]): string =>
      isTooDeep ? '' : this.contents('', value, kind, keys).replace(/^\{\}$/, '');
    const inspected = (): string => this.inspected(value);
    try {
      if (kind.text) return kind.text(value, { name, print: this.print, partsExcept, inspected });
    } catch (error) {
      // A look-alike may lack what its kind reads, but has its contents.
      if (!kept) throw error;
    }
    const whole = kept ? kept.whole : kind.whole?.(value);
    const text = whole ?? (kind.name === instance.name ? textOfValueClass(value) : undefined);
    return text === undefined ? undefined : `${name}(${this.print(text)})`;
  }

  private contents(name: string, value: object, kind: Kind, except: readonly Key[]): string {
    const most = Math.ceil(this.room / 2);
    const [contents, unread] = glimpseOf(value, kind, most);
    const isList = isArray(value);
    const entries: Entries = [];
    for (let i = 0; isList && i < Math.min(value.length, most); i++) {
      entries.push(() => {
        const item = valueAt(contents, { key: `${i}`, isItem: false });
        return item === MISSING ? '<empty>' : this.print(item);
      });
    }
    const isSet = kind.collection?.form === 'set';
    contents.items?.forEach((item, key) =>
      entries.push(() => {
        if (kind.collection?.isIndexed) return this.print(item);
        return isSet ? this.print(key) : `${this.print(key)} => ${this.print(item)}`;
      }),
    );
    contents.keys.forEach((key, i) => {
      const held = contents.values[i];
      if (held === MISSING || except.includes(key) || contents.hidden?.includes(key)) return;
      if (isList && (key === 'length' || isItemKey(key))) return;
      // An instance's symbol keys are mostly its makers' bookkeeping.
      if (typeof key === 'string' || kind.holds === 'literal')
        entries.push(() => this.property(value, key, held));
    });
    return isList
      ? this.list('[', ']', entries, unread)
      : this.list(`${name}{`, '}', entries, unread);
  }

  private property(holder: object, key: Key, value: unknown): string {
    const isName = typeof key === 'string' && /^[\w$]{1,60}$/.test(key);
    const quoted = isName || isPrivatePart(holder, key) ? String(key) : this.primitive(key);
    const label = typeof key === 'symbol' ? `[${quoted}]` : quoted;
    this.left -= label.length;
    return `${label}: ${this.print(value)}`;
  }

  private list(start: string, end: string, entries: Entries, unread: number): string {
    const texts: string[] = [];
    for (const entry of entries) {
      if (this.left <= 0 && texts.length > 0) break;
      texts.push(entry());
      this.left -= 2;
    }
    const more = entries.length - texts.length + unread;
    if (more > 0) texts.push(`… ${more} more`);
    const pad = end === '}' && texts.length > 0 ? ' ' : '';
    const line = `${start}${pad}${texts.join(', ')}${pad}${end}`;
    if (line.length <= this.bounds.wrapAt) return line;
    return `${start}\n${texts.join(',\n').replace(/^/gm, '  ')}\n${end}`;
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
