import { append, where } from '../runtime/builtins.js';
import type { Lifetime } from './lifetime.js';

/** One value for each live lifetime. An inner lifetime adds its own and never edits an outer one's. */
export class PerLifetime<T extends { readonly lifetime: Lifetime }> {
  private values: T[] = [];

  own(lifetime: Lifetime): T | undefined {
    const { values } = this;
    for (let i = values.length - 1; i >= 0; i--) {
      if (values[i]?.lifetime === lifetime) return values[i];
    }
    return undefined;
  }

  add(value: T): T {
    this.values = where(this.values, (each) => !each.lifetime.ended);
    append(this.values, value);
    return value;
  }

  /** The values of this lifetime and of those around it, innermost first. */
  seenFrom(inner: Lifetime): T[] {
    const seen: T[] = [];
    for (let lifetime: Lifetime | undefined = inner; lifetime; lifetime = lifetime.parent) {
      const value = this.own(lifetime);
      if (value) append(seen, value);
    }
    return seen;
  }
}
