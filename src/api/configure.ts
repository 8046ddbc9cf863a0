import { checkOptions, FLAG, RECORD_RULES, TEXT, UNSTUBBED } from '../config/options.js';
import { currentLifetime, settingsOf, type Unstubbed } from '../lifetime/lifetime.js';
import type { RecordOptions } from '../record/events.js';
import { requireLifetimes } from '../record/set-up.js';

export interface ConfigureOptions extends RecordOptions {
  /** With `false`, patches made from now on last until `stop()` or `patch.stopAll()`. Default true. */
  autoRestore?: boolean;
  /** A folder in which each failing test gets an HTML trace. */
  traceDir?: string;
  /** What an unstubbed call of a mock gives. Default `'mock'`. */
  unstubbed?: Unstubbed;
}

const RULES = { ...RECORD_RULES, autoRestore: FLAG, traceDir: TEXT, unstubbed: UNSTUBBED };

/**
 * Sets defaults until the end of the current test, suite or file.
 *
 * @example
 * configure({ stackDepth: 25, traceDir: 'traces' });
 */
export function configure(options: ConfigureOptions): void {
  const checked = checkOptions('configure()', options ?? null, RULES);
  requireLifetimes();
  const lifetime = currentLifetime();
  const outer = settingsOf(lifetime);
  lifetime.settings = { ...outer, ...checked, writeDepth: checked.stackDepth ?? outer.writeDepth };
}
