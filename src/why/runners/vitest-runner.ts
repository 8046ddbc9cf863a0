/** Vitest's test runner, or the project's own, with our probe around it. Each worker loads this. */
import type * as Vitest from 'vitest';
import type {
  RunnerTask as Task,
  RunnerTestCase as Test,
  RunnerTestFile as File,
  RunnerTestSuite as Suite,
} from 'vitest';
import { wrapMethod } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, type Place } from '../protocol/places.js';
import type { ActivityKind } from '../protocol/steps.js';
import type * as Preload from './preload.js';
import type { RunnerSetUp } from './vitest-config.js';

type Runner = typeof Vitest.TestRunner;

interface Worker {
  providedContext: { megaspyWhy: RunnerSetUp };
  ctx: { pool: string };
  evaluatedModules: {
    idToModuleMap: Map<string, { promise?: Promise<unknown> }>;
    invalidateModule(module: object): void;
  };
}

/** What each hook counts as. `aroundEach` is called while its test runs, which is enough to give it an owner. */
const HOOKS: Record<string, ActivityKind> = {
  aroundAll: 'callback',
  beforeAll: 'beforeAll',
  beforeEach: 'beforeEach',
  afterEach: 'afterEach',
  afterAll: 'afterAll',
};

// The real `require`, also where this file runs in a context of its own.
const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
const preload = require('./preload.cjs') as typeof Preload;
const probe = preload.probe();
const { __vitest_worker__: worker, __vitest_mocker__: mocker } = globalThis as unknown as {
  __vitest_worker__: Worker;
  __vitest_mocker__?: { moduleRunner?: { import(id: string): Promise<unknown> } };
};

// Serializers and the project's runner load before any test file does.
probe.enterRealm(globalThis);
// Vitest leaves to Node what a test requires, and what the config calls external.
if (probe.countsSteps && !worker.ctx.pool.startsWith('vm')) preload.instrumenter().hookNode();

/** Through Vite, where that is in use, since the file may need compiling. */
async function importRunner(path: string): Promise<Runner> {
  const loading = mocker?.moduleRunner?.import(path) ?? import(path);
  return ((await loading) as { default: Runner }).default;
}

const { vitest, theirs } = worker.providedContext.megaspyWhy;
const { TestRunner } = (await import(vitest)) as typeof Vitest;
const Base = theirs ? await importRunner(theirs) : TestRunner;

const infos = new WeakMap<Task, TestInfo>();

function wrapHooks(suite: Suite, place: Place): void {
  const hooks = TestRunner.getSuiteHooks(suite) as unknown as Record<string, unknown[]> | undefined;
  for (const [name, kind] of Object.entries(HOOKS)) {
    hooks?.[name]?.forEach((hook, i, all) => {
      all[i] = probe.wrap(hook, kind, place);
      // It may return a function that cleans up, which is called when no test runs.
      if (kind === 'beforeAll')
        wrapMethod(all, String(i), async (call, args) =>
          probe.wrap(await call(...args), 'afterAll', place),
        );
    });
  }
}

function arrange(suite: Suite, place: Place, titles: string[]): void {
  const { selection } = probe;
  if (probe.countsSteps) wrapHooks(suite, place);
  suite.tasks.forEach((task, i) => {
    const info = probe.test(childOf(place, i), suite.file.filepath, [...titles, task.name]);
    infos.set(task, info);
    if (!selection.has(info.place)) task.mode = 'skip';
    if (task.type === 'suite') arrange(task, info.place, info.titles);
  });
  if (!selection.isPartial) return;
  suite.shuffle = false;
  suite.tasks = selection.sorted(suite.tasks, (task) => infos.get(task)?.place ?? place);
}

/** Where files share their modules, one that was cut short would throw at every file that imports it later. */
async function forgetCutModules({ evaluatedModules: modules }: Worker): Promise<void> {
  for (const module of modules.idToModuleMap.values()) {
    // One that is still loading is not waited for.
    await Promise.race([module.promise, Promise.resolve()]).catch((error: unknown) => {
      if (probe.isCut(error)) modules.invalidateModule(module);
    });
  }
}

function testsIn(task: Task): Task[] {
  return task.type === 'suite' ? task.tasks.flatMap(testsIn) : [task];
}

export default class extends Base {
  private latest: Task | undefined;
  private firsts = new WeakMap<Task, Task | undefined>();

  override onCollectStart(file: File): void {
    probe.loading(file.filepath, file.projectName);
    return super.onCollectStart?.(file);
  }

  override async onBeforeRunSuite(suite: Suite): Promise<void> {
    const path = 'filepath' in suite ? (suite as File).filepath : undefined;
    if (path) {
      const place = probe.placeOf(path, suite.file.projectName);
      if (suite.result?.state === 'fail') {
        probe.loadFailed(place, suite.result.errors?.[0]);
        await forgetCutModules(worker);
      }
      arrange(suite, place, []);
      // Its hooks would run, though it has no test left.
      if (probe.selection.isPartial && suite.tasks.every(({ mode }) => mode === 'skip'))
        suite.mode = 'skip';
    }
    this.firsts.set(
      suite,
      testsIn(suite).find(({ mode }) => mode === 'run'),
    );
    await super.onBeforeRunSuite?.(suite);
    if (path && suite.mode !== 'skip') this.keepSnapshots(path);
    probe.flush();
  }

  private keepSnapshots(path: string): void {
    const { snapshotClient } = this as unknown as {
      snapshotClient?: { getSnapshotState(path: string): object };
    };
    const state = snapshotClient?.getSnapshotState(path) ?? {};
    wrapMethod(state, 'save', () => ({ deleted: false, saved: false }));
  }

  override async onBeforeRunTask(test: Task): Promise<void> {
    await super.onBeforeRunTask?.(test);
    const info = infos.get(test);
    if (!info || (test.mode !== 'run' && test.mode !== 'queued')) return;
    this.latest = test;
    probe.handsOver((test as Test).context, info.place);
    probe.started(info);
    // As for a `.only` that is not allowed. No other hook follows.
    if (test.result?.state === 'fail') probe.failed(info, test.result.errors?.[0]);
  }

  runTask(test: Task): unknown {
    const theirs = (Base.prototype as unknown as Partial<this>).runTask;
    const body = theirs ? () => theirs.call(this, test) : TestRunner.getTestFn(test as Test);
    return probe.wrap(body, 'body', infos.get(test)?.place ?? '')();
  }

  /** The only hook that a test reaches when it skips itself. */
  onAfterRetryTask(test: Task, ...rest: unknown[]): unknown {
    const info = infos.get(test);
    const { pending, state } = (test.result ?? {}) as { pending?: boolean; state?: string };
    if (info && (pending || state === 'skip')) probe.ended(info, 'skipped');
    const theirs = (Base.prototype as unknown as Partial<this>).onAfterRetryTask;
    return theirs?.call(this, test, ...rest);
  }

  override onAfterRunTask(test: Task): void {
    const info = infos.get(test);
    if (info && test.result?.state === 'fail') probe.failed(info, test.result.errors?.[0]);
    else if (info) probe.ended(info, 'passed');
    return super.onAfterRunTask?.(test);
  }

  /** The failure of a suite's hook is put down to the test beside it. */
  override async onAfterRunSuite(suite: Suite): Promise<void> {
    const error = suite.result?.errors?.[0];
    const hasRun = this.latest && testsIn(suite).includes(this.latest);
    const beside = hasRun ? this.latest : this.firsts.get(suite);
    const info = beside && infos.get(beside);
    if (error && info) probe.failed(info, error);
    probe.flush();
    await super.onAfterRunSuite?.(suite);
  }
}
