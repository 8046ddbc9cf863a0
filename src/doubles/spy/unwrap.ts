import type { Item } from '../../kinds/kind.js';
import { doubles, type Double } from '../../record/doubles.js';
import { isPrivatePart } from '../../kinds/private-fields.js';
import type { Log } from '../../record/log.js';
import { isProxy, setProperty } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { contentsOf } from '../../values/contents.js';
import { isContainer, kindOf } from '../../values/table.js';

/**
 * Swaps a deep spy's wrappers for what is to be `stored` for them, inside plain data.
 * `config.db = { ...config.db }` would otherwise put wrappers into the real `config`.
 */
export function unwrapInside(start: object, log: Log, stored: (double: Double) => object): void {
  if (isProxy(start) || typeof start === 'function' || kindOf(start).whole) return;
  const containers = new Set([start]);
  let swaps = 0;
  const real = (value: unknown): unknown => {
    const double = isObject(value) ? doubles.get(value) : undefined;
    if (!double && isObject(value) && !isProxy(value) && isContainer(value)) containers.add(value);
    if (double?.subject.log !== log || double.target === value) return value;
    const swapped = stored(double);
    if (swapped !== value) swaps++;
    return swapped;
  };

  for (const container of containers) {
    const { kind, keys, values, items = [] } = contentsOf(container);
    keys.forEach((key, i) => {
      if (isPrivatePart(container, key)) return;
      const value = real(values[i]);
      if (!Object.is(value, values[i])) setProperty(container, key, value);
    });
    const before = swaps;
    const realItems = [...items].map(([key, value]): Item => [real(key), real(value)]);
    if (swaps > before) kind.collection?.fill?.(container, realItems);
  }
}
