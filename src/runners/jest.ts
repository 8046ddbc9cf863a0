/** `megaspy/jest` */
import { dirname } from 'node:path';
import { valueText } from '../values/print.js';
import { isPromise, type Callable } from '../runtime/builtins.js';
import { isObject } from '../runtime/objects.js';
import { checkedOptions, type PluginOptions } from '../config/plugin-options.js';
import { configFile, requireTransformers, wrapConfig } from './jest/config.js';

export type { PluginOptions as JestOptions };

/**
 * Adds lifetimes, failure reports and patching by reference to a Jest config, or to a function or a
 * promise that gives one. It takes the options of the Vite plugin.
 *
 * @example
 * module.exports = withMegaspy({ preset: 'ts-jest' });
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
