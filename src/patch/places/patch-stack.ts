/** Stacks the patches of one place, so that they can stop in any order and concurrent tests can differ. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { seenPatch, type SeenStack, type StackedPatch } from '../../record/seen-patches.js';
import { removeLast, SafeMap, type Callable } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { allOrNone } from '../../runtime/undo.js';
import { createForwarder } from './forwarder.js';

/** The value of a patch that makes a key absent. */
export const ABSENT: unique symbol = Symbol.for('megaspy.absent');

/** The value of a patch that is read through a function, each time. */
export interface GetterPatch {
  readonly get: Callable;
}

const { getterPatches } = shared;

export function getterPatch(get: Callable): GetterPatch {
  const patch = { get };
  getterPatches.set(patch, true);
  return patch;
}

export function isGetterPatch(value: unknown): value is GetterPatch {
  return isObject(value) && getterPatches.has(value);
}

/** Somewhere a value lives: a property, a map entry, a module-level name. */
export interface Place {
  /** With `key`, tells whether two places are the same. */
  readonly owner: object;
  readonly key: unknown;
  readonly label: string;
  /** Remembers what is there now. */
  open(): OpenPlace;
}

export interface OpenPlace {
  readonly isGetter?: boolean;
  /** What was there. Runs the getter, if it is one. */
  original(receiver?: unknown): unknown;
  /** Throws a `PatchError` where the value would not take effect. */
  write(value: unknown): void;
  /** Makes each read ask `seen`. Returns false where this place can only hold a value. */
  writeVarying?(seen: () => Pick<StackedPatch, 'value'> | undefined): boolean;
  restore(): void;
}

export interface PatchStack extends SeenStack {
  readonly open: OpenPlace;
  /** Stands there for as long as concurrent tests differ. */
  forwarder?: object;
}

const stacks = shared.patchStacks;

export function isPatched(place: Pick<Place, 'owner' | 'key'>): boolean {
  return stacks.get(place.owner)?.has(place.key) === true;
}

/** The place as it is with no patch: as it was before the first active one, or as it is now. */
export function unpatched(place: Place): OpenPlace {
  return stacks.get(place.owner)?.get(place.key)?.open ?? place.open();
}

function show(place: Place, stack: PatchStack): void {
  const { open, patches } = stack;
  const newest = patches.at(-1);
  if (!newest) {
    stacks.get(place.owner)?.delete(place.key);
    return open.restore();
  }
  if (!patches.some((patch) => patch.lifetime.concurrent)) return open.write(newest.value);
  const values = patches.map((patch) => patch.value);
  if (!values.includes(ABSENT) && open.writeVarying?.(() => seenPatch(stack))) return;
  const original = open.original();
  if ([original, ...values].every((value) => isObject(value) && typeof value === typeof original)) {
    stack.forwarder ??= createForwarder(() => (seenPatch(stack)?.value ?? original) as object);
    return open.write(stack.forwarder);
  }
  throw new PatchError(
    `Cannot patch ${place.label} in a concurrent test: it is one value for all of them, so the ` +
      `others would see the patch. Run this test with { concurrent: false }, or patch the ` +
      `function that reads it.`,
  );
}

/** Puts the value there. Returns the way back. */
export function patchPlace(place: Place, value: unknown, lifetime: Lifetime): () => void {
  let byKey = stacks.get(place.owner);
  if (!byKey) stacks.set(place.owner, (byKey = new SafeMap()));
  const stack: PatchStack = byKey.get(place.key) ?? {
    open: place.open(),
    patches: [],
    label: place.label,
  };
  byKey.set(place.key, stack);
  const patch = { value, lifetime };
  const leave = (): void => {
    removeLast(stack.patches, patch);
    show(place, stack);
  };
  stack.patches.push(patch);
  try {
    show(place, stack);
  } catch (error) {
    try {
      leave();
    } catch {
      // What could not be written cannot be written back either, and is as it was.
    }
    throw error;
  }
  return leave;
}

/** All of them, or none. */
export function patchPlaces(places: Place[], value: unknown, lifetime: Lifetime): () => void {
  return allOrNone(places.map((place) => () => patchPlace(place, value, lifetime)));
}
