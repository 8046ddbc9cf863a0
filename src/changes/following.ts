/** Follows the spies of outer scopes from test to test, to know what each test left changed. */
import type { Lifetime } from '../lifetime/lifetime.js';
import { observers, type Observer } from '../lifetime/observers.js';
import type { Subject } from '../record/log.js';
import { append, RealWeakRef } from '../runtime/builtins.js';
import { shared } from '../runtime/state.js';
import type { FoundChange } from './found.js';
import { Ledger } from './ledger.js';
import { Tracker, trackerOf, type Reach } from './tracker.js';

/** No report has room for more of one test's spies. */
const MOST_PER_LIFETIME = 1000;

const state = shared.following;

/** Starts to track the object of a new spy. */
export function track(subject: Subject, target: object, reach: Reach): void {
  const tracker = (subject.log.tracker = new Tracker(subject, target, reach));
  if (!observers.inForce) return;
  if (!state.isObserving) append(observers.list, observer);
  state.isObserving = true;
  const { home } = subject.log;
  tracker.isFollowed = !home.parent?.parent;
  if (tracker.isFollowed) return append(state.outer, new RealWeakRef(tracker));
  const own = state.inner.get(home) ?? [];
  state.inner.set(home, own);
  append(own, tracker);
}

/** Those of the spies that were made around this lifetime; with `own`, of those made in it too. */
function trackersSeenFrom(lifetime: Lifetime, own: boolean): Tracker[] {
  state.outer = state.outer.filter((ref) => ref.deref()?.isRetired === false);
  const lists = [state.outer.flatMap((ref) => ref.deref() ?? [])];
  if (own) lists.push(state.inner.get(lifetime)?.slice(0, MOST_PER_LIFETIME) ?? []);
  for (let outer = lifetime.parent; outer; outer = outer.parent)
    lists.push(state.inner.get(outer) ?? []);
  return lists.flat();
}

/** For reports and pages, which show what can be told and leave out the rest. */
export function knownChanges(subject: Subject): FoundChange[] {
  try {
    return trackerOf(subject)?.changesOf(subject) ?? [];
  } catch {
    return [];
  }
}

export function spiesOfLifetime(lifetime: Lifetime): Subject[] {
  return trackersSeenFrom(lifetime, true).map(({ subject }) => subject);
}

/** What earlier tests had left changed in this spy when the lifetime began. */
export function leftBefore(
  subject: Subject,
  lifetime: Lifetime,
  ledger = trackerOf(subject)?.ledger,
): FoundChange[] {
  const copy = trackerOf(subject)?.copyAt(lifetime);
  return ledger && copy ? ledger.standingIn(copy) : [];
}

const observer: Observer<FoundChange> = {
  began(lifetime) {
    for (const tracker of trackersSeenFrom(lifetime, false)) tracker.began(lifetime);
  },
  ended(lifetime, title) {
    if (title === undefined) return {};
    const earlier = trackersSeenFrom(lifetime, false).map((tracker) => {
      const { subject, ledger = new Ledger() } = tracker;
      // Among concurrent tests, only an event says whose a change is.
      const own = knownChanges(subject).filter(({ entry }) => entry ?? !lifetime.concurrent);
      tracker.ledger = ledger.add(title, own).ledger;
      return () => leftBefore(subject, lifetime, ledger);
    });
    return { earlier: () => earlier.flatMap((left) => left()) };
  },
};
