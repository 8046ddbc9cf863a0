import { stubsWithin, stubText, usesOf } from '../doubles/shared/stubs.js';
import { checkValue, wholeNumber } from '../input/options.js';
import { pathText } from '../print/event.js';
import { requireNoGap } from '../record/history.js';
import type { Entry, Subject } from '../record/log.js';
import { plural } from '../runtime/text.js';
import { atLeast, counted, exactly, type Called, type Count } from './calls.js';
import { eventsMessage, listMessage, timesText } from './messages.js';
import type { Verification } from './types.js';
import { insist, isVerified, type Verdict } from './verdict.js';

export function checkCount(caller: string, count: number): number {
  checkValue(`The count of ${caller}`, count, wholeNumber(0));
  return count;
}

export function verification(called: () => Called, args: unknown[] | undefined): Verification {
  const require = (count: Count): void => insist(() => counted(called(), count, args));
  const bound =
    (name: string, words: string, allows: (actual: number, limit: number) => boolean) =>
    (count: number): void => {
      const text = `${words} ${timesText(checkCount(`${name}()`, count))}`;
      require({ text, allows: (actual) => allows(actual, count) });
    };
  return {
    times: (count) => require(exactly(checkCount('times()', count))),
    once: () => require(exactly(1)),
    never: () => require(exactly(0)),
    atLeast: (count) => require(atLeast(checkCount('atLeast()', count))),
    atMost: bound('atMost', 'at most', (actual, limit) => actual <= limit),
    moreThan: bound('moreThan', 'more than', (actual, limit) => actual > limit),
    lessThan: bound('lessThan', 'less than', (actual, limit) => actual < limit),
  };
}

export function noOtherCalls(subject: Subject, entries: Entry[]): Verdict {
  const others = entries.filter((entry) => entry.isCall && !isVerified(entry));
  if (others.length === 0) return (requireNoGap(subject, () => true), []);
  const verdict = `${pathText(subject)} got ${plural(others.length, 'call')} that no check or verify() matched.`;
  return () => eventsMessage(verdict, 'Unverified:', others);
}

export function stubsUsed(subject: Subject): Verdict {
  const unused = stubsWithin(subject).filter((stub) => usesOf(stub) === 0);
  if (unused.length === 0) return [];
  return () =>
    listMessage(
      `${pathText(subject)} has ${plural(unused.length, 'stub')} that never answered a call:`,
      unused.map(stubText),
      'Check the arguments of each, or remove it if the test no longer needs it.',
    );
}
