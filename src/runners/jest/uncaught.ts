import type { JestEvent, JestState, Suite, Test } from './circus.js';

function testsIn(suite: Suite): Test[] {
  return suite.children.flatMap((child) => ('children' in child ? testsIn(child) : [child]));
}

/**
 * Takes back an uncaught error that Jest has just filed, in a place that depends on its version. That
 * cannot wait for the test's end, since Jest leaves out the body of a test that has an error.
 */
export function forgetUncaught({ error, promise }: JestEvent, state: JestState): void {
  const tests = testsIn(state.rootDescribeBlock);
  for (const errors of [state.unhandledErrors, ...tests.map((test) => test.errors)])
    if (errors.at(-1) === error) errors.pop();
  if (!promise) return;
  state.unhandledRejectionErrorByPromiseTarget?.get(promise)?.delete(promise);
  for (const owner of [state, ...tests]) owner.unhandledRejectionErrorByPromise?.delete(promise);
}
