/** Our runtime and its sandbox, between stand-ins for Jest's own runtime and environment. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../../src/host/index.js';
import { REGISTRY_GLOBAL } from '../../../src/patch/modules/module-registry.js';
import { contract } from '../../../src/runners/contract/contract.js';
import { doublesTester, spySerializer } from '../../../src/runners/contract/matchers.js';
import { joinJestMatchers } from '../../../src/runners/jest/matchers.js';
import MegaspyRuntime from '../../../src/runners/jest/runtime.js';
import { start } from '../../../src/runners/jest/sandbox.js';
import { settingsAsGlob } from '../../../src/runners/jest/settings.js';
import { addTransform } from '../../../src/runners/jest/transformer.js';
import { quietly } from '../../../src/runtime/quiet.js';
import { runner } from '../../../src/runtime/runner.js';

vi.mock('../../../src/runners/jest/transformer.js', () => ({ addTransform: vi.fn() }));
vi.mock('../../../src/typed-mocks/checker/client.js', () => ({
  typesFor: (file) => ({ file, warm() {} }),
}));

const rootDir = mkdtempSync(join(tmpdir(), 'megaspy-runtime-'));
host.files.write(
  join(rootDir, 'node_modules/runtime.cjs'),
  'exports.default = class { constructor(config) { Object.assign(this, config.methods); } };',
);
afterAll(() => rmSync(rootDir, { recursive: true }));

const services = { ...runner };
afterEach(() => {
  vi.unstubAllEnvs();
  contract.lend(services);
});

function made(methods = {}) {
  const steps = [];
  const step = (name) => vi.fn(() => void steps.push(name)) as any;
  const sandbox = { start: step('start'), handleEvent: step('our handler'), end: step('end') };
  const settings = {
    patterns: 'patterns',
    switches: { types: true },
    runtime: '<rootDir>/node_modules/runtime.cjs',
  };
  const config = {
    rootDir,
    testRunner: '/node_modules/jest-circus/build/runner.js',
    forceCoverageMatch: ['theirs', settingsAsGlob(settings)],
    methods: {
      requireInternalModule: (path) => (path.endsWith('/jest/build/sandbox.cjs') ? sandbox : path),
      teardown: step('teardown'),
      ...methods,
    },
  };
  const environment: any = {
    global: { process: { env: {} } },
    moduleMocker: 'mocker',
    setup: step('setup'),
    handleTestEvent: (...args) => steps.push('their handler') && args,
  };
  const args = [config, environment, 0, 'transformer', 0, 0, '/a.test.js'];
  const runtime = (MegaspyRuntime as any)(...args);
  return { steps, sandbox, config, environment, runtime };
}

describe('the runtime', () => {
  test('gives each file the switches, a registry of its own and the transform', () => {
    const { config, environment } = made();
    const { global } = environment;
    expect(global.process.env).toEqual({ MEGASPY_TYPES: '1' });
    expect(Object.getOwnPropertyDescriptor(global, REGISTRY_GLOBAL)).toEqual({
      value: { modules: [], [Symbol.for('$$jest-protect-from-deletion')]: [] },
      configurable: true,
      enumerable: false,
      writable: true,
    });
    expect(global[Symbol.for('megaspy.require')]('node:path').join).toBe(join);
    expect(addTransform).toHaveBeenLastCalledWith('transformer', config, 'patterns', []);
  });

  test("starts after the environment's set-up, and then goes before Jest", async () => {
    const { steps, sandbox, config, environment, runtime } = made();
    await environment.setup();
    expect(environment.handleTestEvent('event', 'state')).toEqual(['event', 'state']);
    runtime.teardown();
    runtime.teardown();
    expect(steps.join()).toBe('setup,start,our handler,their handler,end,teardown,teardown');
    const [[{ loadCore, ...rest }]] = sandbox.start.mock.calls;
    expect(rest).toEqual({ testPath: '/a.test.js', config, mocker: 'mocker' });
    expect(loadCore()).toBe(`${host.paths.ownFolder}index.cjs`);
  });

  test('is torn down before a fault is thrown', async () => {
    const { steps, sandbox, environment, runtime } = made();
    await environment.setup();
    sandbox.end.mockReturnValue(new Error('fault'));
    expect(() => runtime.teardown()).toThrow('fault');
    expect(steps.at(-1)).toBe('teardown');
  });

  test('notices a Jest that has changed', async () => {
    await expect(made({ requireInternalModule: undefined }).environment.setup()).rejects.toThrow(
      /under Jest \d.*: its runtime has no requireInternalModule\(\)/,
    );
  });

  test('refuses Jasmine', () => {
    vi.stubEnv('JEST_JASMINE', '1');
    expect(made).toThrow('jest-circus');
  });
});

describe('the sandbox', () => {
  function started(restoreMocks = false) {
    const [loadCore, restoreAllMocks] = [vi.fn(), vi.fn()];
    const mocker = { fn: () => vi.fn(), restoreAllMocks };
    start({ testPath: '/a.test.js', config: { restoreMocks }, mocker, loadCore });
    return { loadCore, restoreAllMocks };
  }

  test('lends what is special to Jest, and loads nothing', () => {
    expect(started().loadCore).not.toHaveBeenCalled();
    expect(['/a.test.js', '/b.js'].map(runner.runsAgain)).toEqual([true, false]);
    expect([runner.words.mock, runner.types]).toEqual(['jest.fn()', undefined]);
  });

  test.each([true, false])('follows restoreMocks: %s', (restoreMocks) => {
    const { restoreAllMocks } = started(restoreMocks);
    runner.restoreFakes();
    expect(restoreAllMocks).toHaveBeenCalledTimes(Number(restoreMocks));
  });

  test('starts what the switches ask for', () => {
    const startSwitches = vi.spyOn(contract, 'startSwitches').mockImplementation(() => {});
    onTestFinished(() => startSwitches.mockRestore());
    vi.stubEnv('MEGASPY_LEAKS', 'fail').stubEnv('MEGASPY_TYPES', '1');
    expect(started().loadCore).toHaveBeenCalledBefore(startSwitches);
    expect(runner.types).toMatchObject({ file: '/a.test.js' });
  });

  test("gives Jest testers, which compare collections only inside megaspy's checks", () => {
    let testers;
    const theirs = () => undefined;
    const addSnapshotSerializer = vi.fn();
    contract.lend({ equalityTesters: () => [...testers, theirs] });
    joinJestMatchers({ addEqualityTesters: (given) => (testers = given), addSnapshotSerializer });
    const [doubles, collections] = testers;
    expect([doubles, runner.equalityTesters()]).toEqual([doublesTester, [theirs]]);
    expect(addSnapshotSerializer).toHaveBeenCalledExactlyOnceWith(spySerializer);
    const compare = () => [
      collections(new Set([1]), new Set([1])),
      collections(new Map([[1, 1]]), new Map([[1, 2]])),
      collections(new Set(), []),
      collections([], new Map()),
    ];
    expect(quietly(compare)).toEqual([true, false, undefined, undefined]);
    expect(compare()).toEqual(Array(4).fill(undefined));
  });
});
