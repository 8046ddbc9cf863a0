/** What is assumed of a runner that lends nothing, since doubles also work with no set-up at all. */
import { host } from '../../host/index.js';
import { transformIsActive } from '../../patch/modules/module-registry.js';
import { runner, type EqualityTester, type RunnerServices } from '../../runtime/runner.js';
import { shared } from '../../runtime/state.js';
import { fakeRestores } from './fakes.js';

const RUNNER_FILE =
  /node_modules[/\\](@vitest|vitest|chai|loupe|@jest|jest-[\w-]+|expect|pretty-format|mocha|\.vite[/\\]vitest[/\\]\w+[/\\]deps[/\\](vitest|chai).*)([/\\]|$)|__vitest_browser__|^node:internal\/test_runner/;
const MATCHERS = Symbol.for('$$jest-matchers-object');
interface Worker {
  config: {
    setupFiles: string[];
    restoreMocks?: boolean;
    unstubEnvs?: boolean;
    unstubGlobals?: boolean;
  };
}

export function vitestConfig(): Worker['config'] | undefined {
  return home.__vitest_worker__?.config;
}

export function faultText(runner: string, problem: string): string {
  return (
    `megaspy cannot undo patches and stubs between tests under ${runner}: ${problem}. Update ` +
    `megaspy, or use a version of the runner that its README names.`
  );
}

export function installedVersion(name: string): string {
  for (let up = ''; up.length < 60; up += '../') {
    const manifest = host.files.read(
      host.paths.inProject(up, 'node_modules', name, 'package.json'),
    );
    if (manifest) return (JSON.parse(manifest) as { version: string }).version;
  }
  return '(version unknown)';
}

/** The plugin has transformed this worker's modules, but the setup file that it adds has not arrived. */
function noticeLostSetupFile(): void {
  const setupFiles = vitestConfig()?.setupFiles;
  if (
    !setupFiles ||
    !transformIsActive() ||
    setupFiles.some((file) => /(runners|browser).vitest\.js$/.test(file))
  )
    return;
  const fault = faultText(
    `Vitest ${installedVersion('vitest')}`,
    `the plugin's setup file did not run`,
  );
  runner.fault = `${fault} Or add 'megaspy/vitest' to this project's setupFiles.`;
}

const home = globalThis as {
  [MATCHERS]?: { customEqualityTesters?: EqualityTester[] };
  __vitest_worker__?: Worker;
};

const DEFAULT_SERVICES: RunnerServices = {
  mapStack: host.stackHook,
  nextCallOrder: undefined,
  isMock: (fn) => (fn as { _isMockFunction?: unknown })._isMockFunction === true,
  equalityTesters: () => home[MATCHERS]?.customEqualityTesters ?? [],
  fakeRestores,
  enterFile: noticeLostSetupFile,
  runsAgain: () => false,
  restoreFakes() {},
  ownerOfPatch: () => undefined,
  callsModuleFactory: (name) => name === 'callFunctionMock' || name === 'requireMock',
  types: undefined,
  fault: undefined,
  ownsFile: (file) => RUNNER_FILE.test(file),
  // Vitest's workers write to a pipe, and are told by `FORCE_TTY` that it ends at a terminal.
  printsToTerminal: () => host.isTerminal || host.env.FORCE_TTY === 'true',
  words: {
    mock: 'vi.fn()',
    addLifetimes: `Add megaspy() to Vitest's plugins or 'megaspy/vitest' to its setupFiles.`,
    addTransform:
      `In vitest.config.ts, import megaspy from 'megaspy/plugin' and add megaspy() to plugins ` +
      `(those of each project, if you have projects); for node --test, pass --import megaspy/register; for Jest, wrap its config in withMegaspy() from 'megaspy/jest'; for Mocha, pass --require megaspy/mocha.`,
  },
};

/** Whichever loads first, the core or an adapter, what the adapter lends wins. */
export function lend(services: Partial<RunnerServices>): void {
  Object.assign(runner, { ...DEFAULT_SERVICES, ...runner, ...services });
  // Only a file that imports megaspy waits for the compiler.
  if (shared.core) services.types?.warm();
}
