import type { Lifetime } from '../../lifetime/lifetime.js';
import { allOrNone } from '../../runtime/undo.js';
import { patchPlace, type Place } from './patch-stack.js';

/** What a patch is aimed at: one place or many. */
export interface Target {
  /** For messages and for the paths of events. */
  name: string;
  /** One of its places, which tells it from other targets. */
  place?: Place;
  /** For a property, the object that has it. */
  owner?: object;
  /** May run a getter. */
  original(): unknown;
  /** Reading the original would run a getter, so it is read only where there is no other way. */
  isGetter?: boolean;
  /** There is nothing there yet, as with `matchMedia` in jsdom. */
  isAbsent?: boolean;
  /** `given` is the replacement as the caller gave it, before it was made a double. */
  apply(value: unknown, lifetime: Lifetime, given: unknown): () => void;
}

export function alsoAt(place: Place, target: Target): Target {
  return {
    ...target,
    apply: (value, lifetime, given) =>
      allOrNone([
        () => target.apply(value, lifetime, given),
        () => patchPlace(place, value, lifetime),
      ]),
  };
}
