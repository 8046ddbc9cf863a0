/** What Vitest's `toHaveBeenCalled` and its kin read from a function. */
import { callsOf } from '../../record/history.js';
import type { Entry, Subject } from '../../record/log.js';
import { givenValue } from '../../values/copy.js';
import { liveValue } from '../../values/origin.js';
import { noteAsked } from '../../record/tests-reads.js';
import { defineProperty, SafeMap, type Key } from '../../runtime/builtins.js';
import { quietly, running, Running } from '../../runtime/quiet.js';
import { isAskedByRunner } from './probes.js';

/** `vi.spyOn` hands back a double as it finds it, so these must not pass for members of a mock. */
const OURS_INSTEAD = new SafeMap<Key, string>();
for (const [theirs, ours] of Object.entries({
  mockReturnValue: 'returns(value)',
  mockResolvedValue: 'resolves(value)',
  mockRejectedValue: 'rejects(error)',
  mockImplementation: 'runs(implementation)',
  mockThrow: 'throws(error)',
  mockReturnThis: 'returnsThis()',
  withImplementation: 'runs(implementation)',
  getMockImplementation: 'calls',
  mockName: 'calls, and give the double a name in its options',
  mockClear: 'clear()',
  mockReset: 'reset()',
  mockRestore: 'reset(), or stop() on the handle of its patch',
})) {
  OURS_INSTEAD.set(theirs, ours);
  if (/^mock(.*Value|Implementation|Throw)$/.test(theirs))
    OURS_INSTEAD.set(`${theirs}Once`, `once().${ours}`);
}

const KEYS: readonly Key[] = ['_isMockFunction', 'mock', 'getMockName', ...OURS_INSTEAD.keys()];

export function isRunnerMockKey(key: Key): boolean {
  return (
    key === '_isMockFunction' || key === 'mock' || key === 'getMockName' || OURS_INSTEAD.has(key)
  );
}

/**
 * Lets Jest's matchers take `holder` for the function. Vitest's take nothing but a function, and a holder
 * must not be one: Vitest calls a function that a hook returns.
 */
export function passForMock(holder: object, fn: object): void {
  for (const key of KEYS)
    defineProperty(holder, key, { get: (): unknown => (fn as Record<Key, unknown>)[key] });
}

export function runnerMockMember(subject: Subject, key: Key): unknown {
  if (running.code !== Running.Megaspy) quietly(() => noteAsked(subject));
  if (key === '_isMockFunction') return true;
  if (key === 'getMockName') return () => subject.path;
  if (key === 'mock') return quietly(() => mockState(subject));
  return () => {
    // Jest clears each mock function that it finds in a global.
    if (key === 'mockClear' && quietly(isAskedByRunner)) return;
    throw new TypeError(
      `${subject.path} is a megaspy double, which has no ${String(key)}(). ` +
        `Use Mega(double).${OURS_INSTEAD.get(key)}.`,
    );
  };
}

const contextOf = (call: Entry): unknown =>
  call.kind === 'new' ? liveValue(call.result) : call.receiver;

/** Each list has an item for each call. Vitest's users expect live values, not the copies. */
const LISTS = Object.entries<(call: Entry) => unknown>({
  calls: (call) => call.args.map(givenValue),
  contexts: contextOf,
  instances: contextOf,
  invocationCallOrder: (call) => call.order ?? call.seq,
  results: (call) =>
    call.extras?.promise
      ? { type: 'return', value: call.extras.promise }
      : resultOf(call, 'return', 'throw'),
  settledResults: (call) => resultOf(call, 'fulfilled', 'rejected'),
});

function mockState(subject: Subject): object {
  const state = {
    get lastCall() {
      return quietly(() => callsOf(subject).at(-1)?.args.map(givenValue));
    },
  };
  for (const [name, pick] of LISTS) {
    const get = (): unknown[] => quietly(() => callsOf(subject).map(pick));
    defineProperty(state, name, { get, enumerable: true, configurable: true });
  }
  return state;
}

function resultOf(call: Entry, good: string, bad: string): object {
  if (call.status === 'running') return { type: 'incomplete', value: undefined };
  return { type: call.failed ? bad : good, value: liveValue(call.result) };
}
