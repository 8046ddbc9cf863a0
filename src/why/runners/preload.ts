/** Every Node process of the user's command loads this first. It acts in those that turn out to be a runner's. */
import Module from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { plan } from '../probe/channel.js';
import { countsSteps } from '../protocol/plan.js';
import { controlledConfig, controlledRunner, controlledRuntime } from './jest.js';
import { controlMocha, dropMochasWatch } from './mocha.js';
import { controlNodeTest } from './node-test.js';
import { controlVitest } from './vitest.js';

export { instrumenter, probe } from '../probe/probe.js';
export { Sequencer } from './jest.js';
export { setUpVitest } from './vitest-config.js';

type Adapt = (exports: never) => unknown;

/** Wrappers such as `react-scripts` load a runner in their own way, so it is known by its modules. */
const ADAPTERS: [file: RegExp, adapt: Adapt][] = [
  [/[/\\]jest-config[/\\]build[/\\]index\.js$/, controlledConfig],
  [/[/\\]jest-runtime[/\\]build[/\\]index\.js$/, controlledRuntime],
  [/[/\\]jest-circus[/\\](build[/\\])?runner\.js$/, controlledRunner],
  [/[/\\]mocha[/\\]lib[/\\]mocha\.c?js$/, controlMocha],
];

function adaptModules(): void {
  const prototype = Module.prototype as unknown as { load(this: Module, file: string): unknown };
  const { load } = prototype;
  prototype.load = function (file) {
    const result = load.call(this, file);
    const adapt = ADAPTERS.find(([pattern]) => pattern.test(file))?.[1];
    if (adapt) this.exports = adapt(this.exports as never);
    return result;
  };
}

// Vitest's workers load this file too, but only for its probe.
if (process.env.NODE_OPTIONS?.includes(plan.added.NODE_OPTIONS)) {
  const script = isMainThread ? (process.argv[1] ?? '') : '';
  if (/[/\\]vitest(\.mjs)?$/.test(script)) controlVitest();
  else adaptModules();
  if (/[/\\]_?mocha(\.js)?$/.test(script)) dropMochasWatch();
  // Its counters move the code to other lines, and leave no map.
  if (/[/\\]nyc(\.js)?$/.test(script) && countsSteps(plan))
    process.argv.splice(2, 0, '--hook-require=false');
  if (isMainThread) controlNodeTest(script);
}
