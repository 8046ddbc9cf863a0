/** Stacks the patches of one place, so that they can stop in any order and concurrent tests can differ. */
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/kinds.js';
import { removeLast, SafeMap, SafeWeakMap } from '../../runtime/builtins.js';
import { currentScope, encloses, type Scope } from '../../lifetime/lifetime.js';
import { shared } from '../../runtime/state.js';
import { undoEach } from '../registry/registry.js';
import { createSwitch } from './forwarder.js';

/** The value of a patch that makes a key absent. */
export const ABSENT: unique symbol = Symbol.for('megaspy.absent');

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
  writeVarying?(seen: () => Layer | undefined): boolean;
  restore(): void;
}

export interface Layer {
  value: unknown;
  readonly scope: Scope;
}

interface Slot {
  readonly open: OpenPlace;
  readonly layers: Layer[];
  /** Stands there for as long as concurrent tests differ. */
  switch?: object;
}

const slots = shared('slots', () => new SafeWeakMap<object, Map<unknown, Slot>>());

function seenLayer({ layers }: Slot): Layer | undefined {
  const here = currentScope();
  for (let i = layers.length - 1; i >= 0; i--) {
    const { scope } = layers[i]!;
    if (!scope.concurrent || encloses(scope, here)) return layers[i];
  }
  return undefined;
}

export function isPatched(place: Place): boolean {
  return slots.get(place.owner)?.has(place.key) === true;
}

/** The place as it is with no patch: as it was before the first active one, or as it is now. */
export function unpatched(place: Place): OpenPlace {
  return slots.get(place.owner)?.get(place.key)?.open ?? place.open();
}

function show(place: Place, slot: Slot): void {
  const { open, layers } = slot;
  if (layers.length === 0) {
    slots.get(place.owner)!.delete(place.key);
    return open.restore();
  }
  if (!layers.some((layer) => layer.scope.concurrent)) return open.write(layers.at(-1)!.value);
  const values = layers.map((layer) => layer.value);
  if (!values.includes(ABSENT) && open.writeVarying?.(() => seenLayer(slot))) return;
  const original = open.original();
  if ([original, ...values].every((value) => isObject(value) && typeof value === typeof original)) {
    slot.switch ??= createSwitch(() => (seenLayer(slot)?.value ?? original) as object);
    return open.write(slot.switch);
  }
  throw new PatchError(
    `Cannot patch ${place.label} in a concurrent test: it is one value for all of them, so the ` +
      `others would see the patch. Run this test with { concurrent: false }, or patch the ` +
      `function that reads it.`,
  );
}

/** Puts the value there. Returns the way back. */
export function occupy(place: Place, value: unknown, scope: Scope): () => void {
  let byKey = slots.get(place.owner);
  if (!byKey) slots.set(place.owner, (byKey = new SafeMap()));
  const slot: Slot = byKey.get(place.key) ?? { open: place.open(), layers: [] };
  byKey.set(place.key, slot);
  const layer = { value, scope };
  const leave = (): void => {
    removeLast(slot.layers, layer);
    show(place, slot);
  };
  slot.layers.push(layer);
  try {
    show(place, slot);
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

/** All of them, or none. Returns the ways back, which the caller may add to. */
export function occupyAll(changes: [Place, unknown][], scope: Scope): (() => void)[] {
  const undo: (() => void)[] = [];
  try {
    for (const [place, value] of changes) undo.push(occupy(place, value, scope));
  } catch (error) {
    undoEach(undo);
    throw error;
  }
  return undo;
}
