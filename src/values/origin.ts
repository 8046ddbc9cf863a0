import { shared } from '../runtime/state.js';

export interface Origins {
  new (copy: object, source: object): object;
  of(value: object): object;
}

/** Links a copy to its source by a private field: invisible, and far cheaper than a WeakMap entry. */
function originClass(): Origins {
  class Adopt {
    constructor(copy: object) {
      return copy;
    }
  }
  return class extends Adopt {
    readonly #source: object;
    constructor(copy: object, source: object) {
      super(copy);
      this.#source = source;
    }
    static of(value: object): object {
      return #source in value ? value.#source : value;
    }
  };
}

export const Origin = (shared.Origin ??= originClass());

/** The live object that a value was copied from; any other value as it is. */
export function liveValue<T>(value: T): T {
  return typeof value === 'object' && value !== null ? (Origin.of(value) as T) : value;
}
