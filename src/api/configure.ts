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

/**
 * The options of `configure`.
 *
 * @example
 * const defaults: ConfigureOptions = { unstubbed: 'undefined' };
 * configure(defaults);
 * expect(mock.fn()()).toBeUndefined();
 */
export interface ConfigureOptions extends RecordOptions {
  /**
   * Whether a patch ends with the test, suite or file that made it. With `false`, later patches
   * last until `handle.stop` or `patch.stopAll`. Only `configure` takes it. The default is `true`.
   *
   * @example
   * ```js
   * // lasting.js
   * import assert from 'node:assert/strict';
   * import { after, test } from 'node:test';
   * import { configure, patch } from 'megaspy';
   *
   * configure({ autoRestore: false });
   * after(() => patch.stopAll());
   *
   * const config = { port: 80 };
   * test('patches', () => assert.ok(patch.object(config, 'port', 8080).active));
   * test('still has the patch', () => assert.equal(config.port, 8080));
   * ```
   *
   * ```console
   * $ node --import megaspy/register --test lasting.js
   * pass 2
   * ```
   */
  autoRestore?: boolean;
  /**
   * The milliseconds after which `untilCalled` and `untilCalledWith` give up. Only `configure`
   * takes it. The default is 1,000.
   *
   * @example
   * configure({ waitTimeout: 20 });
   * await expect(Mega(mock.fn()).untilCalled()).rejects.toThrow(MegaAssertionError);
   */
  waitTimeout?: number;
  /**
   * A folder in which each failing test gets its trace as an HTML page. Only `configure` takes it.
   * The default is the value of `MEGASPY_TRACE_DIR`; with neither, no page is written.
   *
   * @example
   * ```js
   * // page.js
   * import assert from 'node:assert/strict';
   * import { test } from 'node:test';
   * import { configure, spy } from 'megaspy';
   *
   * configure({ traceDir: 'pages' });
   * test('free', () => assert.equal(spy({ cents: 450 }).cents, 0));
   * ```
   *
   * ```console
   * $ node --import megaspy/register --test page.js > report.txt; ls pages
   * free.html
   * ```
   */
  traceDir?: string;
  /**
   * What a call of a mock returns when no stub answers: another mock (`'mock'`, the default),
   * `undefined` (`'undefined'`), or the object that it was called on (`'this'`). Mocks take it, and
   * so does `configure`.
   *
   * @signature unstubbed?: 'mock' | 'undefined' | 'this'
   */
  unstubbed?: Unstubbed;
  /**
   * Tells megaspy how to compare, copy and print the objects of your own classes, where their
   * fields are not their content. Each entry is a `ValueKind`, and adds to those of outer suites.
   * Only `configure` takes it. There are none by default.
   *
   * @example
   * class Price {
   *   cents = 450;
   *   cachedText = '';
   * }
   * configure({ kinds: [{ is: (it) => it instanceof Price, parts: (it) => [['cents', it.cents]] }] });
   * const order = spy({ price: new Price() });
   * order.price.cachedText = '4.50';
   * expect(Mega(order).unchanged()).toBe(true);
   */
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
 * Sets default options until the current test, suite or file ends. An option that you give to a
 * double wins over these.
 *
 * @example
 * configure({ unstubbed: 'undefined' });
 * expect(mock.fn()()).toBeUndefined();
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
