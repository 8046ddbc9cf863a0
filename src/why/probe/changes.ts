/** What one statement does to the values that it names. */
import { differences, pathOf } from '../../changes/diff.js';
import { StateCopy } from '../../changes/state-copy.js';
import { Rebuilder, sideText } from '../../changes/values.js';
import { otherMock } from '../../kinds/doubles.js';
import { describeOwn, getPrototypeOf, type Key } from '../../runtime/builtins.js';
import { memberPath } from '../../runtime/member-path.js';
import { isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { runner, type RunnerServices } from '../../runtime/runner.js';
import { masked } from '../../runtime/secrets.js';
import { MISSING } from '../../values/contents.js';
import type { Change } from '../protocol/events.js';
import type { Watched } from './stepper.js';

const MOST_VALUES = 5000;
const MOST_CHANGES = 20;
/** Node and the runners put these behind getters. */
const PLATFORMS_GLOBALS = new Set<Key>([
  'process',
  'window',
  'document',
  'location',
  'navigator',
  'localStorage',
  'sessionStorage',
  'fetch',
]);

// The printer asks this, and nothing has lent it where the tests do not load the library.
(runner as Partial<RunnerServices>).isMock ??= (fn) =>
  (fn as { _isMockFunction?: unknown })._isMockFunction === true;

/** A name may not be ready yet, or be out of scope. */
function attempt<T>(body: () => T): T | undefined {
  try {
    return quietly(body);
  } catch {
    return undefined;
  }
}

/** The web's classes have a tag and enumerable members, and their getters only tell. */
function isPlatforms(prototype: object, { enumerable }: PropertyDescriptor): boolean {
  return enumerable === true && describeOwn(prototype, Symbol.toStringTag)?.writable === false;
}

/** Gives nothing where reading would run a getter of the program. */
function member(owner: unknown, key: Key): { value: unknown } | undefined {
  for (let each = owner; isObject(each); each = getPrototypeOf(each)) {
    const found = describeOwn(each, key);
    if (!found) continue;
    if (!found.get) return { value: found.value };
    const isSafe = isPlatforms(each, found) || (isGlobal(each) && PLATFORMS_GLOBALS.has(key));
    return isSafe ? { value: found.get.call(owner) } : undefined;
  }
  return { value: undefined };
}

function isGlobal(object: object): boolean {
  return describeOwn(object, 'globalThis') !== undefined;
}

/** The value at the end of the keys, or else the last that can be read on the way there. */
function follow(label: string, root: unknown, keys: unknown[]): { path: string; value: unknown } {
  let [path, value] = [label, root];
  for (const given of keys) {
    if (isObject(given)) break;
    const key = typeof given === 'symbol' ? given : String(given);
    const next = member(value, key);
    if (!next) break;
    [path, value] = [memberPath(path, key), next.value];
  }
  return { path, value };
}

/** A function and its replacement often have one name. */
function textsOf(old: unknown, now: unknown): Omit<Change, 'path'> {
  const text = (value: unknown): string => sideText(value === MISSING ? undefined : value);
  const [before, after] = [text(old), text(now)];
  if (before !== after || typeof now !== 'function') return { before, after };
  return { before, after: `${otherMock.is(now) ? 'a mock of' : 'another'} ${after}` };
}

function watchOne(name: string, read: () => unknown[]): () => Change[] {
  // The keys stay as they are now, since a loop's counter moves on.
  const [root, ...keys] = read();
  const { path: label, value: first } = follow(name, root, keys);
  const box = { value: first };
  const copy = new StateCopy();
  if (!copy.add(box, MOST_VALUES)) return () => [];
  return () => {
    const { path, value } = follow(name, read()[0], keys);
    if (path !== label) return [];
    box.value = value;
    const rebuilder = new Rebuilder(copy);
    return differences(copy, [{ object: box, path: label, nameOf: () => label }], MOST_VALUES)
      .slice(0, MOST_CHANGES)
      .map((step) => {
        const { before, after } = rebuilder.sidesOf(step);
        return { path: masked(pathOf(step)), ...textsOf(before, after) };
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
