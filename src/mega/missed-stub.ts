/** A call that a `when` was probably meant for. It gets `undefined`, and the test fails somewhere else. */
import { readingsOf, stubsOf, stubText, usesOf, type Stub } from '../doubles/shared/stubs.js';
import type { Entry } from '../record/log.js';
import { argumentDifferences, type Difference } from '../values/difference.js';
import { missedMessage } from './messages.js';

const MOST_CALLS = 50;

/** By the reading of the call that differs least. None where the stub fits. */
function differences(stub: Stub, call: Entry): Difference[] {
  const wanted = stub.args ?? call.args;
  const each = readingsOf(stub, call.args).map((given) => argumentDifferences(wanted, given));
  return each.reduce((a, b) => (b.length < a.length ? b : a));
}

/** About the latest call that matched no stub of a function, while one of its `when`s has answered nothing. */
export function missedStubText(entries: readonly Entry[]): string | undefined {
  const calls = entries.filter(({ isCall, subject }) => isCall && subject.stubbed);
  for (const call of calls.slice(-MOST_CALLS).reverse()) {
    const stubs = stubsOf(call.subject).filter((stub) => stub.args);
    const idle = stubs.filter((stub) => usesOf(stub) === 0 && stub.seq < call.seq);
    if (idle.length === 0 || stubs.some((stub) => differences(stub, call).length === 0)) continue;
    const candidates = idle.map((stub) => ({
      text: stubText(stub),
      differences: differences(stub, call),
    }));
    return missedMessage(call, candidates);
  }
  return undefined;
}
