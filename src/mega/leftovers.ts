/** `verifyNoOtherCalls` and `verifyStubsUsed`, which cover all that a double holds. */
import { isAwaitable } from '../doubles/mock/awaiting.js';
import { stubsWithin, stubText, usesOf } from '../doubles/shared/stubs.js';
import { encloses } from '../lifetime/lifetime.js';
import { pathText } from '../events/text.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { entriesOf, forget, requireNoGap } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { describeOwn } from '../runtime/builtins.js';
import { isClass, isObject } from '../runtime/objects.js';
import { plural, printable } from '../runtime/text.js';
import { contentsOf, valuesIn } from '../values/contents.js';
import { isContainer } from '../values/table.js';
import { eventsMessage, section } from './messages.js';
import { recordOf, type Source } from './source.js';
import { isVerified, markVerified, no, yes, type Verdict } from './verdict.js';

const MOST_SEARCHED = 10_000;

/** The doubles and runner's mocks that were given to this one as members, at any depth. */
function guestsOf(owner: Double): Source[] {
  const guests: Source[] = [];
  const subjects = new Set<Subject>();
  const isCovered = (subject: Subject | undefined): boolean =>
    subject !== undefined && (subjects.has(subject) || isCovered(subject.parent));
  const met = new Set<unknown>([owner.proxy]);
  for (const value of met) {
    if (met.size > MOST_SEARCHED || !isObject(value)) continue;
    const double = value === owner.proxy ? owner : doubleOf(value);
    if (double && double.subject.log !== owner.subject.log && !isCovered(double.subject)) {
      guests.push(double);
      subjects.add(double.subject);
    }
    if (isRunnerMock(value)) guests.push(value);
    // A spy records the calls of its methods itself, whatever they are.
    const held = double?.held() ?? (isContainer(value) ? valuesIn(contentsOf(value)) : []);
    for (const each of held) if (isObject(each)) met.add(each);
  }
  return guests;
}

function callsWithin(source: Source): Entry[] {
  if (!isRunnerMock(source)) requireNoGap(source.subject, () => true);
  return recordOf(source).entries.filter((entry) => entry.isCall);
}

/** A spy has its own event for a call of a method, so that of the method itself would count twice. */
function guestCalls(owner: Double): Entry[] {
  const held = owner.kind === 'spy' ? owner.held() : [];
  const methods = new Set<unknown>(held.filter((each) => typeof each === 'function'));
  return guestsOf(owner)
    .filter((guest) => !methods.has(isRunnerMock(guest) ? guest : guest.proxy))
    .flatMap(callsWithin);
}

export function clearDouble(double: Double, stubs: boolean): void {
  forget(double.subject, stubs);
  // Their records are their own, but what they hold is no longer this double's to account for.
  if (double.kind === 'mock') markVerified(guestCalls(double));
}

/** Reads that handed out a function which the test had assigned to a mock, and which records nothing. */
function unrecordedReads({ kind, subject }: Double): Entry[] {
  if (kind !== 'mock') return [];
  return entriesOf(subject).filter(({ kind, value, key, extras, receiver }) => {
    if (kind !== 'get' || key === undefined || extras?.probe) return false;
    if (typeof value !== 'function' || isClass(value)) return false;
    const records = doubleOf(value) !== undefined || isRunnerMock(value);
    return !records && describeOwn(doubleOf(receiver)?.target ?? {}, key)?.value === value;
  });
}

/** The language makes this call, and the test has allowed it with `resolves`. */
function isAwait({ subject }: Entry): boolean {
  return subject.key === 'then' && isAwaitable(subject.parent);
}

export function noOtherCalls(source: Source): Verdict {
  const double = isRunnerMock(source) ? undefined : source;
  const subject = double?.subject ?? recordOf(source).subject;
  const name = pathText(subject);
  const calls = [...callsWithin(source), ...(double ? guestCalls(double) : [])];
  const others = [...new Set(calls)].filter((call) => !isVerified(call) && !isAwait(call));
  if (others.length > 0) {
    const verdict = `${name} got ${plural(others.length, 'call')} that no check or verify() matched.`;
    return no(() => eventsMessage(verdict, 'Unverified:', others));
  }
  const reads = double ? unrecordedReads(double) : [];
  if (reads.length > 0) {
    const verdict =
      `${name} may have got calls that cannot be verified: it was assigned a plain function, ` +
      `which records nothing. Assign mock.fn(function) instead.`;
    return no(() => eventsMessage(verdict, 'Taken at:', reads));
  }
  const { unverifiedWithin, lifetime } = subject.log;
  if (!unverifiedWithin || !encloses(lifetime, unverifiedWithin)) return yes();
  const verdict =
    `${name} got calls that no check or verify() matched, in a test that has ended and taken its ` +
    `events with it. Call verifyNoOtherCalls() in afterEach.`;
  return no(() => verdict);
}

function unusedStubs(source: Source): string[] {
  if (isRunnerMock(source)) {
    const isIdle = source.getMockImplementation?.() && source.mock.calls.length === 0;
    return isIdle ? [`${printable(source.getMockName())}, which has an implementation`] : [];
  }
  return stubsWithin(source.subject)
    .filter((stub) => usesOf(stub) < (stub.limit ?? 1))
    .map((stub) => stubText(stub) + (usesOf(stub) ? `   (answered only ${usesOf(stub)})` : ''));
}

export function stubsUsed(double: Double): Verdict {
  const unused = [double, ...guestsOf(double)].flatMap(unusedStubs);
  if (unused.length === 0) return yes();
  const verdict = `${pathText(double.subject)} has ${plural(unused.length, 'stub')} that never answered a call:`;
  const remedy = 'Check the arguments of each, or remove it if the test no longer needs it.';
  return no(() => `${section(verdict, unused)}\n\n${remedy}`);
}
