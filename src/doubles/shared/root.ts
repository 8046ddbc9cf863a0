import type { RecordOptions } from '../../record/events.js';
import { Log, Subject } from '../../record/log.js';
import { requireLifetimes, runner } from '../../runtime/runner.js';

/** The subject of a new double. */
export function rootSubject(options: RecordOptions & { name?: string }, name: string): Subject {
  if (runner.fault) requireLifetimes();
  return new Subject(new Log(options), options.name ?? name);
}
