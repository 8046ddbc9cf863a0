/** The options that a runner's set-up takes. */

import { checkOptions, type Rule } from '../../config/options.js';
import { isRegExp } from '../../runtime/builtins.js';
import { SWITCH_RULES, type SwitchOptions } from '../../config/switches.js';

/** A glob relative to the project's root, or a pattern for the absolute path. */
export type FilePattern = string | RegExp | readonly (string | RegExp)[];

export interface PluginOptions extends SwitchOptions {
  /** The files whose names can be patched. Default: all scripts and components outside `node_modules`. */
  include?: FilePattern;
  /** Files to leave exactly as they are. */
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
