/**
 * Carries what `withMegaspy` was given to Jest's workers, which get nothing but the project's config.
 * Jest drops the keys that it does not know, so the settings travel as a glob that matches no file, in
 * `forceCoverageMatch`: no flag replaces that key, and no test's sandbox sees it.
 */
import type { SwitchOptions } from '../../config/plugin-options.js';

export interface Settings {
  /** `include` and `exclude`, packed. */
  patterns: string;
  switches: SwitchOptions;
  /** The project's own `runtime`, as it was written. */
  runtime: string | undefined;
}

const MARK = 'megaspy-settings-';

export function settingsAsGlob(settings: Settings): string {
  return MARK + Buffer.from(JSON.stringify(settings)).toString('base64url');
}

export function settingsAmong(globs: string[]): Settings {
  const glob = globs.find((each) => each.startsWith(MARK));
  if (!glob)
    throw new Error(
      `megaspy's settings are missing from forceCoverageMatch. Apply withMegaspy() after you set that option.`,
    );
  return JSON.parse(Buffer.from(glob.slice(MARK.length), 'base64url').toString()) as Settings;
}
