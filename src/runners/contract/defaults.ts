/** What is assumed of a runner that lends nothing, since doubles also work with no set-up at all. */
import { host } from '../../host/index.js';
import { runner, type EqualityTester, type RunnerServices } from '../../runtime/runner.js';
import { fakeRestores } from './fakes.js';

const RUNNER_FILE = /node_modules[/\\](@vitest|vitest|chai|loupe)[/\\]/;
const MATCHERS = Symbol.for('$$jest-matchers-object');
const home = globalThis as { [MATCHERS]?: { customEqualityTesters?: EqualityTester[] } };

const DEFAULT_SERVICES: RunnerServices = {
  mapStack: host.stackHook,
  nextCallOrder: undefined,
  isMock: (fn) => (fn as { _isMockFunction?: unknown })._isMockFunction === true,
  equalityTesters: () => home[MATCHERS]?.customEqualityTesters ?? [],
  fakeRestores,
  enterFile() {},
  ownsFile: (file) => RUNNER_FILE.test(file),
  // Vitest's workers write to a pipe, and are told by `FORCE_TTY` that it ends at a terminal.
  printsToTerminal: () => host.isTerminal || host.env.FORCE_TTY === 'true',
  words: {
    mock: 'vi.fn()',
    addLifetimes: `Add megaspy() to Vitest's plugins or 'megaspy/vitest' to its setupFiles.`,
    addTransform:
      `In vitest.config.ts, import megaspy from 'megaspy/plugin' and add megaspy() to plugins ` +
      `(those of each project, if you have projects); for node --test, pass --import megaspy/register.`,
  },
};

/** Whichever loads first, the core or an adapter, what the adapter lends wins. */
export function lend(services: Partial<RunnerServices>): void {
  Object.assign(runner, { ...DEFAULT_SERVICES, ...runner, ...services });
}
