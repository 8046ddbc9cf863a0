import type { Double } from '../../record/doubles.js';
import { isPromise, type Callable } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { findAnswer, type SingleAnswer } from './stubs.js';

/** One call in flight. `newTarget` is set under `new`. */
export interface Call {
  receiver: unknown;
  args: unknown[];
  newTarget: object | undefined;
  /** Set where the default of its type has answered. */
  fromType?: boolean;
}

/** A function double, as far as answering its calls goes. */
export interface Answering extends Double {
  /** Whether the function is `async`, so that its stubs answer with promises. */
  readonly isAsync: boolean;
  /** Whether its type says that this call gives a promise. */
  promises?(call: Call): boolean;
  /** Runs an implementation in this function's place. */
  run(implementation: Callable, call: Call): unknown;
  /** The answer where no stub gives one; `unmatched` where there are stubs for other arguments. */
  fallBack(call: Call, unmatched: boolean): unknown;
}

const resolved = Promise.resolve.bind(Promise);
const rejected = Promise.reject.bind(Promise);

/** What a call of a function double gives: its stub's answer, or else its fallback. */
export function answerCall(double: Answering, call: Call): unknown {
  if (double.kind === 'spy' && !double.subject.stubbed) return double.fallBack(call, false);
  if (call.newTarget) {
    const made = stubbedAnswer(double, call);
    return isObject(made) ? made : (double.instance?.() ?? {});
  }
  if (!double.isAsync && !double.promises?.(call)) return stubbedAnswer(double, call);
  // An async function never throws, and always gives a promise.
  try {
    const result = stubbedAnswer(double, call);
    return isPromise(result) ? result : resolved(result);
  } catch (error) {
    return rejected(error);
  }
}

function stubbedAnswer(double: Answering, call: Call): unknown {
  const { subject } = double;
  const answer = subject.stubbed ? quietly(() => findAnswer(subject, call.args)) : 'unstubbed';
  if (typeof answer === 'string') return double.fallBack(call, answer === 'unmatched');
  return give(answer, double, call);
}

export function give(answer: SingleAnswer, double: Answering, call: Call): unknown {
  switch (answer.verb) {
    case 'returns':
      return answer.value;
    case 'resolves':
      return resolved(answer.value);
    case 'rejects':
      return rejected(answer.value);
    case 'throws':
      throw answer.value;
    case 'runs':
      return double.run(answer.value, call);
    case 'returnsThis':
      return call.receiver;
    case 'useRealLogic':
      return double.run(double.realLogic as Callable, call);
    case 'callsBack': {
      const returned = answer.callBack();
      return answer.result ? give(answer.result, double, call) : returned;
    }
  }
}
