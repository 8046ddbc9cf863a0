/** What one statement does to the values that it names. */
import { differences, pathOf } from '../../changes/diff.js';
import { StateCopy } from '../../changes/state-copy.js';
import { Rebuilder, sideText } from '../../changes/values.js';
import { quietly } from '../../runtime/quiet.js';
import { MISSING } from '../../values/contents.js';
import type { Change } from '../protocol/events.js';
import type { Watched } from './stepper.js';

const MOST_VALUES = 5000;
const MOST_CHANGES = 20;

/** A name may not be ready yet, and a getter may throw. */
function attempt<T>(body: () => T): T | undefined {
  try {
    return quietly(body);
  } catch {
    return undefined;
  }
}

function watchOne(label: string, read: () => unknown): () => Change[] {
  const box = { value: read() };
  const copy = new StateCopy();
  if (!copy.add(box, MOST_VALUES)) return () => [];
  const text = (value: unknown): string => sideText(value === MISSING ? undefined : value);
  return () => {
    box.value = read();
    const rebuilder = new Rebuilder(copy);
    return differences(copy, [{ object: box, path: label, nameOf: () => label }], MOST_VALUES)
      .slice(0, MOST_CHANGES)
      .map((step) => {
        const { before, after } = rebuilder.sidesOf(step);
        return { path: pathOf(step), before: text(before), after: text(after) };
      });
  };
}

export function watch(values: Watched): () => Change[] {
  const watches = values.flatMap(([label, read]) => attempt(() => watchOne(label, read)) ?? []);
  return () => {
    const changes = watches.flatMap((each) => attempt(each) ?? []);
    return [...new Map(changes.map((change) => [change.path, change])).values()];
  };
}
