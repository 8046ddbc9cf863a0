/** The stubs that call a function among the arguments of a call. */
import { callText, siteText } from '../../events/text.js';
import { fail } from '../../record/failures.js';
import type { Subject } from '../../record/log.js';
import { apply, getProperty, type Callable, type Key } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { keyText } from '../../runtime/text.js';
import { captureCaller, located, type Capture } from '../../stack/capture.js';
import { valueText } from '../../values/print.js';

export type CallbackAnswer = { args: readonly unknown[] } & (
  | { verb: 'yields' | 'yieldsAsync' }
  | { verb: 'yieldsTo'; at: Key }
  | { verb: 'callsArg'; at: number }
);

const settled = Promise.resolve();
const soon = settled.then.bind(settled);

const isFunction = (value: unknown): value is Callable => typeof value === 'function';

/** As it was written. */
export function callbackText(answer: CallbackAnswer): string {
  const written = 'at' in answer ? [answer.at, ...answer.args] : answer.args;
  return `${answer.verb}(${written.map((each) => valueText(each)).join(', ')})`;
}

/** The callback, and its `this`. */
function callbackIn(
  args: readonly unknown[],
  answer: CallbackAnswer,
): { callback: unknown; owner?: object } {
  if (answer.verb === 'callsArg') return { callback: args[answer.at] };
  if (answer.verb !== 'yieldsTo') return { callback: args.find(isFunction) };
  for (const owner of args.filter(isObject)) {
    const callback: unknown = getProperty(owner, answer.at);
    if (isFunction(callback)) return { callback, owner };
  }
  return { callback: undefined };
}

/** The arguments before the callback, where that is the last one. */
export function beforeCallback(
  args: readonly unknown[],
  answer: CallbackAnswer,
): readonly unknown[] | undefined {
  if (answer.verb === 'yieldsTo') return undefined;
  const index = answer.verb === 'callsArg' ? answer.at : args.findIndex(isFunction);
  return index === args.length - 1 && isFunction(args[index]) ? args.slice(0, index) : undefined;
}

function lackOf(answer: CallbackAnswer): string {
  if (answer.verb === 'callsArg') return `no function at index ${answer.at}, counted from 0`;
  if (answer.verb === 'yieldsTo') return `no object with a function under ${keyText(answer.at)}`;
  return 'no function among its arguments';
}

/** Gives what calls back. Where the call has no such callback, throws and fails the test. */
export function callerOfCallback(
  stub: { subject: Subject; stack: Capture },
  answer: CallbackAnswer,
  args: readonly unknown[],
): () => unknown {
  const { callback, owner } = callbackIn(args, answer);
  if (!isFunction(callback)) {
    const error = new TypeError(
      `${callText(stub.subject, args, 400)} has ${lackOf(answer)}, so this stub cannot call back:\n` +
        `  ${`${callbackText(answer)}   ${siteText(stub)}`.trimEnd()}\n` +
        `yields() calls the first function, callsArg(index) the one at an index, and yieldsTo(key) ` +
        `one in an object. If only some calls have a callback, put when(...) before the stub.`,
    );
    return fail(stub.subject, located(error, captureCaller()));
  }
  const callBack = (): unknown => apply(callback, owner, answer.args);
  if (answer.verb !== 'yieldsAsync') return callBack;
  return () => {
    // Fake timers can hold back `nextTick` and `queueMicrotask`, but not a promise.
    void soon(callBack);
  };
}
