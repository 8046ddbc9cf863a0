/** What a test that came from sinon still reads from a function. As a member of a mock, each would be truthy. */
import { pathText } from '../../events/text.js';
import type { Subject } from '../../record/log.js';
import { SafeMap, type Key } from '../../runtime/builtins.js';
import { quietly, running, Running } from '../../runtime/quiet.js';
import { callingScript, captureCaller, located } from '../../stack/capture.js';
import { packageOfFile } from '../../stack/packages.js';

/** Only names that no interface has by chance: `returns`, `args` and `onCall` are anybody's. */
const OURS_INSTEAD = new SafeMap<Key, string>(
  Object.entries({
    called: 'called()',
    notCalled: 'notCalled()',
    calledOnce: 'calledOnce()',
    calledTwice: 'calledTimes(2)',
    calledThrice: 'calledTimes(3)',
    calledWith: 'calledWith(...args, arg.rest())',
    calledWithExactly: 'calledWith(...args)',
    calledWithMatch: 'calledWith(arg.containing(part), arg.rest())',
    calledOnceWith: 'calledOnceWith(...args, arg.rest())',
    calledOnceWithExactly: 'calledOnceWith(...args)',
    calledOnceWithMatch: 'calledOnceWith(arg.containing(part), arg.rest())',
    neverCalledWith: 'verify(...args, arg.rest()).never()',
    alwaysCalledWith: 'calls',
    calledOn: 'calls',
    calledWithNew: 'calls',
    calledBefore: 'calledBefore(other)',
    calledAfter: 'calledBefore(other), with the two the other way round',
    withArgs: 'when(...args, arg.rest())',
    callsFake: 'runs(implementation)',
    callThrough: 'useRealLogic()',
    onFirstCall: 'once()',
    onSecondCall: 'once(), after another for the first call',
  }),
);

/** Programs mark a callback as `called` too, so that is refused only where a mock would make it up. */
export function isSinonKey(key: Key, isMadeUp: boolean): boolean {
  return OURS_INSTEAD.has(key) && (isMadeUp || key !== 'called');
}

/** A package that asks only wants to know whether this is one of sinon's. */
export function refuseSinonKey(subject: Subject, key: Key): undefined {
  if (running.code === Running.Megaspy) return;
  quietly(() => {
    if (packageOfFile(callingScript()) !== undefined) return;
    const message =
      `${pathText(subject)} is a megaspy double, which has no ${String(key)}. ` +
      `Use Mega(double).${OURS_INSTEAD.get(key)}. If the real one has such a member, assign it first.`;
    throw located(new TypeError(message), captureCaller());
  });
}
