/** The questions that can be asked of a function's calls. */
import { currentLifetime } from '../lifetime/lifetime.js';
import { argumentsMatch } from '../values/equality.js';
import { pairUp } from '../values/pairing.js';
import { pathText } from '../events/text.js';
import type { Entry, Subject } from '../record/log.js';
import { runner } from '../runtime/runner.js';
import { timesText } from '../runtime/text.js';
import { callsMessage, eventsMessage } from './messages.js';
import type { Verdict } from './verdict.js';

export interface Called {
  subject: Subject;
  calls: Entry[];
}

type Arguments = readonly unknown[];

export interface Count {
  /** `once`, `at least 2 times`. */
  text: string;
  allows(count: number): boolean;
}

export function exactly(wanted: number): Count {
  return { text: wanted === 0 ? 'never' : timesText(wanted), allows: (count) => count === wanted };
}

export function atLeast(least: number): Count {
  return { text: `at least ${timesText(least)}`, allows: (count) => count >= least };
}

function wasCalled(count: number): string {
  return count === 0 ? 'was never called' : `was called ${timesText(count)}`;
}

function requireWholeCount(subject: Subject): void {
  if (subject.calledInSubtestOf !== currentLifetime()) return;
  throw new TypeError(
    `The calls of ${pathText(subject)} cannot be counted here: a subtest made some, and took its events with it. Check inside the subtest.`,
  );
}

/** How many calls there were; with `args`, how many had those. */
export function counted({ subject, calls }: Called, count: Count, args?: Arguments): Verdict {
  const matching = args ? calls.filter((call) => argumentsMatch(args, call.args)) : calls;
  if (count.allows(matching.length))
    return (count.allows(Infinity) || requireWholeCount(subject), matching);
  const tooFew = !count.allows(0) && (matching.length === 0 || count.allows(Infinity));
  const short = tooFew || count.allows(matching.length + 1);
  return () =>
    callsMessage(
      `${wasCalled(matching.length)}${args ? ' with these arguments' : ''}; wanted ${count.text}.`,
      calls,
      { subject, wanted: args && [args], missing: short ? args : undefined },
    );
}

export function lastCalledWith({ subject, calls }: Called, args: Arguments): Verdict {
  const last = calls.at(-1);
  if (last && argumentsMatch(args, last.args)) return [last];
  const verdict = last ? 'was last called with other arguments.' : 'was never called.';
  return () => callsMessage(verdict, calls, { subject, wanted: [args], missing: args, only: last });
}

export function calledOnceWith({ subject, calls }: Called, args: Arguments): Verdict {
  const found = calls.some((call) => argumentsMatch(args, call.args));
  if (found && calls.length === 1) return (requireWholeCount(subject), calls);
  const verdict =
    calls.length === 1
      ? 'was called once, but with other arguments.'
      : `${wasCalled(calls.length)}; wanted exactly one call.`;
  return () =>
    callsMessage(verdict, calls, { subject, wanted: [args], missing: found ? undefined : args });
}

export function hasCalls(
  { subject, calls }: Called,
  wanted: readonly Arguments[],
  anyOrder: boolean,
): Verdict {
  const fits = (args: Arguments, call: Entry): boolean => argumentsMatch(args, call.args);
  const matched = anyOrder ? pairUp(wanted, calls, fits) : findRun(wanted, calls, fits);
  if (matched) return matched;
  return () => {
    const missing = wanted.find((args) => !calls.some((call) => fits(args, call)));
    const how = anyOrder ? 'each as a call of its own' : 'one straight after another';
    return callsMessage(`did not get these calls, ${how}.`, calls, { subject, wanted, missing });
  };
}

function findRun(
  wanted: readonly Arguments[],
  calls: Entry[],
  fits: (args: Arguments, call: Entry) => boolean,
): Entry[] | undefined {
  for (let start = 0; start + wanted.length <= calls.length; start++) {
    if (wanted.every((args, i) => fits(args, calls[start + i]!))) {
      return calls.slice(start, start + wanted.length);
    }
  }
  return undefined;
}

export function calledBefore(one: Called, other: Called): Verdict {
  const [first] = one.calls;
  const [second] = other.calls;
  const [a, b] = [pathText(one.subject), pathText(other.subject)];
  const wanted = `Wanted ${a} to be called before ${b}`;
  if (!first || !second) {
    const made = [...one.calls, ...other.calls];
    return () => eventsMessage(`${wanted}, but ${first ? b : a} was never called.`, 'Calls:', made);
  }
  if (comesFirst(first, second)) return [first, second];
  return () => eventsMessage(`${wanted}, but ${b} came first.`, 'First calls:', [second, first]);
}

function comesFirst(a: Entry, b: Entry): boolean {
  // The call of a runner's mock has no `seq`, only a place in the runner's own order.
  if (a.seq > 0 && b.seq > 0) return a.seq < b.seq;
  const [first, second] = [a.order, b.order];
  if (first !== undefined && second !== undefined) return first < second;
  throw new TypeError(
    `calledBefore() cannot order a ${runner.words.mock} against a megaspy double without the ` +
      `setup file. ${runner.words.addLifetimes} Or use mock.fn().`,
  );
}
