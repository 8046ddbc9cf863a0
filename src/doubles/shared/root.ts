import type { RecordOptions } from '../../record/events.js';
import { Log, Subject } from '../../record/log.js';
import { requireLifetimes } from '../../record/set-up.js';
import { runner } from '../../runtime/runner.js';
import { capture } from '../../stack/capture.js';
import { saysNothing } from '../../stack/variables.js';

/** A stack costs more than a double does, and no report has room for more than these. */
const MOST_LOCATED = 100;

/** The subject of a new double. */
export function rootSubject(options: RecordOptions & { name?: string }, name: string): Subject {
  if (runner.fault) requireLifetimes();
  const subject = new Subject(new Log(options), options.name ?? name);
  if (runner.types) subject.madeAt = capture(1, rootSubject, 16);
  else if (
    options.name === undefined &&
    saysNothing(name) &&
    subject.log.home.locatedDoubles++ < MOST_LOCATED
  ) {
    subject.madeAt = capture(1, rootSubject, 6);
  }
  return subject;
}
