/** Lifetimes and failure reports from jest-circus's events. This runs inside the test's sandbox. */
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { isObject, nameOf } from '../../runtime/kinds.js';
import { appendToError } from '../contract/append.js';
import { contract } from '../contract/contract.js';
import { installedVersion } from '../contract/defaults.js';
import { joinJestMatchers, type Expect } from './matchers.js';

type Body = (this: unknown, ...args: unknown[]) => unknown;

interface Block {
  name: string;
  parent?: Block | null;
  children?: (Block | Test)[];
}

interface Test extends Block {
  fn: Body;
  concurrent: boolean;
  failing: boolean;
  /** Each an error, or a pair of it and one made where the test was declared. */
  errors: unknown[];
}

export interface JestEvent {
  name: string;
  test?: Test;
  error?: unknown;
  describeBlock?: Block;
  runtimeGlobals?: { expect: Expect };
}

export interface JestState {
  rootDescribeBlock: Block;
  unhandledErrors: unknown[];
}

const lifetimes = new WeakMap<Block, Lifetime>();

function lifetimeAround({ parent }: Block): Lifetime {
  const lifetime = parent && lifetimes.get(parent);
  // Jest 29 starts concurrent tests before their suites.
  return lifetime && !lifetime.ended ? lifetime : parent ? lifetimeAround(parent) : contract.file();
}

function open(block: Block, concurrent: boolean): Lifetime {
  lifetimes.set(block, contract.open(lifetimeAround(block), concurrent));
  return lifetimes.get(block)!;
}

function wrapConcurrentTests(block: Block): void {
  for (const child of block.children ?? []) wrapConcurrentTests(child);
  const test = block as Test;
  if (block.children || !test.concurrent) return;
  const { fn } = test;
  const wrapper: Body = function (...args) {
    return contract.run(open(test, true), () => fn.apply(this, args));
  };
  // Jest tells by the length whether the test takes a callback.
  test.fn = Object.defineProperty(wrapper, 'length', { value: fn.length });
}

function errorIn(entry: unknown): Error {
  const [thrown, declared] = Array.isArray(entry) ? (entry as unknown[]) : [entry];
  const error = thrown as Partial<Error> | undefined;
  if (error?.stack || error?.message) return error as Error;
  // Jest would put what was thrown into the other one's message, and lose ours.
  const shown = Object.assign(
    new Error(`thrown: ${typeof thrown === 'string' ? thrown : host.inspect(thrown)}`),
    { name: 'Error' },
  );
  shown.stack = `Error: ${shown.message}${(declared as Error | undefined)?.stack?.replace(/^[^]*?(?=\n +at )/, '') ?? ''}`;
  return shown;
}

/** Jest takes any `AssertionError` for one of `node:assert`'s, and would add a diff of nothing. */
function keepFromReformatting(error: unknown): void {
  if (isObject(error) && nameOf(error) === 'MegaAssertionError')
    Object.assign(error, { name: 'MegaAssertionError' });
}

function titleOf(block: Block): string {
  return block.parent?.parent ? `${titleOf(block.parent)} > ${block.name}` : block.name;
}

function finish(test: Test): void {
  const lifetime = lifetimes.get(test);
  if (!lifetime || lifetime.ended) return;
  const own = test.errors.map(errorIn);
  const { errors, report } = contract.endTest(lifetime, {
    title: titleOf(test),
    errors: own,
    quiet: test.failing,
  });
  if (report && errors.length === 0) test.errors[own.length - 1] = own.at(-1);
  if (report) appendToError(errors.at(-1) ?? own.at(-1)!, report);
  test.errors.push(...errors);
}

export function handleEvent(
  { name, test, error, describeBlock, runtimeGlobals }: JestEvent,
  state: JestState,
): void {
  if (name === 'setup') joinJestMatchers(runtimeGlobals!.expect);
  else if (name === 'run_start') wrapConcurrentTests(state.rootDescribeBlock);
  else if (name === 'run_describe_start' && describeBlock!.parent) open(describeBlock!, false);
  else if (name === 'test_started' && !test!.concurrent) open(test!, false).isTest = true;
  else if (name === 'test_fn_start' && !lifetimes.has(test!) && !test!.concurrent)
    contract.fail(
      `Jest ${installedVersion('jest')}`,
      'it started a test with no test_started event',
    );
  else if (name === 'test_fn_failure' || name === 'hook_failure') keepFromReformatting(error);
  else if (name === 'test_done') finish(test!);
  else if (name === 'run_describe_finish' && describeBlock!.parent)
    state.unhandledErrors.push(...contract.endSuite(lifetimes.get(describeBlock!)!, []));
  else if (name === 'run_finish') state.unhandledErrors.push(...contract.endFile([]));
}
