/** The options that a runner's set-up takes. */
import { host } from '../host/index.js';
import { isRegExp } from '../runtime/builtins.js';
import { checkOptions, FLAG, type Rule } from './options.js';

export interface SwitchOptions {
  /**
   * Looks for leaks: changes to shared state that a test leaves behind. `'report'` lists them, and
   * `'fail'` fails the test that made one. `MEGASPY_LEAKS` wins over this option. The default is
   * `'off'`.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * export default { plugins: [megaspy({ leaks: 'fail' })] };
   * ```
   *
   * ```console
   * $ npx vitest run leak.test.ts
   * rules.fee: 300 → 0
   * Tests  1 failed (1)
   * ```
   */
  leaks?: 'report' | 'fail' | 'off';
  /**
   * Names that `leaks` leaves out, such as caches. A name may have its file before it:
   * `'src/db.ts:pool'`. Those in `MEGASPY_LEAKS_IGNORE` are left out too.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * export default { plugins: [megaspy({ leaks: 'fail', ignoreLeaks: ['rules'] })] };
   * ```
   *
   * ```console
   * $ npx vitest run leak.test.ts
   * Tests  1 passed (1)
   * ```
   */
  ignoreLeaks?: readonly string[];
  /**
   * Module-level variables to spy on, with no change to your tests, so that reports name the line
   * that changed them. `MEGASPY_SPY` wins over this option.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * export default { plugins: [megaspy({ leaks: 'fail', spy: 'rules' })] };
   * ```
   *
   * ```console
   * $ npx vitest run leak.test.ts
   * rules.fee: 300 → 0 … src/shop.js:5
   * ```
   */
  spy?: string | readonly string[];
  /**
   * With `true`, an unstubbed member of a mock gives a value that fits its TypeScript type, such as
   * `false`, `0` or `[]`, instead of another mock. It needs TypeScript and a `tsconfig.json`.
   * `MEGASPY_TYPES` wins over this option. The default is `false`.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * export default { plugins: [megaspy({ types: true })] };
   * ```
   *
   * ```ts
   * // typed.test.ts
   * import { mock } from 'megaspy';
   * import { expect, test } from 'vitest';
   *
   * test('follows the type', () => {
   *   expect(mock<{ isAdmin(): boolean }>().isAdmin()).toBe(false);
   * });
   * ```
   *
   * ```console
   * $ npx vitest run typed.test.ts
   * Tests  1 passed (1)
   * ```
   */
  types?: boolean;
}

const NAMES: Rule = {
  wanted: 'a name or an array of names',
  type: 'any',
  allows: (given: unknown) => [given].flat().every((each) => typeof each === 'string'),
};

const SWITCH_RULES: Record<keyof SwitchOptions, Rule> = {
  leaks: {
    wanted: `'report', 'fail' or 'off'`,
    type: 'string',
    allows: (mode: string) => /^(report|fail|off)$/.test(mode),
  },
  ignoreLeaks: NAMES,
  spy: NAMES,
  types: FLAG,
};

/** What a runner's workers are to have in their environment. A variable that is set wins, or is added to. */
export function switchesAsEnv({
  leaks,
  ignoreLeaks,
  spy,
  types,
}: SwitchOptions): Record<string, string> {
  const { env } = host;
  const all = {
    MEGASPY_LEAKS: env.MEGASPY_LEAKS || leaks,
    MEGASPY_LEAKS_IGNORE: [env.MEGASPY_LEAKS_IGNORE || [], ignoreLeaks ?? []].flat().join(),
    MEGASPY_TYPES: env.MEGASPY_TYPES || (types ? '1' : ''),
    MEGASPY_SPY: env.MEGASPY_SPY || [spy ?? []].flat().join(),
  };
  return Object.fromEntries(
    Object.entries(all).filter((entry): entry is [string, string] => Boolean(entry[1])),
  );
}

/**
 * What `include` and `exclude` take: a glob relative to the project's root, a RegExp for the
 * absolute path, or a list of those. `megaspy/plugin` exports this type.
 *
 * @example
 * import type { FilePattern } from 'megaspy/plugin';
 *
 * expectTypeOf(['src/**', /\.vue$/]).toExtend<FilePattern>();
 */
export type FilePattern = string | RegExp | readonly (string | RegExp)[];

/**
 * The options of the Vite plugin. `megaspy/plugin` exports this type.
 *
 * @example
 * import type { PluginOptions } from 'megaspy/plugin';
 *
 * expectTypeOf({ include: 'src/**', types: true }).toExtend<PluginOptions>();
 */
export interface PluginOptions extends SwitchOptions {
  /**
   * The files to transform, so that `patch` can reach their names. A file that imports megaspy
   * needs no entry. The default is all scripts and components outside `node_modules`.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * export default { plugins: [megaspy({ include: 'src/**' })] };
   * ```
   *
   * ```console
   * $ npx vitest run tax.test.ts
   * Tests  1 passed (1)
   * ```
   */
  include?: FilePattern;
  /**
   * Files to leave exactly as they are. `patch` cannot reach the names inside them. By default
   * there are none.
   *
   * @example
   * ```ts
   * // vitest.config.ts
   * import megaspy from 'megaspy/plugin';
   *
   * // The test fails, since it patches a function of this file.
   * export default { plugins: [megaspy({ exclude: 'src/shop.js' })] };
   * ```
   *
   * ```console
   * $ npx vitest run tax.test.ts
   * Tests  1 failed (1)
   * ```
   */
  exclude?: FilePattern;
}

const PATTERNS: Rule = {
  wanted: 'a glob, a RegExp or an array of those',
  type: 'any',
  allows: (given: unknown) =>
    [given].flat().every((each) => (typeof each === 'string' && each) || each instanceof RegExp),
};

export function checkedOptions(caller: string, options: PluginOptions | undefined): PluginOptions {
  return checkOptions(caller, options, { include: PATTERNS, exclude: PATTERNS, ...SWITCH_RULES });
}

/** For another process, since JSON has no RegExp. */
export function packPatterns({ include, exclude }: PluginOptions): string {
  return JSON.stringify({ include, exclude }, (_, value: unknown) =>
    isRegExp(value) ? { source: value.source, flags: value.flags } : value,
  );
}

export function unpackPatterns(text: string): PluginOptions {
  return JSON.parse(text, (_, value: { source?: string; flags?: string }) =>
    value.source === undefined ? value : new RegExp(value.source, value.flags),
  ) as PluginOptions;
}
