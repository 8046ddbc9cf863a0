/** What makes every mock safe to print, compare, iterate and declare with `using`. */
import { chaiInspect } from '../../libraries/chai.js';
import type { Subject } from '../../record/log.js';
import { asyncDispose, dispose, inspectCustom, type Key } from '../../runtime/builtins.js';
import { shared } from '../../runtime/state.js';
import type { SingleAnswer } from '../shared/stubs.js';

const { mocks } = shared;

/** A member that no test stubs. */
export function printingMember(subject: Subject, key: Key): unknown {
  // Comparers look at the tag first, so with one of its own a mock equals only itself.
  if (key === Symbol.toStringTag) return `mock ${subject.path} #${++mocks.count}`;
  const prints = key === inspectCustom || key === chaiInspect;
  return prints ? () => subject.mockLabel : undefined;
}

/** What a method that the language calls does until it is stubbed. */
export function protocolAnswer(key: Key, declared: boolean): SingleAnswer | undefined {
  if (key === dispose) return { verb: 'returns', value: undefined };
  if (key === asyncDispose) return { verb: 'resolves', value: undefined };
  if (!declared) return undefined;
  if (key === Symbol.iterator) return { verb: 'runs', value: function* () {} };
  if (key === Symbol.asyncIterator) return { verb: 'runs', value: async function* () {} };
  return undefined;
}

/** What a real class's own way of turning into a primitive does on its mock, until it is stubbed. */
export function conversionAnswer(subject: Subject, key: Key): SingleAnswer | undefined {
  const converts = key === 'toJSON' || key === 'toString' || key === Symbol.toPrimitive;
  return converts ? { verb: 'returns', value: subject.mockLabel } : undefined;
}
