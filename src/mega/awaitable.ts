/** Which stubs say what awaiting a mock gives. */
import type { Answer, Conditions } from '../doubles/shared/stubs.js';
import { pathText } from '../events/text.js';
import { doubleOf, type Double } from '../record/doubles.js';
import { hasOwn } from '../runtime/builtins.js';
import { functionOf, ours, type HasSource } from './source.js';

function isObjectMock({ kind, proxy }: Double): boolean {
  return kind === 'mock' && typeof proxy !== 'function';
}

/** The double, where it takes stubs. */
export function stubbedOf(mega: HasSource): Double {
  const double = ours(mega);
  return isObjectMock(double) ? double : functionOf(mega);
}

function obstacleTo(double: Double, { args }: Conditions, answer: Answer): string | undefined {
  if (args || (answer.verb !== 'resolves' && answer.verb !== 'rejects')) {
    return (
      `is recorded as an object, so it has no calls or stubs of its own. Use one of its methods: ` +
      `Mega(object.method). To make it awaitable, use resolves() or rejects(), with once() for a sequence.`
    );
  }
  if (hasOwn(double.target, 'then'))
    return `was given a then of its own, which ${answer.verb}() would not replace. Leave one of them out.`;
  const value = answer.verb === 'resolves' ? doubleOf(answer.value)?.subject : undefined;
  if (value && double.subject.contains(value) && (value === double.subject || !value.key)) {
    return (
      `cannot resolve with ${pathText(value)}, a link of its own chain, since awaiting it would ` +
      `never end. Give it a mock of its own.`
    );
  }
  return undefined;
}

/** Throws where the stub could answer neither an `await` nor a call. */
export function answersAwait(double: Double, conditions: Conditions, answer: Answer): boolean {
  if (!double.mayBecomeAwaitable?.()) return false;
  const obstacle = obstacleTo(double, conditions, answer);
  if (obstacle && isObjectMock(double))
    throw new TypeError(`${pathText(double.subject)} ${obstacle}`);
  return obstacle === undefined;
}
