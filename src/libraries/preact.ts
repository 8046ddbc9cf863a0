import { heldValue, partOf } from '../kinds/accessor.js';
import { divertValue, type Cell } from '../kinds/cells.js';
import type { Kind } from '../kinds/kind.js';
import { computedBy } from '../kinds/views.js';
import { apply, getPrototypeOf, isProxy } from '../runtime/builtins.js';
import { findProperty, memberOf } from '../runtime/objects.js';
import type { Library } from './library.js';

/** Its packages agree on the short name `v` for what a signal holds. */
interface Signal {
  value: unknown;
  v: unknown;
}

const BRAND = Symbol.for('preact-signals');

function isComputed(signal: Signal): boolean {
  return findProperty(getPrototypeOf(signal), 'value')?.descriptor.set === undefined;
}

/** The accessors of a plain signal work on a computed one too, and run none of its code. */
function asPlain(signal: Signal, accessor: 'get' | 'set', args: unknown[]): void {
  const base = findProperty(signal, 'brand')?.holder ?? null;
  const code = findProperty(base, 'value')?.descriptor[accessor];
  if (code) apply(code, signal, args);
}

function cellOf(signal: Signal): Cell {
  return {
    core: signal,
    isComputed: isComputed(signal),
    divert: divertValue(signal),
    track: () => asPlain(signal, 'get', []),
    refresh() {
      // Only a write of another value is passed on.
      const held = signal.v;
      signal.v = BRAND;
      asPlain(signal, 'set', [held]);
    },
  };
}

const signal: Kind<Signal> = {
  name: 'Preact signal',
  holds: 'state',
  is: (value) => !isProxy(value) && memberOf(value, 'brand') === BRAND,
  label: 'Signal',
  parts: (it) => [
    ['value', isComputed(it) ? heldValue(computedBy(it, () => it.value)) : partOf(it, 'v')],
  ],
  isCell: true,
  cellAt: (it, key) => (key === 'value' ? cellOf(it) : undefined),
  watches: (_, key) => key === 'peek' || key === 'subscribe',
};

export const preact: Library = { kinds: [signal] };
