/** `verifyNoOtherCalls` and `verifyStubsUsed`, which cover all that a double holds. */
import { stubsWithin, stubText, usesOf } from '../doubles/shared/stubs.js';
import { encloses } from '../lifetime/lifetime.js';
import { pathText } from '../events/text.js';
import { doubleOf, isRunnerMock, type Double } from '../record/doubles.js';
import { entriesOf, forget, requireNoGap } from '../record/history.js';
import type { Entry } from '../record/log.js';
import { describeOwn, isArray, isProxy } from '../runtime/builtins.js';
import { isClass, isObject, isPlainObject, ownValues } from '../runtime/objects.js';
import type { RunnerMock } from '../runtime/runner.js';
import { plural, printable } from '../runtime/text.js';
import { eventsMessage, listMessage } from './messages.js';
import { callsOfRunnerMock } from './runner-mock.js';
import type { Source } from './source.js';
import { isVerified, markVerified, type Verdict } from './verdict.js';

const MOST_SEARCHED = 10_000;

/** The doubles and runner's mocks that were given to this one as members, at any depth. */
function guestsOf(owner: Double): Source[] {
  const guests: Source[] = [];
  const met = new Set<unknown>([owner.proxy]);
  for (const value of met) {
    if (met.size > MOST_SEARCHED || !isObject(value)) continue;
    const double = value === owner.proxy ? owner : doubleOf(value);
    if (
      double &&
      double.subject.log !== owner.subject.log &&
      !guests.some((each) => !isRunnerMock(each) && each.subject.contains(double.subject))
    )
      guests.push(double);
    if (isRunnerMock(value)) guests.push(value);
    // A spy records the calls of its methods itself, whatever they are.
    const isData = !double && !isProxy(value) && (isArray(value) || isPlainObject(value));
    for (const each of double?.held() ?? (isData ? ownValues(value) : []))
      if (isObject(each)) met.add(each);
  }
  return guests;
}

function callsWithin(source: Source): Entry[] {
  if (isRunnerMock(source)) return callsOfRunnerMock(source).calls;
  requireNoGap(source.subject, () => true);
  return entriesOf(source.subject).filter((entry) => entry.isCall);
}

/** A spy has its own event for a call of a method, so that of the method itself would count twice. */
function guestCalls(owner: Double): Entry[] {
  const methods = owner.kind === 'spy' ? owner.held() : [];
  return guestsOf(owner)
    .filter(
      (guest) =>
        !methods.includes(
          isRunnerMock(guest) ? guest : typeof guest.proxy === 'function' && guest.proxy,
        ),
    )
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
  return entriesOf(subject).filter(
    ({ kind, value, key, extras, receiver }) =>
      kind === 'get' &&
      typeof value === 'function' &&
      !extras?.probe &&
      !doubleOf(value) &&
      !isRunnerMock(value) &&
      !isClass(value) &&
      describeOwn(doubleOf(receiver)?.target ?? {}, key!)?.value === value,
  );
}

export function noOtherCalls(source: Source): Verdict {
  const double = isRunnerMock(source) ? undefined : source;
  const subject = double?.subject ?? callsOfRunnerMock(source as RunnerMock).subject;
  const name = pathText(subject);
  const calls = [...callsWithin(source), ...(double ? guestCalls(double) : [])];
  const others = [...new Set(calls)].filter((call) => !isVerified(call));
  if (others.length > 0) {
    const verdict = `${name} got ${plural(others.length, 'call')} that no check or verify() matched.`;
    return () => eventsMessage(verdict, 'Unverified:', others);
  }
  const reads = double ? unrecordedReads(double) : [];
  if (reads.length > 0) {
    const verdict =
      `${name} may have got calls that cannot be verified: it was assigned a plain function, ` +
      `which records nothing. Assign mock.fn(function) instead.`;
    return () => eventsMessage(verdict, 'Taken at:', reads);
  }
  const { unverifiedWithin, lifetime } = subject.log;
  if (!unverifiedWithin || !encloses(lifetime, unverifiedWithin)) return [];
  return () =>
    `${name} got calls that no check or verify() matched, in a test that has ended and taken its ` +
    `events with it. Call verifyNoOtherCalls() in afterEach.`;
}

export function stubsUsed(double: Double): Verdict {
  const unused = [double, ...guestsOf(double)].flatMap((each) => {
    if (!isRunnerMock(each))
      return stubsWithin(each.subject)
        .filter((stub) => usesOf(stub) < (stub.limit ?? 1))
        .map(
          (stub) => stubText(stub) + (usesOf(stub) > 0 ? `   (answered only ${usesOf(stub)})` : ''),
        );
    const isIdle = each.getMockImplementation?.() && each.mock.calls.length === 0;
    return isIdle ? `${printable(each.getMockName())}, which has an implementation` : [];
  });
  if (unused.length === 0) return [];
  return () =>
    listMessage(
      `${pathText(double.subject)} has ${plural(unused.length, 'stub')} that never answered a call:`,
      unused,
      'Check the arguments of each, or remove it if the test no longer needs it.',
    );
}
