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
export function track(subject: Subject, reach: Reach): void {
  const tracker = (subject.log.tracker = new Tracker(subject, reach));
  if (!observers.inForce) return;
  if (!state.isObserving) append(observers.list, observer);
  state.isObserving = true;
  const { home } = subject.log;
  tracker.isFollowed = !home.parent?.parent;
  if (tracker.isFollowed) return append(state.outer, new RealWeakRef(subject));
  const own = state.inner.get(home) ?? [];
  state.inner.set(home, own);
  append(own, subject);
}

/** The spies that were made around this lifetime; with `own`, those made in it too. */
function spiesSeenFrom(lifetime: Lifetime, own: boolean): Subject[] {
  const spies: Subject[] = [];
  state.outer = state.outer.filter((ref) => {
    const subject = ref.deref();
    return subject && !trackerOf(subject)!.isRetired && spies.push(subject);
  });
  if (own) spies.push(...(state.inner.get(lifetime)?.slice(0, MOST_PER_LIFETIME) ?? []));
  for (let outer = lifetime.parent; outer; outer = outer.parent) {
    for (const subject of state.inner.get(outer) ?? []) spies.push(subject);
  }
  return spies;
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
  return spiesSeenFrom(lifetime, true);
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
    for (const subject of spiesSeenFrom(lifetime, false)) trackerOf(subject)!.began(lifetime);
  },
  ended(lifetime, title) {
    const spies = title === undefined ? [] : spiesSeenFrom(lifetime, false);
    const before = spies.map((subject) => {
      const tracker = trackerOf(subject)!;
      const ledger = tracker.ledger ?? new Ledger();
      // Among concurrent tests, only an event says whose a change is.
      const own = knownChanges(subject).filter(({ entry }) => entry ?? !lifetime.concurrent);
      tracker.ledger = ledger.add(title!, own).ledger;
      return ledger;
    });
    return {
      earlier: () => spies.flatMap((subject, i) => leftBefore(subject, lifetime, before[i])),
    };
  },
};
