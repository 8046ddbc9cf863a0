/** Doubles, ours and other people's, and what cannot be asked anything. */
import { doubleOf, isRunnerMock, standIns } from '../record/doubles.js';
import { hasOwn } from '../runtime/builtins.js';
import { isRevoked } from '../runtime/objects.js';
import { printable } from '../runtime/text.js';
import { callable } from './language.js';
import type { Kind } from './kind.js';

/** A question would be recorded. Whoever wants a spy's contents asks for those of its target. */
export const double: Kind = {
  name: 'double',
  holds: 'nothing',
  is(value) {
    const found = doubleOf(value);
    return found ? !found.inPlace : standIns.has(value);
  },
  text: (value) => printable(doubleOf(value)?.subject.mockLabel ?? ''),
  wraps: 'never',
};

/** It keeps its record in its own properties. */
export const otherMock: Kind = {
  ...callable,
  name: 'mock function',
  holds: 'nothing',
  is: (value) =>
    typeof value === 'function' &&
    (hasOwn(value, '_isMockFunction') || hasOwn(value, 'isSinonProxy')),
  text: (value, { name }) =>
    isRunnerMock(value) ? `[${printable(value.getMockName())}]` : `[Function ${name}]`,
};

/** A revoked proxy, or one whose traps throw. */
export const unreadable: Kind = {
  name: 'unreadable',
  holds: 'identity',
  is: isRevoked,
  parts: () => [],
  text: () => '[unreadable]',
  wraps: 'never',
};
