/** `node:test`: which files it starts, and its tests, whose class is met through an async hook. */
import { createHook } from 'node:async_hooks';
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { plan, refuse, send } from '../probe/channel.js';
import { instrumenter, probe, selection } from '../probe/probe.js';
import { wrapMethod, type Method } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, isFile, type Place } from '../protocol/places.js';
import { countsSteps } from '../protocol/plan.js';
import type { ActivityKind } from '../protocol/steps.js';

interface NodeTest {
  name: string;
  fn: Method;
  parent: NodeTest | null;
  subtests: NodeTest[];
  hooks: Record<string, unknown[]>;
  entryFile?: string | null;
  buildSuite?: Promise<unknown>;
  skipped: boolean;
  isTodo: boolean;
  error: (Error & { failureType?: string }) | null;
}

/** Set for the runners that we start ourselves, each with its own files. */
const CHOSEN = 'MEGASPY_WHY_CHOSEN';
const HOOKS: Record<string, ActivityKind> = { before: 'beforeAll', after: 'afterAll' };
const INTERNALS = ['createSubtest', 'createHook', 'start', 'run', 'postRun'];
const { setImmediate } = globalThis;

const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
const sharesProcess = /--(experimental-)?test-isolation[= ]none/.test(flags);

export function controlNodeTest(script: string): void {
  const isRunner = process.execArgv.includes('--test') && !process.env.NODE_TEST_CONTEXT;
  if (isRunner) {
    send({ type: 'runner', name: 'node:test' });
    if (process.execArgv.includes('--watch'))
      refuse('The command watches for edits. Take --watch out of it.');
    if (selection.isPartial && !process.env[CHOSEN]) runChosenFiles();
    delete process.env[CHOSEN];
    if (sharesProcess) takePart(undefined);
  } else if (process.env.NODE_TEST_CONTEXT) {
    if (!selection.has(probe().placeOf(script))) process.exit(0);
    takePart(script);
  }
}

/** Node sorts the files that it is given and runs them side by side, so each gets a runner of its own. */
function runChosenFiles(): never {
  const takesGlobs = parseInt(process.versions.node) >= 21;
  const files = selection.files
    .map((place) => resolve(plan.root, place.slice(0, -2)))
    .map((file) => (takesGlobs ? file.replace(/[*?[{(]/g, '[$&]') : file));
  const kept = process.execArgv.filter(
    (flag) => !/^--test-(shard|random)|test-coverage/.test(flag),
  );
  // A cut may skip the line that closes a server.
  if (plan.cut) kept.push('--test-force-exit');
  const statuses = (sharesProcess ? [files] : files.map((file) => [file])).map(
    (group) =>
      spawnSync(process.execPath, [...kept, ...group], {
        stdio: 'inherit',
        env: { ...process.env, [CHOSEN]: '1' },
      }).status,
  );
  process.exit(statuses.every((status) => status === 0) ? 0 : 1);
}

/** `script` is the process's only file, if it has just one. */
function takePart(script: string | undefined): void {
  const files = new Files(script);
  probe().enterRealm(globalThis);
  if (countsSteps(plan)) instrumenter().hookNode();
  process.on('uncaughtExceptionMonitor', (error) => files.fail(error));
  process.on('exit', () => probe().flush());
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      hook.disable();
      files.watch(resource as NodeTest);
      follow(Object.getPrototypeOf(resource) as object, files);
    },
  }).enable();
}

/** Which file is loading. */
class Files {
  path = '';
  place: Place = '';
  hasRunTests = false;

  constructor(private readonly script: string | undefined) {
    if (script) this.load(script);
  }

  /** Where files share a process, the runner tells its root which is next. */
  watch(root: NodeTest): void {
    if (this.script) return;
    let { entryFile } = root;
    Object.defineProperty(root, 'entryFile', {
      configurable: true,
      get: () => entryFile,
      set: (file: string | null) => {
        entryFile = file;
        if (file) this.load(file);
      },
    });
  }

  fail(error: unknown): void {
    if (!this.hasRunTests) probe().loadFailed(this.place, error);
  }

  private load(path: string): void {
    this.path = path;
    this.place = probe().loading(path);
  }
}

function follow(prototype: object, files: Files): void {
  const missing = INTERNALS.find((name) => !(name in prototype));
  if (missing)
    refuse(`The tests of Node ${process.version} have no ${missing}(). Use Node 20, 22 or 24.`);
  const infos = new WeakMap<NodeTest, TestInfo>();
  const counts = new Map<Place, number>();
  const started = new WeakSet<NodeTest>();
  /** A suite's constructor runs its body, before we have seen the suite. */
  let building: TestInfo | undefined;
  let latest: TestInfo | undefined;

  const infoOf = (test: NodeTest): TestInfo =>
    infos.get(test) ??
    (test.parent && building ? building : probe().test(files.place, files.path, []));
  const placeOf = (test: NodeTest): Place => infoOf(test).place;

  wrapMethod<NodeTest>(prototype, 'createSubtest', (create, args, parent) => {
    const [Kind, , , , overrides] = args as [{ name: string }, unknown, unknown, unknown, object];
    const outer = infoOf(parent);
    if (parent.parent) infos.set(parent, outer);
    const index = counts.get(outer.place) ?? 0;
    counts.set(outer.place, index + 1);
    const titles = isFile(outer.place) ? [] : [...outer.titles, parent.name];
    const info = { ...outer, place: childOf(outer.place, index), titles };
    const isSuite = Kind.name === 'Suite';
    const isSkipped = !isSuite && !selection.has(info.place);
    const around = building;
    building = info;
    try {
      const test = create(
        ...args.slice(0, 4),
        isSkipped ? { ...overrides, skip: true } : overrides,
      ) as NodeTest;
      infos.set(test, info);
      if (isSuite) arrangeSuite(test);
      else test.fn = probe().wrap(test.fn, 'body', info.place);
      return test;
    } finally {
      building = around;
    }
  });

  function arrangeSuite(suite: NodeTest): void {
    suite.buildSuite = suite.buildSuite?.then(() => {
      if (!selection.has(placeOf(suite))) Object.assign(suite.hooks, { before: [], after: [] });
      suite.subtests = selection.sorted(suite.subtests, placeOf);
    });
  }

  wrapMethod<NodeTest>(prototype, 'createHook', (create, [name, body, ...rest], owner) => {
    const kind = HOOKS[name as string] ?? (name as ActivityKind);
    return create(name, probe().wrap(body, kind, placeOf(owner)), ...rest);
  });

  // A test at the top starts as it is declared. To be sorted, it waits for those that are declared with it.
  let waiting: [Place, () => void][] = [];
  wrapMethod<NodeTest>(prototype, 'start', (start, args, test) => {
    if (!selection.isPartial || !infos.get(test) || test.parent?.parent) return start(...args);
    if (waiting.length === 0) setImmediate(startWaiting);
    return new Promise((resolve) => waiting.push([placeOf(test), () => resolve(start(...args))]));
  });

  function startWaiting(): void {
    const batch = selection.sorted(waiting, ([place]) => place);
    waiting = [];
    for (const [, start] of batch) start();
  }

  const named = (test: NodeTest): TestInfo => ({
    ...infoOf(test),
    titles: [...infoOf(test).titles, test.name],
  });

  wrapMethod<NodeTest>(prototype, 'run', (run, args, test) => {
    if (infos.get(test) && !test.skipped) {
      files.hasRunTests = true;
      started.add(test);
      probe().started((latest = named(test)));
    }
    return run(...args);
  });

  wrapMethod<NodeTest>(prototype, 'postRun', (postRun, args, test) => {
    if (infos.get(test)) report(test);
    return postRun(...args);
  });

  function report(test: NodeTest): void {
    const { error, isTodo, skipped } = test;
    const own =
      error && !isTodo && error.failureType !== 'subtestsFailed' && (error.cause ?? error);
    if (started.delete(test)) {
      if (own) probe().failed(named(test), own);
      else probe().ended(named(test), skipped || isTodo ? 'skipped' : 'passed');
    } else if (own && error.failureType === 'hookFailed') {
      // A suite's hook is put down to the test beside it.
      const first = firstTestIn(test);
      const hasRun = latest && latest.place.startsWith(`${placeOf(test)}.`);
      const blamed = hasRun ? latest : first && named(first);
      if (blamed) probe().failed(blamed, own);
    } else if (own && error.failureType === 'testCodeFailure') {
      probe().loadFailed(placeOf(test).replace(/#[\d.]+$/, '#0'), own);
    }
  }

  function firstTestIn(test: NodeTest): NodeTest | undefined {
    if (!('buildSuite' in test)) return test.skipped ? undefined : test;
    return test.subtests.map(firstTestIn).find(Boolean);
  }
}
