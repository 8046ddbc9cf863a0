import { KIND_LIST, kindFrom, type ValueKind } from '../config/kinds.js';
import {
  checkOptions,
  FLAG,
  RECORD_RULES,
  TEXT,
  UNSTUBBED,
  wholeNumber,
} from '../config/options.js';
import { currentLifetime, settingsOf, type Unstubbed } from '../lifetime/lifetime.js';
import type { RecordOptions } from '../record/events.js';
import { requireLifetimes } from '../record/set-up.js';
import { shared } from '../runtime/state.js';

export interface ConfigureOptions extends RecordOptions {
  /** With `false`, patches made from now on last until `stop()` or `patch.stopAll()`. Default true. */
  autoRestore?: boolean;
  /** The milliseconds after which `untilCalled` and `untilCalledWith` give up. Default 1,000. */
  waitTimeout?: number;
  /** A folder in which each failing test gets an HTML trace. */
  traceDir?: string;
  /** What an unstubbed call of a mock gives. Default `'mock'`. */
  unstubbed?: Unstubbed;
  /** Classes of your own, each with what is inside its objects. They add to those of outer scopes. */
  kinds?: readonly ValueKind[];
}

const RULES = {
  ...RECORD_RULES,
  autoRestore: FLAG,
  waitTimeout: wholeNumber(0, true),
  traceDir: TEXT,
  unstubbed: UNSTUBBED,
  kinds: KIND_LIST,
};

/**
 * Sets defaults until the end of the current test, suite or file.
 *
 * @example
 * configure({ stackDepth: 25, traceDir: 'traces' });
 */
export function configure(options: ConfigureOptions): void {
  const { kinds = [], ...checked } = checkOptions('configure()', options ?? null, RULES);
  const taught = Array.from(kinds, kindFrom);
  requireLifetimes();
  const lifetime = currentLifetime();
  const outer = settingsOf(lifetime);
  lifetime.settings = { ...outer, ...checked, writeDepth: checked.stackDepth ?? outer.writeDepth };
  if (taught.length === 0) return;
  shared.usersKinds = [...taught.map((kind) => ({ lifetime, kind })), ...shared.usersKinds];
  lifetime.undo.push(() => {
    shared.usersKinds = shared.usersKinds.filter((each) => each.lifetime !== lifetime);
  });
}
