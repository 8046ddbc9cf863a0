import { callText, pathText } from '../../events/text.js';
import type { Subject } from '../../record/log.js';
import { isPromise, type Key } from '../../runtime/builtins.js';
import { StrictMockError } from '../../runtime/errors.js';
import { quietly } from '../../runtime/quiet.js';
import { keyText, suggestKey } from '../../runtime/text.js';
import { captureCaller, located } from '../../stack/capture.js';
import { stubsOf, stubText } from '../shared/stubs.js';

export const OPEN_ADVICE = 'A mock has abstract and generated members only with { open: true }.';

function unlessMisspelt(key: Key, known: Key[]): string {
  return suggestKey(key, known).includes('Did you mean') ? '' : ` ${OPEN_ADVICE}`;
}

export function unknownWrite(subject: Subject, key: Key, known: Key[]): Error {
  const message =
    `Cannot set ${keyText(key)}: the mock of ${pathText(subject)} has no such member.` +
    `${suggestKey(key, known)} To allow it, give it in the mock's members, or pass ` +
    `{ allowNewKeys: true }.${unlessMisspelt(key, known)}`;
  return located(new TypeError(message), captureCaller());
}

export function unknownRead(subject: Subject, key: Key, known: Key[]): Error {
  const message =
    `The strict mock of ${pathText(subject)} has no member ${keyText(key)}.` +
    `${suggestKey(key, known)} If the real one has it, give it in the mock's members.${unlessMisspelt(key, known)}`;
  return located(new StrictMockError(message), captureCaller());
}

export function unstubbedCall(subject: Subject, args: unknown[]): Error {
  const stubs = stubsOf(subject).map((stub) => `  ${stubText(stub)}`);
  const message = [
    `A strict mock has no stub for ${callText(subject, args)}.`,
    stubs.length > 0 ? `Its stubs:\n${stubs.join('\n')}` : 'It has no stubs.',
    `Add one with Mega(method).when(...args).returns(value), or returns(value) for any arguments.`,
  ].join('\n');
  return located(new StrictMockError(message), captureCaller());
}

/** How V8, Node and compilers say that `this` was not made by the class's constructor. */
const LACKS_STATE =
  /private (member|field|method)|Receiver must be an instance|incompatible receiver|Illegal invocation|Value of "this"|this is not a/i;

/** Runs a real method on a mock, and explains the error where it needs a real instance. */
export function withoutPrivateState(subject: Subject, body: () => unknown): unknown {
  const explain = (error: unknown): never => {
    const { name, message } = Object(error) as Partial<Error>;
    if (name !== 'TypeError' || !LACKS_STATE.test(String(message))) throw error;
    const text = quietly(
      () =>
        `useRealLogic() cannot run ${pathText(subject)} on a mock: it needs #private fields or ` +
        `internal state, which only a real instance has. Use spy(instance) on a real one, and ` +
        `stub the methods that must not run.`,
    );
    throw new TypeError(text, { cause: error });
  };
  try {
    const result = body();
    return isPromise(result) ? result.catch(explain) : result;
  } catch (error) {
    return explain(error);
  }
}

export function unknownResult(subject: Subject): Error {
  return new TypeError(
    `${pathText(subject)} has no result to give without a call: unstubbed, it runs a function, or is strict. ` +
      `Make the value yourself, and stub it with returns(value).`,
  );
}
