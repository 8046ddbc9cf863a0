/** Jest's `runtime`: its own, with our transform and our lifetimes. Jest makes one for each test file. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { host } from '../../host/index.js';
import { REGISTRY_GLOBAL } from '../../patch/modules/module-registry.js';
import { switchesAsEnv } from '../../config/plugin-options.js';
import { readSwitches } from '../../config/switches.js';
import { faultText, installedVersion } from '../contract/defaults.js';
import { requireCircus } from './config.js';
import type { JestEvent, JestState } from './circus.js';
import type * as Sandbox from './sandbox.js';
import { settingsAmong } from './settings.js';
import { addTransform, type ScriptTransformer, type TransformConfig } from './transformer.js';

interface Environment {
  global: { process: { env: object } };
  moduleMocker: Sandbox.Surroundings['mocker'];
  setup(): Promise<void>;
  handleTestEvent?(event: JestEvent, state: JestState): unknown;
}

interface ProjectConfig extends TransformConfig {
  forceCoverageMatch: string[];
  restoreMocks: boolean;
  testRunner: string;
}

interface Runtime {
  requireInternalModule?(path: string): unknown;
  teardown(): void;
}

type Arguments = [
  config: ProjectConfig,
  environment: Environment,
  resolver: unknown,
  transformer: ScriptTransformer,
  files: unknown,
  coverage: unknown,
  testPath: string,
];
type RuntimeClass = new (...args: Arguments) => Runtime;

const require = createRequire(import.meta.url);

function runtimeClass(
  { rootDir, testRunner }: ProjectConfig,
  custom: string | undefined,
): RuntimeClass {
  // jest-circus depends on the jest-runtime of its own version, however packages are laid out.
  const from = custom ? join(rootDir, 'package.json') : testRunner;
  const name = custom?.replace('<rootDir>', rootDir) ?? 'jest-runtime';
  const loaded = createRequire(from)(name) as RuntimeClass & { default?: RuntimeClass };
  return loaded.default ?? loaded;
}

/**
 * Jest copies its own process's globals into a sandbox, where a registry would collect every file's
 * modules. Jest 30 empties the globals that lack this mark, while a file's timers may still run.
 */
function freshRegistry(): object {
  return { modules: [], [Symbol.for('$$jest-protect-from-deletion')]: [] };
}

function prepareGlobals({ global }: Environment, env: object): void {
  Object.assign(global.process.env, env);
  Object.defineProperties(global, {
    [Symbol.for('megaspy.require')]: { value: require, configurable: true },
    [REGISTRY_GLOBAL]: {
      value: freshRegistry(),
      configurable: true,
      enumerable: false,
      writable: true,
    },
  });
}

function startLifetimes(
  runtime: Runtime,
  [config, environment, , , , , testPath]: Arguments,
): void {
  const requireInternal = runtime.requireInternalModule?.bind(runtime);
  if (!requireInternal)
    throw new Error(
      faultText(`Jest ${installedVersion('jest')}`, 'its runtime has no requireInternalModule()'),
    );
  // As an internal module it is neither transformed, mocked nor reset.
  const load = (file: string): unknown => requireInternal(join(host.paths.ownFolder, file));
  const sandbox = load('jest/build/sandbox.cjs') as typeof Sandbox;
  sandbox.start({
    testPath,
    config,
    mocker: environment.moduleMocker,
    loadCore: () => load('index.cjs'),
  });

  const theirs = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    sandbox.handleEvent(event, state);
    return theirs?.(event, state);
  };
  const teardown = runtime.teardown.bind(runtime);
  runtime.teardown = () => {
    const fault = sandbox.end();
    runtime.teardown = teardown;
    teardown();
    if (fault) throw fault;
  };
}

/** Called with `new`. Which class to make is known only from the config. */
export default function MegaspyRuntime(...args: Arguments): Runtime {
  const [config, environment, , transformer] = args;
  requireCircus(host.env.JEST_JASMINE === '1' ? 'jest-jasmine2' : config.testRunner);
  const { patterns, switches, runtime: custom } = settingsAmong(config.forceCoverageMatch);
  const env = switchesAsEnv(switches);
  prepareGlobals(environment, env);
  addTransform(transformer, config, patterns, readSwitches(env).spiedNames);

  const runtime = new (runtimeClass(config, custom))(...args);
  // The last step before jest-circus starts. An environment may set its handler in it.
  const setup = environment.setup.bind(environment);
  environment.setup = async () => {
    await setup();
    startLifetimes(runtime, args);
  };
  return runtime;
}
