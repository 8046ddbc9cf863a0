/** `megaspy/jest` */
import { dirname } from 'node:path';
import { valueText } from '../values/print.js';
import { isPromise, type Callable } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { checkedOptions, type PluginOptions } from '../config/plugin-options.js';
import { configFile, requireTransformers, wrapConfig } from './jest/config.js';

export type { PluginOptions as JestOptions };

/**
 * Sets megaspy up for Jest. Give it your Jest config, or a function or a promise that gives one,
 * and export the result. It takes the same options as the Vite plugin.
 *
 * @example
 * ```js
 * // jest.config.cjs
 * module.exports = require('megaspy/jest').withMegaspy({ testMatch: ['<rootDir>/host.cjs'] });
 * ```
 *
 * ```js
 * // host.cjs
 * const { hostname } = require('node:os');
 * const { patch } = require('megaspy');
 *
 * test('patches an import', () => {
 *   patch(hostname, 'tea-shop');
 *   expect(hostname()).toBe('tea-shop');
 * });
 * ```
 *
 * ```console
 * $ npx jest
 * Tests:       1 passed, 1 total
 * ```
 */
export function withMegaspy<Config extends object>(
  config?: Config,
  options?: PluginOptions,
): Config {
  const checked = checkedOptions('withMegaspy()', options);
  const file = configFile();
  const wrap = (given: unknown = {}): unknown => {
    if (typeof given === 'function')
      return (...args: unknown[]) => wrap((given as Callable)(...args));
    if (isPromise(given)) return given.then(wrap);
    if (!isObject(given) || Array.isArray(given)) {
      throw new TypeError(
        `withMegaspy() needs Jest's config, or a function that gives it, but got ${valueText(given)}.`,
      );
    }
    requireTransformers(given, file);
    return wrapConfig(given, checked, dirname(file));
  };
  return wrap(config) as Config;
}
