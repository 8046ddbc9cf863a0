/** Puts our test runner and our transformer into a Jest config. */
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { FOLDER_VARIABLE } from '../../checker/protocol.js';
import { startChecker } from '../../checker/start.js';
import { host } from '../../host/index.js';
import { valueText } from '../../print/value.js';
import { callingScript } from '../../stack/capture.js';
import { checkSwitches, followsTypes, switchesAsEnv } from '../../switches/settings.js';
import { packPatterns, type PluginOptions } from '../contract/options.js';

type Transforms = Record<string, string | [string, unknown]>;

interface JestConfig {
  rootDir?: string;
  preset?: string | null;
  projects?: (string | JestConfig)[];
  testRunner?: string;
  transform?: Transforms;
  testEnvironmentOptions?: object;
}

const RUNNER = join(host.paths.ownFolder, 'jest', 'test-runner.cjs');
const TRANSFORMER = join(host.paths.ownFolder, 'jest', 'transformer.js');
const JESTS_DEFAULT: Transforms = { '\\.[jt]sx?$': 'babel-jest' };

/** From the project, and else from Jest itself, which brings babel-jest and jest-circus. */
function find(request: string, root: string): string | undefined {
  const name = request.replace('<rootDir>', root);
  const within = (from: string, name: string): string | undefined => {
    try {
      return createRequire(from).resolve(name);
    } catch {
      return undefined;
    }
  };
  const project = join(root, 'package.json');
  const jest = ['jest', 'jest-cli', 'jest-config'].reduce(
    (from, name) => within(from, name) ?? from,
    project,
  );
  return within(project, name) ?? within(project, resolve(root, name)) ?? within(jest, name);
}

function presetOf({ preset }: JestConfig, root: string): JestConfig {
  if (!preset) return {};
  const names = [
    ...['json', 'js', 'cjs', 'mjs'].map((type) => `${preset}/jest-preset.${type}`),
    `${preset}/jest-preset`,
    preset,
  ];
  const path = names.map((name) => find(name, root)).find(Boolean);
  if (!path)
    throw new Error(
      `withMegaspy() cannot find the preset ${valueText(preset)} from ${root}. Install it, or correct its name.`,
    );
  const loaded = createRequire(path)(path) as JestConfig & { default?: JestConfig };
  return loaded.default ?? loaded;
}

export function wrapConfig(config: JestConfig, options: PluginOptions, folder: string): JestConfig {
  const root = resolve(folder, config.rootDir?.replace('<rootDir>', '.') ?? '.');
  if (config.projects)
    return {
      ...config,
      projects: config.projects.map((each) =>
        typeof each === 'string' ? each : wrapConfig(each, options, root),
      ),
    };
  if (config.testRunner === RUNNER) {
    if (Object.keys(options).length === 0) return config;
    throw new Error(
      'withMegaspy() has been applied to this config already, so these options would be lost. Apply it once, with all of them.',
    );
  }
  const preset = presetOf(config, root);
  const runner = config.testRunner ?? preset.testRunner ?? 'jest-circus/runner';
  const circus = /jest-circus/.test(runner) && find(runner, root);
  if (!circus) {
    throw new Error(
      `withMegaspy() needs Jest's own jest-circus, whose events tell when a test ends, but ${/jest-circus/.test(runner) ? 'cannot find it' : `the testRunner is ${valueText(runner)}`}. Install Jest 29 or 30, and remove testRunner from the config.`,
    );
  }

  const env = switchesAsEnv(options);
  const shared = { patterns: packPatterns(options), spiedNames: checkSwitches(env) };
  // Workers inherit this. In the config it would change Jest's cache keys on each run.
  if (followsTypes(env)) process.env[FOLDER_VARIABLE] = startChecker(root);
  // In the order in which Jest merges them.
  const given =
    (config.transform ?? preset.transform)
      ? { ...config.transform, ...preset.transform, ...config.transform }
      : JESTS_DEFAULT;
  const transform = Object.entries(given).map(([pattern, entry]): [string, [string, unknown]] => {
    const [name, own = {}] = typeof entry === 'string' ? [entry] : entry;
    const path = find(name, root);
    if (!path)
      throw new Error(
        `withMegaspy() cannot find the transformer ${valueText(name)} from ${root}. Install it, or correct its name in transform.`,
      );
    return [pattern, [TRANSFORMER, { ...shared, inner: [path, own] }]];
  });
  return {
    ...config,
    testRunner: RUNNER,
    transform: { ...Object.fromEntries(transform), '[.]c?js$': [TRANSFORMER, shared] },
    testEnvironmentOptions: {
      ...preset.testEnvironmentOptions,
      ...config.testEnvironmentOptions,
      megaspy: { circus, env },
    },
  };
}

/** Paths in a config are relative to its own file. */
export function configFolder(): string {
  const file = callingScript();
  return host.paths.isAbsolute(file) ? dirname(file) : process.cwd();
}
