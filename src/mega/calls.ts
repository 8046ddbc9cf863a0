/** The questions that can be asked of a function's calls. */
import { UnreadError } from '../kinds/unread.js';
import { currentLifetime } from '../lifetime/lifetime.js';
import { CallIndex } from '../values/call-index.js';
import { argumentsMatch } from '../values/equality.js';
import { pairUp } from '../values/pairing.js';
import { ascending, type Positions } from '../values/positions.js';
import { WantedIndex } from '../values/wanted-index.js';
import { pathText } from '../events/text.js';
import type { Entry, Subject } from '../record/log.js';
import { isObject } from '../runtime/objects.js';
import { runner } from '../runtime/runner.js';
import { timesText } from '../runtime/text.js';
import { callsMessage, eventsMessage } from './messages.js';
import { no, yes, type Verdict } from './verdict.js';

export interface Called {
  subject: Subject;
  calls: Entry[];
}

type Arguments = readonly unknown[];

export interface Count {
  least: number;
  most: number;
  text: string;
}

/** By the methods of `verify()`. */
export const COUNTS = {
  times: (n) => ({ least: n, most: n, text: n === 0 ? 'never' : timesText(n) }),
  atLeast: (n) => ({ least: n, most: Infinity, text: `at least ${timesText(n)}` }),
  atMost: (n) => ({ least: 0, most: n, text: `at most ${timesText(n)}` }),
  moreThan: (n) => ({ least: n + 1, most: Infinity, text: `more than ${timesText(n)}` }),
  lessThan: (n) => ({ least: 0, most: n - 1, text: `less than ${timesText(n)}` }),
} satisfies Record<string, (n: number) => Count>;

function wasCalled(count: number): string {
  return count === 0 ? 'was never called' : `was called ${timesText(count)}`;
}

/** True of calls that are counted, where one more would make the check false. */
function noMoreThan(calls: Entry[], subject: Subject): Verdict {
  if (subject.calledInSubtestOf !== currentLifetime()) return yes(calls);
  throw new TypeError(
    `The calls of ${pathText(subject)} cannot be counted here: a subtest made some, and took its events with it. Check inside the subtest.`,
  );
}

/** How many calls there were; with `args`, how many had those. */
export function counted({ subject, calls }: Called, count: Count, args?: Arguments): Verdict {
  const matching = args ? fitting(args, calls, count) : calls;
  const tooFew = matching.length < count.least;
  if (!tooFew && matching.length <= count.most)
    return count.most === Infinity ? yes(matching) : noMoreThan(matching, subject);
  const verdict = `${wasCalled(matching.length)}${args ? ' with these arguments' : ''}; wanted ${count.text}.`;
  const missing = tooFew ? args : undefined;
  return no(() => callsMessage(verdict, calls, { subject, wanted: args && [args], missing }));
}

/** Fewer calls are compared sooner than they are indexed. */
const FEWEST_INDEXED = 50;
/** By the first call. */
const indexes = new WeakMap<Entry, CallIndex>();

/** Spares a test that checks each of many calls a look at all the others. */
function candidates(args: Arguments, calls: Entry[]): Entry[] {
  const [first] = calls;
  // A runner's mock, whose calls have no `seq`, hands out its lists of arguments to be edited.
  if (!first?.seq || calls.length < FEWEST_INDEXED) return calls;
  const index = indexes.get(first)?.extendedTo(calls) ?? new CallIndex(calls);
  indexes.set(first, index);
  const positions = index.candidates(args);
  if (!positions) return calls;
  // Who holds a call's event can edit the objects among its arguments, behind the back of the index.
  if (!first.subject.hasShownCalls || !args.some(isObject))
    return positions.map((position) => calls[position] as Entry);
  const kept = new Set(positions);
  return calls.filter((call, position) => call.extras?.event !== undefined || kept.has(position));
}

/** A call that cannot be told from the wanted one is passed over only where enough others fit. */
function fitting(args: Arguments, calls: Entry[], { least, most }: Count): Entry[] {
  let doubt: UnreadError | undefined;
  const matching = candidates(args, calls).filter((call) => {
    try {
      return fits(args, call);
    } catch (error) {
      if (!(error instanceof UnreadError)) throw error;
      doubt = error;
      return false;
    }
  });
  if (doubt && (matching.length < least || most < Infinity)) throw doubt;
  return matching;
}

export function lastCalledWith({ subject, calls }: Called, args: Arguments): Verdict {
  const last = calls.at(-1);
  if (last && argumentsMatch(args, last.args)) return yes([last]);
  const verdict = last ? 'was last called with other arguments.' : 'was never called.';
  const about = { subject, wanted: [args], missing: args, only: last };
  return no(() => callsMessage(verdict, calls, about));
}

export function calledOnceWith({ subject, calls }: Called, args: Arguments): Verdict {
  const found = calls.some((call) => fits(args, call));
  if (found && calls.length === 1) return noMoreThan(calls, subject);
  const verdict =
    calls.length === 1
      ? 'was called once, but with other arguments.'
      : `${wasCalled(calls.length)}; wanted exactly one call.`;
  const missing = found ? undefined : args;
  return no(() => callsMessage(verdict, calls, { subject, wanted: [args], missing }));
}

function fits(args: Arguments, call: Entry | undefined): boolean {
  return call !== undefined && argumentsMatch(args, call.args);
}

export function hasCalls(
  { subject, calls }: Called,
  wanted: Arguments[],
  anyOrder: boolean,
): Verdict {
  const matched = anyOrder
    ? pairUp(wanted, calls, fits, choicesOf(wanted, calls))
    : findRun(wanted, calls);
  if (matched) return yes(matched);
  return no(() => {
    const missing = firstMissing(wanted, calls);
    const how = anyOrder ? 'each as a call of its own' : 'one straight after another';
    return callsMessage(`did not get these calls, ${how}.`, calls, { subject, wanted, missing });
  });
}

/** For each wanted call, the positions of the calls that may fit it. */
function choicesOf(wanted: Arguments[], calls: Entry[]): Positions[][] {
  const index = new WantedIndex();
  const groupsOfWanted = wanted.map((args) => index.add(args));
  const callsOfGroup = new Map(groupsOfWanted.flat().map((group) => [group, [] as Positions]));
  calls.forEach((call, position) => {
    for (const group of index.groupsFor(call.args)) callsOfGroup.get(group)?.push(position);
  });
  return groupsOfWanted.map((groups) => groups.map((group) => callsOfGroup.get(group) ?? []));
}

function firstMissing(wanted: Arguments[], calls: Entry[]): Arguments | undefined {
  const choices = choicesOf(wanted, calls);
  return wanted.find((args, i) => {
    for (const position of ascending(choices[i] ?? []))
      if (fits(args, calls[position])) return false;
    return true;
  });
}

function findRun(wanted: Arguments[], calls: Entry[]): Entry[] | undefined {
  let broke: { want: number; call: number } | undefined;
  for (let start = 0; start + wanted.length <= calls.length; start++) {
    // Among many equal calls, the wanted or the actual one that broke the last run breaks the next too.
    const suspects = broke ? [broke.want, broke.call - start] : [];
    if (suspects.some((i) => i > 0 && surelyDiffers(wanted[i] as Arguments, calls[start + i])))
      continue;
    const want = wanted.findIndex((args, i) => !fits(args, calls[start + i]));
    if (want < 0) return calls.slice(start, start + wanted.length);
    broke = { want, call: start + want };
  }
  return undefined;
}

/** For a look ahead. What a comparison throws counts only when its turn comes. */
function surelyDiffers(args: Arguments, call: Entry | undefined): boolean {
  try {
    return !fits(args, call);
  } catch {
    return false;
  }
}

export function calledBefore(one: Called, other: Called): Verdict {
  const [first] = one.calls;
  const [second] = other.calls;
  const [a, b] = [pathText(one.subject), pathText(other.subject)];
  const wanted = `Wanted ${a} to be called before ${b}`;
  if (!first || !second) {
    const verdict = `${wanted}, but ${first ? b : a} was never called.`;
    return no(() => eventsMessage(verdict, 'Calls:', [...one.calls, ...other.calls]));
  }
  if (comesFirst(first, second)) return yes([first, second]);
  const verdict = `${wanted}, but ${b} came first.`;
  return no(() => eventsMessage(verdict, 'First calls:', [second, first]));
}

function comesFirst(a: Entry, b: Entry): boolean {
  // The call of a runner's mock has no `seq`, only a place in the runner's own order.
  if (a.seq > 0 && b.seq > 0) return a.seq < b.seq;
  if (a.order !== undefined && b.order !== undefined) return a.order < b.order;
  throw new TypeError(
    `calledBefore() cannot order a ${runner.words.mock} against a megaspy double without the ` +
      `setup file. ${runner.words.addLifetimes} Or use mock.fn().`,
  );
}
