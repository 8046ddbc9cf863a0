/** Tells when each of Mocha's tests starts, and how it ends. */
import { probe } from '../probe/probe.js';
import type { TestInfo } from '../protocol/events.js';
import type { Runnable, Runner, Suite } from './mocha-internals.js';
import type { Tree } from './mocha-tree.js';

function testsIn({ tests, suites }: Suite): Runnable[] {
  return [...tests, ...suites.flatMap(testsIn)];
}

export function follow(runner: Runner, tree: Tree): void {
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

  function wouldRun(test: Runnable): boolean {
    const matches = test.fullTitle().search(runner._grep) >= 0;
    return !test.isPending() && matches !== Boolean(runner._invert);
  }

  /** A hook's failure is put down to the test beside it. */
  function blamedFor(failed: Runnable): TestInfo | undefined {
    if (failed.type === 'test') return tree.infoOf(failed);
    if (!failed.parent?._beforeAll.includes(failed)) return latest;
    const first = testsIn(failed.parent).find(wouldRun);
    return first && tree.infoOf(first);
  }

  runner.on('test', (test: Runnable) => {
    finish();
    running = latest = tree.infoOf(test);
    outcome = 'passed';
    probe().started(running);
  });
  runner.on('pending', (test: Runnable) => {
    if (tree.infoOf(test) === running) outcome = 'skipped';
  });
  runner.on('fail', (failed: Runnable, error: unknown) => {
    const info = blamedFor(failed);
    if (info && info !== running) probe().failed(info, error);
    else if (typeof outcome === 'string') outcome = { error };
  });
  runner.on('hook', (hook: Runnable) => {
    if (hook.parent?._afterAll.includes(hook)) finish();
  });
  runner.on('suite', finish);
  runner.on('suite end', finish);
  runner.on('end', () => {
    finish();
    probe().flush();
  });
}
