/** The primitives in a wanted list of arguments. A call with another value in the place of one cannot match. */
import { array, instance, plain } from '../kinds/containers.js';
import { unwrapSpy } from '../record/doubles.js';
import { describeOwn, isProxy } from '../runtime/builtins.js';
import { isMatcher, isObject } from '../runtime/objects.js';
import { runner } from '../runtime/runner.js';
import { shared } from '../runtime/state.js';
import { isPrivateKey } from './look-alike.js';
import { liveValue } from './origin.js';
import { kindOf } from './table.js';

/** An argument's index, and then keys. */
export type Path = readonly string[];
type Holder = Record<string, unknown>;

/** What an object held under a key. */
export interface Reading {
  readonly holder: Holder;
  readonly key: string;
  readonly value: unknown;
}

export interface Part {
  readonly path: Path;
  readonly value: unknown;
  /** The steps on the way to it, outermost first. */
  readonly readings: readonly Reading[];
}

/** The most values that are looked at in one list, nearest first. */
const MOST_READ = 32;
const CONTAINED = Symbol.for('megaspy.contained');
const COMPARED_BY_KEYS = new Set([plain.name, array.name, instance.name]);

/** These may make any two values equal, so that nothing can be ruled out. */
export function hasUsersRules(): boolean {
  return runner.equalityTesters().length > 0 || shared.usersKinds.length > 0;
}

/** Whether it equals only itself, its copies, and what has equal values under the same keys. */
export function isRecord(value: unknown): value is Holder {
  if (typeof value !== 'object' || value === null || isProxy(value)) return false;
  return (
    COMPARED_BY_KEYS.has(kindOf(value).name) && !isMatcher(value) && unwrapSpy(value) === value
  );
}

/**
 * `arg.containing()` also finds a member that is not the object's own. An instance is not asked, since its
 * prototype may yet gain the member, or be a proxy.
 */
export function mayInherit(holder: Holder, key: string): boolean {
  return kindOf(holder).name === instance.name || key in holder;
}

/** Says that the matcher wants of a value's members all that `part` does. */
export function markAsContaining<T extends object>(matcher: T, part: object): T {
  return Object.defineProperty(matcher, CONTAINED, { value: part });
}

function membersWantedBy(value: unknown): unknown {
  return (isMatcher(value) && describeOwn(value, CONTAINED)?.value) || value;
}

/** `undefined` counts as absent, and a symbol may stand for a part that could not be read. */
function isTelling(value: unknown): boolean {
  return !isObject(value) && value !== undefined && typeof value !== 'symbol';
}

export function primitivesIn(args: readonly unknown[]): Part[] {
  const met = Array.from(args, (value, i): Part => ({ path: [`${i}`], value, readings: [] }));
  for (const { path, value: wanted, readings } of met) {
    const holder = membersWantedBy(wanted);
    // A copy also equals the object that it came from, whatever that holds now.
    if (met.length >= MOST_READ || !isRecord(holder) || liveValue(holder) !== holder) continue;
    for (const key of Object.keys(holder).slice(0, MOST_READ - met.length)) {
      const value: unknown = isPrivateKey(key) ? undefined : describeOwn(holder, key)?.value;
      met.push({ path: [...path, key], value, readings: [...readings, { holder, key, value }] });
    }
  }
  return met.filter(({ value }) => isTelling(value));
}
