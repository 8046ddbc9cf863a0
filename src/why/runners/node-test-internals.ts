/** What we use of `node:test` that it does not export. */
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { refuse } from '../probe/channel.js';
import { selection } from '../probe/probe.js';
import { wrapMethod, type Method } from '../probe/wrapping.js';
import type { Place } from '../protocol/places.js';

/** A test, a suite, a hook, a file in the runner's process, or the root of them. */
export interface NodeTest {
  name: string;
  fn: Method;
  parent: NodeTest | null;
  /** Of a hook. */
  parentTest?: NodeTest;
  hookType?: string;
  subtests: NodeTest[];
  hooks: Record<string, unknown[]>;
  concurrency: number;
  subtestQueueRandom?: unknown;
  entryFile?: string | null | undefined;
  buildSuite?: Promise<unknown> | undefined;
  passed: boolean;
  skipped: boolean;
  isTodo: boolean;
  error: (Error & { failureType?: string }) | null;
}

export type SubtestArguments = [
  Kind: { name: string },
  name: unknown,
  options: unknown,
  body: unknown,
  overrides?: object,
];

const METHODS = ['createSubtest', 'createHook', 'start', 'run', 'postRun'];
const { setImmediate } = globalThis;

/** Calls back as the root is made, if it ever is. */
export function meetRoot(meet: (root: NodeTest) => void): void {
  // Where files share a process, some versions load us from inside the root.
  const current = executionAsyncResource();
  if (current.constructor?.name === 'Test') return meet(current as NodeTest);
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test' || resource.constructor.name !== 'Test') return;
      hook.disable();
      meet(resource as NodeTest);
    },
  }).enable();
}

export function prototypeOf(root: NodeTest): object {
  const missing = METHODS.find((name) => !(name in root));
  if (missing)
    refuse(`The tests of Node ${process.version} have no ${missing}(). Use Node 20, 22 or 24.`);
  return Object.getPrototypeOf(root) as object;
}

/** What lies in the root starts as it is declared. To be sorted, it waits for those that are declared with it. */
export function startInOrder(root: NodeTest, placeOf: (test: NodeTest) => Place | undefined): void {
  let waiting: [Place, () => void][] = [];

  function startWaiting(): void {
    const batch = selection.sorted(waiting, ([place]) => place);
    waiting = [];
    for (const [, start] of batch) start();
  }

  wrapMethod<NodeTest>(prototypeOf(root), 'start', (start, args, test) => {
    if (test.parent) test.parent.subtestQueueRandom = null;
    const place = test.parent?.parent ? undefined : placeOf(test);
    if (place === undefined) return start(...args);
    if (waiting.length === 0) setImmediate(startWaiting);
    return new Promise((resolve) => waiting.push([place, () => resolve(start(...args))]));
  });
}
