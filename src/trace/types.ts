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

export interface Trace {
  readonly events: readonly SpyEvent[];
  filter(by: TraceFilter | ((event: SpyEvent) => boolean)): Trace;
  format(options?: FormatOptions): string;
  /** In colour on a terminal, unless `NO_COLOR` is set. */
  print(options?: Omit<FormatOptions, 'color'>): void;
  /** One self-contained page that needs no network. */
  toHTML(): string;
  /** Chrome's Trace Event format, which Perfetto opens. */
  toChromeTrace(): ChromeTrace;
  /** The extension picks the format: .html, .json or .txt. */
  save(path: string): void;
}
