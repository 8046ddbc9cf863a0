/**
 * Lifetimes and failure reports for `node:test`.
 *
 * Its hooks cannot do this: none marks the start of a suite, and a root `afterEach` runs before the
 * user's. But each test is an `AsyncResource`, so an async hook meets it as it is made, and wraps
 * `run`, which starts it, and `postRun`, which reports it and starts the next.
 */
import { createHook } from 'node:async_hooks';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { contract } from '../contract/contract.js';

interface NodeTest {
  name: string;
  parent: NodeTest | null;
  concurrency: number;
  error: (Error & { cause?: unknown; failureType?: string }) | null;
  run: (...args: unknown[]) => unknown;
  postRun: (...args: unknown[]) => unknown;
  runInAsyncScope: (body: (...args: unknown[]) => unknown, ...rest: unknown[]) => unknown;
  fail(error: Error): void;
}

const lifetimes = new WeakMap<NodeTest, Lifetime>();

export function watchTests(): void {
  createHook({
    init(_id, type, _trigger, resource) {
      if (type === 'Test' && 'postRun' in resource) adopt(resource as NodeTest);
    },
  }).enable();
}

function adopt(test: NodeTest): void {
  const { run, postRun, runInAsyncScope } = test;
  // A resource restores the async context that it was made in, which is not its test's.
  test.runInAsyncScope = (body, ...rest) => {
    const lifetime = lifetimes.get(test) ?? contract.current();
    return runInAsyncScope.call(
      test,
      function (this: unknown, ...args) {
        return contract.run(lifetime, () => body.apply(this, args));
      },
      ...rest,
    );
  };
  if (test.constructor.name === 'TestHook') return;

  test.run = (...args) => {
    const { parent } = test;
    if (!parent) return run.apply(test, args);
    const lifetime = contract.open(
      lifetimes.get(parent) ?? contract.file(),
      parent.concurrency > 1,
    );
    lifetimes.set(test, lifetime);
    return contract.run(lifetime, () => run.apply(test, args));
  };
  test.postRun = (...args) => {
    const lifetime = lifetimes.get(test);
    if (lifetime && !lifetime.ended) finish(test, lifetime);
    return postRun.apply(test, args);
  };
}

function finish(test: NodeTest, lifetime: Lifetime): void {
  const { errors, report } = contract.endTest(lifetime, {
    title: fullName(test),
    errors: test.error ? [causeOf(test.error)] : [],
    quiet: test.error?.failureType === 'subtestsFailed',
  });
  // A test keeps only its first error, so the rest are told in words.
  if (!test.error && errors.length > 0) test.fail(asTestFailure(errors.shift()!));
  const text = [...errors.map((each) => each.message), report].filter(Boolean).join('\n\n');
  const { error } = test;
  if (error && text) for (const each of new Set([error, causeOf(error)])) append(each, text);
}

function causeOf(error: Error): Error {
  return error.cause instanceof Error ? error.cause : error;
}

/** Shaped as Node's own wrapper is, which its reporters look through. */
function asTestFailure(cause: Error): Error {
  const details = { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause };
  return Object.assign(new Error(cause.message), details);
}

/** Some reporters print the message and some the stack, whose frames should stay last. */
function append(error: Error, text: string): void {
  const { message, stack = '' } = error;
  const frames = stack.search(/\n {4}at /);
  const [head, tail] = frames < 0 ? [stack, ''] : [stack.slice(0, frames), stack.slice(frames)];
  Reflect.defineProperty(error, 'stack', { value: `${head.trimEnd()}\n\n${text}\n${tail}` });
  Reflect.defineProperty(error, 'message', { value: `${message.trimEnd()}\n\n${text}` });
}

function fullName(test: NodeTest): string {
  return test.parent?.parent ? `${fullName(test.parent)} > ${test.name}` : test.name;
}
