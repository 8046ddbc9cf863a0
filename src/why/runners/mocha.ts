/** Mocha: takes hold of its classes as they load, in its own process and in its workers. */
import { plan, send } from '../probe/channel.js';
import { instrumenter, probe, selection } from '../probe/probe.js';
import { wrapMethod, type Method } from '../probe/wrapping.js';
import { countsSteps } from '../protocol/plan.js';
import { exitIfLingering } from './lingering.js';
import type { Mocha, Runner, Suite } from './mocha-internals.js';
import { chosenFiles, controlLoading } from './mocha-loading.js';
import { follow } from './mocha-outcomes.js';
import { Tree } from './mocha-tree.js';

interface MochaClass {
  prototype: object;
  Runner: { prototype: object };
}

let hasHookedNode = false;

export function dropMochasWatch(): void {
  process.argv = process.argv.filter((flag) => flag !== '--watch' && flag !== '-w');
}

export function controlMocha(exports: MochaClass & { default?: MochaClass }): object {
  const { prototype, Runner } = exports.default ?? exports;
  send({ type: 'runner', name: 'Mocha' });
  // Before the files that --require names, which may load the project's code.
  if (countsSteps(plan) && !hasHookedNode) {
    hasHookedNode = true;
    const { NODE_OPTIONS } = process.env;
    probe().enterRealm(globalThis);
    // This process may only start others: for Node's own flags, or as workers.
    if (NODE_OPTIONS) process.env.NODE_OPTIONS = NODE_OPTIONS;
    instrumenter().hookNode();
    process.on('exit', () => probe().flush());
  }
  controlLoading(prototype);
  controlRun(prototype);
  wrapMethod<Runner>(Runner.prototype, 'run', (run, args, runner) => {
    const tree = new Tree();
    // With --delay, the files say when they have declared their tests.
    if (runner._opts.delay) runner.suite.on('run', () => tree.arrange(runner.suite));
    else tree.arrange(runner.suite);
    // A hook or a plugin of the project may have shuffled the suite since.
    wrapMethod(runner, 'runTests', (runTests, given) => {
      tree.sort(given[0] as Suite);
      return runTests(...given);
    });
    follow(runner, tree);
    return run(...args);
  });
  return exports;
}

function controlRun(prototype: object): void {
  let stay: (() => void) | undefined;
  wrapMethod<Mocha>(prototype, 'run', (run, [done], mocha) => {
    if (mocha.isWorker) return run(done);
    if (mocha.options.parallel) prepareWorkers(mocha);
    stay?.();
    // This comes after the global teardown, which may take its time.
    return run((...results: unknown[]) => {
      stay = exitIfLingering();
      return (done as Method | undefined)?.(...results);
    });
  });
}

/** One worker keeps the order, and still gives each file its own root hooks and its own turn to load. */
function prepareWorkers(mocha: Mocha): void {
  mocha.options.bail = false;
  if (!selection.isPartial) return;
  mocha.options.jobs = 1;
  mocha.files = chosenFiles(mocha);
}
