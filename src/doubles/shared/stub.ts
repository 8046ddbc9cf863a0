/** What one stub is. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import type { Subject } from '../../record/log.js';
import type { Callable } from '../../runtime/builtins.js';
import type { Capture } from '../../stack/capture.js';
import type { CallbackAnswer } from './callbacks.js';

export type Answer =
  | { verb: 'returns' | 'resolves' | 'rejects' | 'throws'; value: unknown }
  | { verb: 'returnsSequence'; value: readonly unknown[] }
  | { verb: 'runs'; value: Callable }
  | { verb: 'useRealLogic' | 'returnsThis' }
  | CallbackAnswer;

export interface Stub {
  readonly subject: Subject;
  readonly seq: number;
  /** The arguments of its `when`. */
  readonly args: readonly unknown[] | undefined;
  readonly answer: Answer;
  /** How many calls it answers, after `once` or `times`. */
  readonly limit: number | undefined;
  /** It answers an `await` of the mock itself. */
  readonly awaited: boolean | undefined;
  readonly stack: Capture;
  /** By lifetime, so that a sequence from the top of a file starts afresh in each test. */
  readonly uses: WeakMap<Lifetime, number>;
}

export function usesOf(stub: Stub, lifetime = stub.subject.log.lifetime): number {
  return stub.uses.get(lifetime) ?? (lifetime.parent ? usesOf(stub, lifetime.parent) : 0);
}

export function callsBack({ answer }: Stub): boolean {
  return 'args' in answer;
}

export function givesResult({ answer: { verb } }: Stub): boolean {
  return verb.startsWith('returns') || verb === 'resolves';
}
