import { append, where } from '../runtime/builtins.js';
import type { Scope } from './lifetime.js';

/** One value for each live scope. An inner scope adds its own and never edits an outer one's. */
export class PerScope<T extends { readonly scope: Scope }> {
  private values: T[] = [];

  own(scope: Scope): T | undefined {
    const { values } = this;
    for (let i = values.length - 1; i >= 0; i--) {
      if (values[i]!.scope === scope) return values[i];
    }
    return undefined;
  }

  add(value: T): T {
    this.values = where(this.values, (each) => !each.scope.ended);
    append(this.values, value);
    return value;
  }

  /** The values of this scope and of those around it, innermost first. */
  seenFrom(inner: Scope): T[] {
    const seen: T[] = [];
    for (let scope: Scope | undefined = inner; scope; scope = scope.parent) {
      const value = this.own(scope);
      if (value) append(seen, value);
    }
    return seen;
  }
}
