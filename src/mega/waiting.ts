/** `untilCalled` and `untilCalledWith`: a check that the record tells of each new call. */
import { siteText } from '../events/text.js';
import { eventOf } from '../events/view.js';
import { host } from '../host/index.js';
import { settingsOf } from '../lifetime/lifetime.js';
import { isRunnerMock } from '../record/doubles.js';
import type { SpyEvent } from '../record/events.js';
import type { Entry } from '../record/log.js';
import { requireLifetimes } from '../record/set-up.js';
import { removeLast } from '../runtime/builtins.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { paragraphs } from '../runtime/text.js';
import { captureCaller, located } from '../stack/capture.js';
import { counted, COUNTS } from './calls.js';
import { calledOf, functionOf, SOURCE, type HasSource } from './source.js';
import { markVerified, type Verdict } from './verdict.js';
import { addWaiter } from './waiters.js';

const DEFAULT_TIMEOUT = 1000;

interface Wanted {
  name: 'untilCalled' | 'untilCalledWith';
  count: number;
  args?: readonly unknown[];
  timeout?: number | undefined;
}

/** Its rejection is never an unhandled one. It knows instead whether anybody has asked for it. */
class Wait extends Promise<SpyEvent> {
  static override readonly [Symbol.species] = Promise;
  isAwaited = false;

  override then<A = SpyEvent, B = never>(
    resolved?: ((call: SpyEvent) => A | PromiseLike<A>) | null,
    rejected?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true;
    return super.then(resolved, rejected);
  }

  markHandled(): void {
    void super.then(undefined, () => {});
  }
}

export function untilCalled(mega: HasSource, wanted: Wanted): Promise<SpyEvent> {
  return quietly(() => {
    if (isRunnerMock(mega[SOURCE]())) {
      throw new TypeError(
        `${wanted.name}() cannot wait for a ${runner.words.mock}, which tells nobody of its calls. ` +
          `Use mock.fn(), or poll with a waitFor().`,
      );
    }
    requireLifetimes();
    return startWait(mega, wanted);
  });
}

function startWait(mega: HasSource, { name, count, args, timeout }: Wanted): Wait {
  const { subject } = functionOf(mega);
  const { lifetime } = subject.log;
  const limit = timeout ?? settingsOf(lifetime).waitTimeout ?? DEFAULT_TIMEOUT;
  const stack = captureCaller();
  let resolve: (call: SpyEvent) => void;
  let reject: (error: unknown) => void;
  const wait = new Wait((...settlers) => ([resolve, reject] = settlers));
  wait.markHandled();
  let failure: { error: unknown } | undefined;
  let stopTimer: (() => void) | undefined;
  /** Calls still to come before the whole record is worth another look. */
  let lacking = 0;

  const judge = (): Verdict => {
    const called = calledOf(mega);
    lacking = count - called.calls.length;
    return counted(called, COUNTS.atLeast(count), args);
  };
  const mayBeIt = (call: Entry): boolean =>
    args ? counted({ subject, calls: [call] }, COUNTS.atLeast(1), args).holds : --lacking <= 0;
  const errorFor = (reason: string, ending: string): Error => {
    const message = paragraphs(reason, `${name}() at ${siteText({ stack })} ${ending}`);
    return located(new MegaAssertionError(message), stack);
  };

  const stop = (): void => {
    stopWatching();
    stopTimer?.();
  };
  /** Resolves where the check holds, and otherwise gives its reason. */
  const look = (): (() => string) | undefined => {
    const verdict = judge();
    if (!verdict.holds) return verdict.reason;
    const calls = verdict.matched.slice(0, count);
    markVerified(calls);
    stop();
    removeLast(lifetime.failures, atEnd);
    resolve(eventOf(calls[count - 1] as Entry));
    return undefined;
  };
  /** What a matcher throws is the wait's to tell, and must not reach the code that made the call. */
  const attempt = (step: () => unknown): void => {
    try {
      quietly(step);
    } catch (error) {
      stop();
      failure = { error };
      reject(error);
    }
  };
  const giveUp = (): void => {
    const reason = look();
    if (!reason) return;
    const remedy = args ? `configure({ waitTimeout })` : `untilCalled(${count}, { timeout })`;
    throw errorFor(
      reason(),
      `gave up after ${limit} ms of real time. If the call needs longer, use ${remedy}; ` +
        `if it hangs on a fake timer, advance that first, with the async form such as advanceTimersByTimeAsync.`,
    );
  };
  /** The promise stays open, or the rest of an ended test would run in a later one. */
  const atEnd = {
    stands(): boolean {
      if (failure) return !wait.isAwaited;
      stop();
      const advice = wait.isAwaited ? '' : ' Put await before it.';
      try {
        const reason = look();
        if (!reason) return false;
        failure = { error: errorFor(reason(), `was still waiting when the test ended.${advice}`) };
      } catch (error) {
        failure = { error };
      }
      return true;
    },
    error: () => failure?.error as Error,
  };

  const stopWatching = addWaiter(subject, {
    args,
    hear: (call) => attempt(() => mayBeIt(call) && look()),
  });
  lifetime.failures.push(atEnd);
  attempt(() => {
    if (look()) stopTimer = host.startTimer(limit, () => attempt(giveUp));
  });
  return wait;
}
