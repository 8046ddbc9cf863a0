/** Tells each call of a function to those waits that it may end, so that it need not ask them all. */
import type { Entry, Layer, Subject } from '../record/log.js';
import { quietly } from '../runtime/quiet.js';
import { ascending } from '../values/positions.js';
import { WantedList } from '../values/wanted-list.js';

interface Waiter {
  readonly args: readonly unknown[] | undefined;
  hear(call: Entry): void;
}

/** The waits of one lifetime for one function. It lasts until none of them is left. */
class Waiters {
  /** Also some that have ended, since the list can only grow. */
  private listed = new WantedList<Waiter>();
  private readonly left = new Set<Waiter>();
  private readonly stopWatching: () => void;

  constructor(
    subject: Subject,
    private readonly onEmpty: () => void,
  ) {
    this.stopWatching = subject.log.watch({
      after: (entry) => {
        if (entry.subject === subject && entry.isCall) quietly(() => this.tell(entry));
      },
    });
  }

  add(waiter: Waiter): () => void {
    this.listed.items.push(waiter);
    this.left.add(waiter);
    return () => {
      if (!this.left.delete(waiter) || this.left.size > 0) return;
      this.stopWatching();
      this.onEmpty();
    };
  }

  private tell(call: Entry): void {
    if (this.listed.items.length > 2 * this.left.size) this.listed = new WantedList([...this.left]);
    const { listed } = this;
    for (const position of ascending(listed.groupsFor(call.args))) {
      const waiter = listed.items[position] as Waiter;
      if (this.left.has(waiter)) waiter.hear(call);
    }
  }
}

const known = new WeakMap<Layer, Map<Subject, Waiters>>();

/** Gives the way to stop. */
export function addWaiter(subject: Subject, waiter: Waiter): () => void {
  const { layer } = subject.log;
  const bySubject = known.get(layer) ?? new Map<Subject, Waiters>();
  known.set(layer, bySubject);
  const waiters = bySubject.get(subject) ?? new Waiters(subject, () => bySubject.delete(subject));
  bySubject.set(subject, waiters);
  return waiters.add(waiter);
}
