import type { RecordOptions } from '../../record/events.js';
import { Log, Subject } from '../../record/log.js';
import { requireLifetimes, runner } from '../../runtime/runner.js';
import { capture } from '../../stack/capture.js';

/** A stack costs more than a double does, and no report has room for more than these. */
const MOST_LOCATED = 100;

function saysNothing(name: string): boolean {
  return (
    name === 'Object' ||
    name === 'Array' ||
    name === 'mock' ||
    name === 'fn' ||
    name === 'Map' ||
    name === 'Set'
  );
}

/** The subject of a new double. */
export function rootSubject(options: RecordOptions & { name?: string }, name: string): Subject {
  if (runner.fault) requireLifetimes();
  const subject = new Subject(new Log(options), options.name ?? name);
  if (
    options.name === undefined &&
    saysNothing(name) &&
    subject.log.home.locatedDoubles++ < MOST_LOCATED
  ) {
    subject.madeAt = capture(1, rootSubject, 6);
  }
  return subject;
}
