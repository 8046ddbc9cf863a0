import type { SpyEvent } from '../record/events.js';

export interface FormatOptions {
  /** Show only the last so many events. */
  limit?: number;
  /** Show each event's stack under it. */
  stacks?: boolean;
  /** Default false; always false under `NO_COLOR`. */
  color?: boolean;
}

export interface ChromeTrace {
  traceEvents: Record<string, unknown>[];
}

export interface TraceFilter {
  kind?: SpyEvent['kind'];
  key?: string | symbol;
  /** Keeps events whose stack passes through a file whose path contains or matches this. */
  file?: string | RegExp;
}

/**
 * What `trace` gives: a list of events that can be filtered, printed and saved.
 *
 * @example
 * const writes: Trace = trace().filter({ kind: 'set' });
 * expect(writes.events).toEqual([]);
 */
export interface Trace {
  /**
   * The events of the trace, oldest first.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents += 50;
   * expect(trace(cart).events.map((event) => event.kind)).toEqual(['get', 'set']);
   */
  readonly events: readonly SpyEvent[];
  /**
   * Gives a trace with only some of the events. Pass a predicate, or an object with any of `kind`
   * (as in `event.kind`), `key` (the property) and `file` (a string or a RegExp to find in the path
   * of a file on the event's stack).
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents += 50;
   * expect(trace(cart).filter({ kind: 'set', key: 'cents' }).events).toHaveLength(1);
   */
  filter(by: TraceFilter | ((event: SpyEvent) => boolean)): Trace;
  /**
   * Gives the trace as text, with a line for each event. `limit` keeps only that many of the latest
   * events, `stacks: true` shows each one's stack, and `color: true` adds terminal colours unless
   * `NO_COLOR` is set.
   *
   * @example
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * expect(trace(cart).format({ limit: 10 })).toContain('cart.cents = 400');
   */
  format(options?: FormatOptions): string;
  /**
   * Prints the text of `trace().format` to the console. On a terminal it is in colour, unless
   * `NO_COLOR` is set.
   *
   * @example
   * const log = patch.object(console, 'log');
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * trace(cart).print({ stacks: true });
   * expect(log.calledWith(arg.containing('cart.cents = 400'))).toBe(true);
   */
  print(options?: Omit<FormatOptions, 'color'>): void;
  /**
   * Gives the trace as one HTML page that needs no network. It shows each event with its values,
   * stack and source lines.
   *
   * @example
   * const cart = spy({ cents: 450 });
   * cart.cents = 400;
   * expect(trace(cart).toHTML()).toMatch(/^<!doctype html>/i);
   */
  toHTML(): string;
  /**
   * Gives the trace in Chrome's Trace Event format, which the viewer Perfetto opens.
   *
   * @example
   * const send = mock.fn(undefined, { name: 'send' });
   * send('ada');
   * expect(JSON.stringify(trace(send).toChromeTrace().traceEvents)).toContain('send');
   */
  toChromeTrace(): ChromeTrace;
  /**
   * Writes the trace to a file. The extension chooses the format: `.html` for the page, `.json` for
   * Chrome's format, or `.txt` for text.
   *
   * @example
   * import { readFileSync } from 'node:fs';
   *
   * const cart = spy({ cents: 450 }, { name: 'cart' });
   * cart.cents = 400;
   * trace(cart).save('traces/cart.txt');
   * expect(readFileSync('traces/cart.txt', 'utf8')).toContain('cart.cents = 400');
   */
  save(path: string): void;
}
