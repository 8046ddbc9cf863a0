/** Jest: its config as it has been read, the runtime that it makes for a file, and jest-circus as it starts on it. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { JestEvent, JestState, Suite, Test } from '../../runners/jest/circus.js';
import { leaveEnvironment, plan, refuse, send } from '../probe/channel.js';
import { instrumenter, probe, selection } from '../probe/probe.js';
import { observeCalls, wrapMethod } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, placeOfFile, type Place } from '../protocol/places.js';
import { STEPPER, type ActivityKind } from '../protocol/steps.js';

interface ProjectConfig {
  displayName?: { name: string; color?: string };
  rootDir: string;
  testRunner: string;
}

interface Configs {
  configs: ProjectConfig[];
  globalConfig: { updateSnapshot: string; watch: boolean };
}

interface Environment {
  global: { process: NodeJS.Process };
  handleTestEvent?(event: JestEvent, state: JestState): unknown;
}

interface Script {
  code: string;
  sourceMapPath?: string | null;
}

type Runtime = new (
  config: ProjectConfig,
  environment: Environment,
  resolver: unknown,
  transformer: object,
  files: unknown,
  coverage: unknown,
  path: string,
) => object;

type Runner = (
  globalConfig: unknown,
  config: ProjectConfig,
  environment: Environment,
  runtime: unknown,
  path: string,
  ...rest: unknown[]
) => Promise<unknown>;

type Entry = (Suite | Test) & { mode?: string; status?: string };

interface FileToRun {
  path: string;
  context: { config: ProjectConfig };
}

/** Jest takes this class for a `testSequencer`. */
export class Sequencer {
  sort(files: FileToRun[]): FileToRun[] {
    return selection.taken(files, ({ path, context }) =>
      placeOfFile(plan.root, path, context.config.displayName?.name),
    );
  }

  cacheResults(): void {}
}

const ALWAYS = {
  bail: 0,
  forceExit: true,
  watch: false,
  watchAll: false,
  // The project's reports stay as they are, and nobody is told of our runs.
  collectCoverage: false,
  json: false,
  notify: false,
  outputFile: undefined,
  reporters: undefined,
  testResultsProcessor: undefined,
};
const IN_AN_EXPERIMENT = {
  maxWorkers: 1,
  runInBand: true,
  workerIdleMemoryLimit: undefined,
  onlyFailures: false,
  passWithNoTests: true,
  randomize: false,
  shard: undefined,
  testSequencer: fileURLToPath(new URL('jest-sequencer.cjs', import.meta.url)),
};

/** Jest's modules export through getters. */
function withExport(exports: object, key: string, value: unknown): object {
  const descriptors = Object.getOwnPropertyDescriptors(exports);
  return Object.defineProperties({}, { ...descriptors, [key]: { value, enumerable: true } });
}

/** Places tell projects apart by name, and two in one folder may run the same file. */
function named(config: ProjectConfig, index: number, all: ProjectConfig[]): ProjectConfig {
  const name = config.displayName?.name;
  const isAlike = ({ displayName, rootDir }: ProjectConfig): boolean =>
    displayName?.name === name && rootDir === config.rootDir;
  if (all.findIndex(isAlike) === index) return config;
  const displayName = { name: `${name ?? 'project'}-${index + 1}`, color: 'white' };
  return Object.freeze({ ...config, displayName });
}

export function controlledConfig(exports: {
  readConfigs(...args: unknown[]): Promise<Configs>;
}): object {
  async function readConfigs(...args: unknown[]): Promise<Configs> {
    const read = await exports.readConfigs(...args);
    send({ type: 'runner', name: 'Jest' });
    if (read.configs.some(({ testRunner }) => !testRunner.includes('jest-circus')))
      refuse('Jest has a testRunner other than jest-circus. Remove testRunner from its config.');
    const globalConfig = Object.freeze({
      ...read.globalConfig,
      ...ALWAYS,
      ...(selection.isPartial && IN_AN_EXPERIMENT),
      // `--watch` sets this, and with nothing changed it would run no test.
      ...(read.globalConfig.watch && { onlyChanged: false }),
      updateSnapshot: read.globalConfig.updateSnapshot.replace('all', 'new'),
    });
    return { ...read, configs: read.configs.map(named), globalConfig };
  }
  return withExport(exports, 'readConfigs', readConfigs);
}

/** Each script is copied, since Jest and megaspy's preset keep the ones that they have made. */
function instrumentScripts(transformer: object): void {
  for (const key of ['transform', 'transformAsync']) {
    wrapMethod(transformer, key, (original, args) => {
      const [file, options] = args as [string, { isInternalModule?: boolean }];
      const finish = (script: Script): Script => {
        if (options.isInternalModule || file.includes('node_modules')) return script;
        const { code, sourceMapPath: path } = script;
        const map = path && existsSync(path) ? readFileSync(path, 'utf8') : undefined;
        return { ...script, code: instrumenter().instrument(code, file, map) };
      };
      const script = original(...args) as Script | Promise<Script>;
      return 'then' in script ? script.then(finish) : finish(script);
    });
  }
}

/** Jest 30 empties the values of a file's globals when it ends, unless they have this mark. */
const KEPT = Symbol.for('$$jest-protect-from-deletion');

/** It is made before any `setupFiles` load, and after megaspy's preset has added its transform. */
export function controlledRuntime(exports: { default: Runtime }): object {
  const Runtime = new Proxy(exports.default, {
    construct(Original, args: ConstructorParameters<Runtime>, made): object {
      const [config, { global }, , transformer, , , path] = args;
      probe().loading(path, config.displayName?.name);
      leaveEnvironment(global.process.env);
      probe().enterRealm(global);
      if (probe().countsSteps) {
        Reflect.set(Reflect.get(global, STEPPER) as object, KEPT, []);
        instrumentScripts(transformer);
      }
      return Reflect.construct(Original, args, made) as object;
    },
  });
  return withExport(exports, 'default', Runtime);
}

function followFile(environment: Environment, path: string, file: Place): void {
  const tests = new Map<Entry, TestInfo>();

  function arrange(suite: Suite, place: Place, titles: string[]): void {
    for (const hook of suite.hooks)
      hook.fn = probe().wrap(hook.fn, hook.type as ActivityKind, place);
    const places = new Map(suite.children.map((child, i) => [child as Entry, childOf(place, i)]));
    for (const [child, own] of places) {
      if (!selection.has(own)) child.mode = 'skip';
      if ('children' in child) {
        arrange(child, own, [...titles, child.name]);
      } else {
        const info = probe().test(own, path, [...titles, child.name]);
        tests.set(child, info);
        child.fn = probe().wrap(child.fn, 'body', own);
        // Jest 29 calls these before any other test, and tells of their start only in their turn.
        if (child.concurrent) observeCalls(child, 'fn', () => start(info));
      }
    }
    suite.children = selection.sorted(suite.children, (child) => places.get(child) ?? place);
  }

  let next: TestInfo | undefined;
  let latest: TestInfo | undefined;
  const running = new Set<TestInfo>();
  function start(info: TestInfo | undefined): void {
    if (!info || running.has(info)) return;
    running.add((latest = info));
    probe().started(info);
  }

  let snapshots: (() => object | undefined) | undefined;
  function handle({ name, test, hook, error, runtimeGlobals }: JestEvent, state: JestState): void {
    const info = tests.get(test);
    if (name === 'setup') {
      const expect = runtimeGlobals.expect as unknown as { getState(): { snapshotState?: object } };
      snapshots = () => expect.getState().snapshotState;
    } else if (name === 'run_start') {
      arrange(state.rootDescribeBlock, file, []);
      wrapMethod(snapshots?.() ?? {}, 'save', () => ({ deleted: false, saved: false }));
    } else if (name === 'test_start') {
      // It may yet be skipped. Before Jest 29.6, only its first hook or its body shows that it runs.
      next = info;
    } else if (name === 'hook_start' && hook.type === 'beforeEach' && running.size === 0) {
      start(next);
    } else if (name === 'test_started' || name === 'test_fn_start') {
      start(info);
    } else if (name === 'test_done' && info) {
      running.delete(info);
      if (test.errors.length > 0) probe().failed(info, errorOf(test.errors[0]));
      else probe().ended(info, 'passed');
    } else if (name === 'hook_failure' && hook.type === 'afterAll' && latest) {
      probe().failed(latest, error);
    }
  }

  const theirs = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    handle(event, state);
    return theirs?.(event, state);
  };
}

/** Circus pairs what was thrown with an error that was made where the test was declared. */
function errorOf(entry: unknown): unknown {
  return Array.isArray(entry) ? (entry[0] ?? entry[1]) : entry;
}

export function controlledRunner(exports: Runner | { default: Runner }): Runner {
  const run = 'default' in exports ? exports.default : exports;
  return async (globalConfig, config, environment, runtime, path, ...rest) => {
    const file = probe().placeOf(path, config.displayName?.name);
    followFile(environment, path, file);
    try {
      return await run(globalConfig, config, environment, runtime, path, ...rest);
    } catch (error) {
      probe().loadFailed(file, error);
      throw error;
    } finally {
      probe().flush();
    }
  };
}
