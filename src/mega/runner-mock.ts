/** Shows a runner's mock to the call checks as entries of ours, which have no stack and no time. */
import { currentLifetime } from '../lifetime/lifetime.js';
import { Entry, Layer, Log, Subject } from '../record/log.js';
import { isPromise } from '../runtime/builtins.js';
import type { RunnerMock } from '../runtime/runner.js';
import type { Called } from './calls.js';

/** By the arguments array of each call, so that an entry remembers having been verified. */
const entries = new WeakMap<object, Entry>();

function plainOutcome(result: { type: string; value: unknown } | undefined): typeof result {
  if (!result || result.type === 'incomplete' || isPromise(result.value)) return undefined;
  return { type: result.type === 'throw' ? 'rejected' : 'fulfilled', value: result.value };
}

export function callsOfRunnerMock(fn: RunnerMock): Called {
  const subject = new Subject(new Log({}), fn.getMockName());
  const layer = new Layer(subject.log, currentLifetime());
  const { calls, contexts, invocationCallOrder, results, settledResults } = fn.mock;
  return {
    subject,
    calls: calls.map((args, i) => {
      const entry = entries.get(args) ?? new Entry('call', subject, undefined, layer);
      entries.set(args, entry);
      const returned = results[i];
      // Jest does not note how a promise settled.
      const settled = settledResults ? settledResults[i] : plainOutcome(returned);
      const isAsync = returned?.value instanceof Promise;
      entry.value = args;
      entry.receiver = contexts[i];
      entry.result = settled?.value;
      entry.order = invocationCallOrder[i];
      entry.more.event = undefined;
      if (settled?.type === 'fulfilled') entry.status = isAsync ? 'resolved' : 'returned';
      if (settled?.type === 'rejected') entry.status = isAsync ? 'rejected' : 'threw';
      return entry;
    }),
  };
}
