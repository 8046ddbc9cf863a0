/** Mocha: which files it loads, and its tree of suites as its runner starts. */
import { resolve } from 'node:path';
import { plan, send } from '../probe/channel.js';
import { instrumenter, probe, selection } from '../probe/probe.js';
import { wrapMethod, type Method } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { childOf, fileOf, placeOfFile, type Place } from '../protocol/places.js';
import { countsSteps } from '../protocol/plan.js';

interface Runnable {
  fn?: Method;
  file?: string;
  parent?: Suite;
  type: string;
  title: string;
  ctx?: { currentTest?: Runnable };
  titlePath(): string[];
}

type Hooks = Record<`_${(typeof HOOKS)[number]}`, Runnable[]>;

interface Suite extends Runnable, Hooks {
  suites: Suite[];
  tests: Runnable[];
  _bail: boolean;
  on(event: string, listener: (...args: never[]) => void): void;
}

interface Mocha {
  files: string[];
  suite: Suite;
}

interface Runner {
  suite: Suite;
  on(event: string, listener: (...args: never[]) => void): void;
}

interface MochaClass {
  prototype: object;
  Runner: { prototype: object };
}

const HOOKS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'] as const;
/** How long Mocha may linger after its last test, on a timer or a server that was left open. */
const LINGER = 2000;
const { setTimeout } = globalThis;

export function dropMochasWatch(): void {
  process.argv = process.argv.filter((flag) => flag !== '--watch' && flag !== '-w');
}

let hasHookedNode = false;

export function controlMocha(exports: MochaClass & { default?: MochaClass }): object {
  const { prototype, Runner } = exports.default ?? exports;
  send({ type: 'runner', name: 'Mocha' });
  // Before the files that --require names, which may load the project's code.
  if (countsSteps(plan) && !hasHookedNode) {
    hasHookedNode = true;
    probe().enterRealm(globalThis);
    instrumenter().hookNode();
  }
  if (selection.isPartial) wrapMethod<Mocha>(prototype, 'parallelMode', (_, __, mocha) => mocha);
  wrapMethod<Mocha>(prototype, 'loadFilesAsync', async (load, args, mocha) => {
    for (const file of filesInTurn(mocha)) await Promise.resolve(load(...args)).catch(file.fail);
  });
  wrapMethod<Mocha>(prototype, 'loadFiles', (load, [done], mocha) => {
    for (const file of filesInTurn(mocha)) {
      try {
        load();
      } catch (error) {
        file.fail(error);
      }
    }
    (done as (() => void) | undefined)?.();
  });
  wrapMethod<Runner>(Runner.prototype, 'run', (run, args, runner) => {
    follow(runner);
    return run(...args);
  });
  return exports;
}

/** Has Mocha see one file at a time, so that a cut in one leaves the others to load. */
function* filesInTurn(mocha: Mocha): Generator<{ fail(error: unknown): void }> {
  const files = selection.taken(mocha.files, (file) => placeOfFile(plan.root, resolve(file)));
  probe().enterRealm(globalThis);
  if (plan.cut) mocha.suite.on('pre-require', endSuitesAtCut);
  try {
    for (const file of files) {
      mocha.files = [file];
      const place = probe().loading(resolve(file));
      yield {
        fail(error) {
          if (probe().isCut(error)) return;
          probe().loadFailed(place, error);
          throw error;
        },
      };
    }
  } finally {
    mocha.files = files;
  }
}

/** A throw from the body of a `describe` would leave that suite open, around all the later files. */
function endSuitesAtCut(context: object): void {
  for (const name of ['describe', 'context', 'suite']) {
    wrapMethod(context, name, (describe, [title, body]) => {
      if (typeof body !== 'function') return describe(title, body);
      return describe(title, function (this: unknown): unknown {
        try {
          return (body as Method).call(this);
        } catch (error) {
          if (probe().isCut(error)) return undefined;
          throw error;
        }
      });
    });
  }
}

function arrange(root: Suite): Map<Runnable, TestInfo> {
  const infos = new Map<Runnable, TestInfo>();
  const counts = new Map<Place, number>();

  function visit(suite: Suite, place: Place | undefined): void {
    suite._bail = false;
    for (const child of [...suite.tests, ...suite.suites]) {
      const file = resolve(child.file ?? '');
      const parent = place ?? probe().placeOf(file);
      const index = counts.get(parent) ?? 0;
      counts.set(parent, index + 1);
      const info = probe().test(childOf(parent, index), file, child.titlePath());
      infos.set(child, info);
      if ('suites' in child) visit(child as Suite, info.place);
      else child.fn = probe().wrap(child.fn, 'body', info.place);
    }
    for (const kind of HOOKS) {
      for (const hook of suite[`_${kind}`])
        hook.fn = probe().wrap(hook.fn, kind, place ?? fileOf(probe().placeOf(hook.file ?? '')));
    }
    const placeOf = (child: Runnable): Place => infos.get(child)?.place ?? '';
    suite.tests = selection.taken(suite.tests, placeOf);
    suite.suites = selection.taken(suite.suites, placeOf);
  }

  visit(root, undefined);
  return infos;
}

function testsIn({ tests, suites }: Suite): Runnable[] {
  return [...tests, ...suites.flatMap(testsIn)];
}

function follow(runner: Runner): void {
  const infos = arrange(runner.suite);
  // A retry is a copy of its test.
  const infoOf = (test: Runnable): TestInfo | undefined =>
    infos.get(test) ?? infos.get((test as { retriedTest?(): Runnable }).retriedTest?.() ?? test);
  let running: TestInfo | undefined;
  let outcome: 'passed' | 'skipped' | { error: unknown } = 'passed';
  let latest: TestInfo | undefined;

  /** Mocha gives its verdict before the `afterEach` hooks, which are still the test's. */
  function finish(): void {
    if (!running) return;
    if (typeof outcome === 'string') probe().ended(running, outcome);
    else probe().failed(running, outcome.error);
    running = undefined;
  }

  runner.on('test', (test: Runnable) => {
    finish();
    running = latest = infoOf(test);
    outcome = 'passed';
    if (running) probe().started(running);
  });
  runner.on('pending', (test: Runnable) => {
    if (infoOf(test) === running) outcome = 'skipped';
  });
  runner.on('fail', (failed: Runnable, error: unknown) => {
    const isHook = failed.type === 'hook';
    const isFirstHook = isHook && failed.title.startsWith('"before all"') && failed.parent;
    const test = isFirstHook ? testsIn(isFirstHook)[0] : failed;
    const info = (test && infoOf(test)) ?? latest;
    if (info && info !== running) probe().failed(info, error);
    else if (typeof outcome === 'string') outcome = { error };
  });
  runner.on('hook', (hook: Runnable) => {
    if (/^"\w+ all"/.test(hook.title)) finish();
  });
  runner.on('suite', finish);
  runner.on('suite end', finish);
  runner.on('end', () => {
    finish();
    probe().flush();
    if (!process.env.MOCHA_WORKER_ID) setTimeout(() => process.exit(), LINGER).unref();
  });
}
