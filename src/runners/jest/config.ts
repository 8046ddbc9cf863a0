/**
 * Puts our runtime into a Jest config. Flags, and configs that extend this one, may still change the
 * root, the preset and the transformers, so those are left for Jest to resolve.
 */
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { FOLDER_VARIABLE } from '../../typed-mocks/checker/protocol.js';
import { startChecker } from '../../typed-mocks/checker/start.js';
import { host } from '../../host/index.js';
import { valueText } from '../../values/print.js';
import { callingScript } from '../../stack/capture.js';
import { readSwitches } from '../../config/switches.js';
import { packPatterns, switchesAsEnv, type PluginOptions } from '../../config/plugin-options.js';
import { settingsAsGlob } from './settings.js';

interface JestConfig {
  rootDir?: string;
  preset?: string | null;
  projects?: (string | JestConfig)[];
  testRunner?: string;
  runtime?: string;
  forceCoverageMatch?: string[];
  transform?: Record<string, string | [string, unknown]>;
}

const RUNTIME = join(host.paths.ownFolder, 'jest', 'runtime.cjs');

export function requireCircus(testRunner = 'circus'): void {
  if (!testRunner.includes('circus'))
    throw new Error(
      `withMegaspy() needs Jest's own jest-circus, whose events tell when a test ends, but the testRunner is ${valueText(testRunner)}. Install Jest 29.5 or later, and remove testRunner from the config.`,
    );
}

/** For the two keys that ours would hide. Jest reports a preset that is missing or broken. */
function presetOf({ preset }: JestConfig, root: string): JestConfig {
  if (!preset) return {};
  const require = createRequire(join(root, 'package.json'));
  const name = preset.replace('<rootDir>', root);
  const files = ['', '.cjs', '.mjs'].map((type) => `${name}/jest-preset${type}`);
  for (const file of [...files, name]) {
    try {
      const loaded = require(file) as JestConfig & { default?: JestConfig };
      return loaded.default ?? loaded;
    } catch {
      continue;
    }
  }
  return {};
}

/** A shared config may lie apart from the code that it is used for. */
function checkerFor(root: string): string {
  try {
    return startChecker(root);
  } catch {
    return startChecker(process.cwd());
  }
}

export function wrapConfig(config: JestConfig, options: PluginOptions, folder: string): JestConfig {
  const root = resolve(folder, config.rootDir?.replace('<rootDir>', '.') ?? '.');
  if (config.runtime === RUNTIME) {
    if (Object.keys(options).length > 0)
      throw new Error(
        'withMegaspy() has been applied to this config already, so these options would be lost. Apply it once, with all of them.',
      );
    return withProjects(config, options, root);
  }
  const { testRunner, runtime, forceCoverageMatch = [] } = { ...presetOf(config, root), ...config };
  requireCircus(testRunner);
  const followsTypes = readSwitches(switchesAsEnv(options)).types;
  // Workers inherit this. In the config it would change Jest's cache keys on each run.
  if (followsTypes && !config.projects) process.env[FOLDER_VARIABLE] = checkerFor(root);

  const { leaks, ignoreLeaks, spy, types } = options;
  const switches = { leaks, ignoreLeaks, spy, types };
  const settings = settingsAsGlob({ patterns: packPatterns(options), switches, runtime });
  // A config with projects may also be one of them.
  return {
    ...withProjects(config, options, root),
    runtime: RUNTIME,
    forceCoverageMatch: [...forceCoverageMatch, settings],
  };
}

function withProjects(config: JestConfig, options: PluginOptions, root: string): JestConfig {
  if (!config.projects) return config;
  const projects = config.projects.map((each) =>
    typeof each === 'string' ? each : wrapConfig(each, options, root),
  );
  return { ...config, projects };
}

/** Only the config that Jest reads by default is known to have its final root. */
export function requireTransformers({ transform = {}, rootDir }: JestConfig, file: string): void {
  const isFinal = !rootDir && !process.argv.some((flag) => /^--(rootDir|transform)\b/.test(flag));
  if (!isFinal || !file.startsWith(resolve('jest.config.'))) return;
  for (const [name] of Object.values(transform).map((entry) => [entry].flat() as [string])) {
    // Jest brings babel-jest, and resolves paths in its own way.
    if (name === 'babel-jest' || !/^(@[\w.-]+\/)?\w[\w-]*$/.test(name)) continue;
    if (canResolve(name, file) || canResolve(resolve(name), file)) continue;
    throw new Error(
      `withMegaspy() cannot find the transformer ${valueText(name)} from ${dirname(file)}. Install it, or correct its name in transform.`,
    );
  }
}

function canResolve(name: string, from: string): boolean {
  try {
    return Boolean(createRequire(from).resolve(name));
  } catch (error) {
    return (error as { code?: string }).code !== 'MODULE_NOT_FOUND';
  }
}

/** Paths in a config are relative to its own file. */
export function configFile(): string {
  const file = callingScript();
  return host.paths.isAbsolute(file) ? file : resolve('package.json');
}
