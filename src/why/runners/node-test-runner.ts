/** Which files the runner of `node:test` takes, and in what order. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { plan, send } from '../probe/channel.js';
import { selection } from '../probe/probe.js';
import { wrapMethod } from '../probe/wrapping.js';
import { placeOfFile, type Place } from '../protocol/places.js';
import {
  prototypeOf,
  startInOrder,
  type NodeTest,
  type SubtestArguments,
} from './node-test-internals.js';

/** Set for a runner that we have started ourselves. */
const CHOSEN = 'MEGASPY_WHY_CHOSEN';

export function isFileTest([Kind]: SubtestArguments): boolean {
  return Kind.name === 'FileTest';
}

/** Where each file has a process of its own, under `node --test` or a script's `run()`. */
export function chooseFiles(root: NodeTest): void {
  const places = new WeakMap<NodeTest, Place>();
  wrapMethod<NodeTest>(prototypeOf(root), 'createSubtest', (create, args, parent) => {
    if (!isFileTest(args as SubtestArguments)) return create(...args);
    if (parent.subtests.length === 0) send({ type: 'runner', name: 'node:test' });
    const place = placeOfFile(plan.root, resolve(args[1] as string));
    if (!selection.has(place)) return { start: () => Promise.resolve() };
    if (selection.isPartial) parent.concurrency = 1;
    const file = create(...args) as NodeTest;
    places.set(file, place);
    return file;
  });
  if (selection.isPartial) startInOrder(root, (test) => places.get(test));
}

/** Where files share the runner's process, it cannot be kept from loading them. So it is started anew. */
export function restartWithChosenFiles(): void {
  const isDone = !selection.isPartial || process.env[CHOSEN];
  delete process.env[CHOSEN];
  if (isDone) return;
  const globs = selection.files.map((place) =>
    resolve(plan.root, place.slice(0, -'#0'.length)).replace(/[*?[{(]/g, '[$&]'),
  );
  const flags = process.execArgv.filter(
    (flag, i, all) => !flag.startsWith('--test-shard') && all[i - 1] !== '--test-shard',
  );
  const { status } = spawnSync(process.execPath, [...flags, ...globs], {
    stdio: 'inherit',
    env: { ...process.env, [CHOSEN]: '1' },
  });
  process.exit(status ?? 1);
}
