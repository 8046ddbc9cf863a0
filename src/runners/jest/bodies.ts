/** Lets the function of a test or a hook run in its lifetime, while Jest sees it as it was. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { apply, getProperty, setProperty, sourceOf } from '../../runtime/builtins.js';
import { contract } from '../contract/contract.js';

export type Body = (this: unknown, ...args: unknown[]) => unknown;

const OWN_FRAME = String.raw`\n +at .*jest[/\\]build[/\\]sandbox\.cjs:.*`;
/** Ours, with those of Node's async context between them. */
const OWN_FRAMES = new RegExp(`${OWN_FRAME}(?:(?:\\n +at .*node:.*)*${OWN_FRAME})*`, 'g');

/**
 * Jest drives a generator with the `co` package, which goes on wherever a promise resumes it. So all
 * that the generator yields, other generators too, runs in the lifetime.
 */
function* resumedIn(
  lifetime: Lifetime,
  generator: Generator<unknown, unknown>,
): Generator<unknown, unknown> {
  yield { then: (resume: () => void) => contract.run(lifetime, resume) };
  return yield* generator;
}

/** A Proxy keeps the length and the constructor, by which Jest tells how to call a function. */
export function runningIn(lifetimeNow: () => Lifetime, body: Body): Body {
  const isGenerator = body.length === 0 && body.constructor?.name === 'GeneratorFunction';
  return new Proxy(body, {
    // Reporters read a test's source.
    get: (_, key): unknown => (key === 'toString' ? () => sourceOf(body) : getProperty(body, key)),
    apply(_, self, args: unknown[]) {
      const lifetime = lifetimeNow();
      const result = contract.run(lifetime, (): unknown => apply(body, self, args));
      return isGenerator ? resumedIn(lifetime, result as Generator) : result;
    },
  });
}

/** Jest hides these frames where it prints a stack, but not in its JSON or from other reporters. */
export function dropOwnFrames(error: unknown): void {
  if (typeof error !== 'object' || error === null) return;
  const { stack } = error as Error;
  const cleaned = typeof stack === 'string' ? stack.replace(OWN_FRAMES, '') : stack;
  if (cleaned !== stack) setProperty(error, 'stack', cleaned);
}
