/** Tells when each test of `node:test` starts, and how it ends. */
import { probe } from '../probe/probe.js';
import { wrapMethod } from '../probe/wrapping.js';
import type { TestInfo } from '../protocol/events.js';
import { fileOf, isFile, isWithin } from '../protocol/places.js';
import { exitIfLingering } from './lingering.js';
import { prototypeOf, type NodeTest } from './node-test-internals.js';
import type { Loading } from './node-test-loading.js';

function firstTestIn(test: NodeTest): NodeTest | undefined {
  if (!('buildSuite' in test)) return test.skipped ? undefined : test;
  return test.subtests.map(firstTestIn).find(Boolean);
}

/** A subtest's failure is not its parent's too. */
function ownError({ error, passed, isTodo }: NodeTest): unknown {
  if (!error || passed || isTodo || error.failureType === 'subtestsFailed') return undefined;
  return error.cause ?? error;
}

export function follow(
  root: NodeTest,
  loading: Loading,
  infoOf: (test: NodeTest) => TestInfo | undefined,
): void {
  const started = new WeakSet<NodeTest>();
  let latest: TestInfo | undefined;
  /** The tests and hooks that are running. */
  let busy = 0;
  let stay: (() => void) | undefined;

  function rest(ended: NodeTest): void {
    const isLastHook = ended.parentTest === root && ended.hookType === 'after';
    if (isLastHook && ended.error && latest) probe().failed(latest, ownError(ended));
    if (--busy === 0 && loading.hasRunTests) stay = exitIfLingering(() => loading.ended());
  }

  wrapMethod<NodeTest>(prototypeOf(root), 'run', (run, args, test) => {
    const info = infoOf(test);
    if (info) loading.hasRunTests = true;
    if (info && !test.skipped && !isFile(info.place)) {
      started.add(test);
      probe().started((latest = info));
    }
    busy++;
    stay?.();
    return (run(...args) as Promise<unknown>).finally(() => rest(test));
  });

  wrapMethod<NodeTest>(prototypeOf(root), 'postRun', (postRun, args, test) => {
    const info = infoOf(test);
    if (info) report(test, info);
    return postRun(...args);
  });

  function report(test: NodeTest, info: TestInfo): void {
    const error = ownError(test);
    if (started.delete(test)) {
      if (error !== undefined) probe().failed(info, error);
      else probe().ended(info, test.skipped || test.isTodo ? 'skipped' : 'passed');
    } else if (error === undefined) {
      return;
    } else if (isFile(info.place) || test.error?.failureType === 'testCodeFailure') {
      loading.fail(fileOf(info.place), isFile(info.place) ? test.error : error);
    } else if (test.error?.failureType === 'hookFailed') {
      // A suite's hook is put down to the test beside it.
      const first = firstTestIn(test);
      const blamed = latest && isWithin(latest.place, info.place) ? latest : first && infoOf(first);
      if (blamed) probe().failed(blamed, error);
    }
  }
}
