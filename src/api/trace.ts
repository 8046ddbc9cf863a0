import { spiesOfLifetime } from '../changes/following.js';
import { ours, sourceIn } from '../mega/source.js';
import { currentLifetime } from '../lifetime/lifetime.js';
import { historyOfLifetime, inOrder, keptOf } from '../record/history.js';
import { quietly } from '../runtime/quiet.js';
import { Timeline } from '../trace/timeline.js';
import type { Trace } from '../trace/types.js';

/**
 * Puts the events of these doubles on one timeline, which you can filter, print or save. With no
 * arguments, it takes all the events of the current test so far.
 *
 * @example
 * const [open, close] = [mock.fn(), mock.fn()];
 * open('menu.txt');
 * close();
 * expect(trace(open, close).events).toHaveLength(2);
 */
export function trace(...doubles: object[]): Trace {
  return quietly(() => {
    if (doubles.length === 0) {
      const history = historyOfLifetime(currentLifetime());
      const used = history.entries.map(({ subject }) => subject.root);
      return new Timeline(history, [...new Set([...spiesOfLifetime(currentLifetime()), ...used])]);
    }
    const subjects = doubles.map((double) => ours(sourceIn(double, 'trace()')).subject);
    // A double and one of its methods share their events, and their count of dropped ones.
    const entries = inOrder([...new Set(subjects.flatMap((each) => keptOf(each)))]);
    const logs = [...new Set(subjects.map(({ log }) => log))];
    const dropped = logs.reduce((sum, log) => sum + log.dropped, 0);
    return new Timeline({ entries, dropped }, subjects);
  });
}
