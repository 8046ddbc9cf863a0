/** Jest's `testRunner`: jest-circus, with its events also shown to megaspy. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Sandbox from './sandbox.js';
import { host } from '../../host/index.js';
import { faultText, installedVersion } from '../contract/defaults.js';
import type { JestEvent, JestState } from './circus.js';

type Handler = (event: JestEvent, state: JestState) => unknown;

interface Environment {
  global: { process: { env: object } };
  moduleMocker: Sandbox.Surroundings['mocker'];
  handleTestEvent?: Handler;
}

interface ProjectConfig {
  restoreMocks: boolean;
  testEnvironmentOptions: { megaspy?: { circus: string; env: object } };
}

interface Runtime {
  requireInternalModule?(path: string): unknown;
}

const require = createRequire(import.meta.url);

export default function runTests(
  globalConfig: unknown,
  config: ProjectConfig,
  environment: Environment,
  runtime: Runtime,
  testPath: string,
  ...rest: unknown[]
): Promise<unknown> {
  const options = config.testEnvironmentOptions.megaspy;
  if (!options)
    throw new Error(
      `megaspy's settings are missing from testEnvironmentOptions. Apply withMegaspy() last, to the finished config.`,
    );
  if (!runtime.requireInternalModule)
    throw new Error(
      faultText(`Jest ${installedVersion('jest')}`, 'its runtime has no requireInternalModule()'),
    );
  Object.assign(environment.global.process.env, options.env);
  Object.defineProperty(environment.global, Symbol.for('megaspy.require'), {
    value: require,
    configurable: true,
  });

  // As an internal module it is neither transformed, mocked nor reset.
  const load = (file: string): unknown =>
    runtime.requireInternalModule!(join(host.paths.ownFolder, file));
  const sandbox = load('jest/sandbox.cjs') as typeof Sandbox;
  sandbox.start({
    testPath,
    config,
    mocker: environment.moduleMocker,
    loadCore: () => void load('index.cjs'),
  });
  const theirs = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    sandbox.handleEvent(event, state);
    return theirs?.(event, state);
  };
  type Circus = (...args: unknown[]) => Promise<unknown>;
  const circus = require(options.circus) as Circus & { default?: Circus };
  // Not awaited, or this function would be on the stack of each failure.
  return (circus.default ?? circus)(
    globalConfig,
    config,
    environment,
    runtime,
    testPath,
    ...rest,
  ).finally(() => sandbox.end());
}
