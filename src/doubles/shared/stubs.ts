import { UnreadError } from '../../kinds/unread.js';
import { argumentsMatch } from '../../values/equality.js';
import { callText, pathText, siteText } from '../../events/text.js';
import { valueText } from '../../values/print.js';
import { clock } from '../../record/clock.js';
import { fail } from '../../record/failures.js';
import { isCleared } from '../../record/history.js';
import type { Subject } from '../../record/log.js';
import { lifetimeOfSetUp, requireLifetimes } from '../../record/set-up.js';
import { SequenceSpentError } from '../../runtime/errors.js';
import { plural } from '../../runtime/text.js';
import { captureCaller, located } from '../../stack/capture.js';
import {
  beforeCallback,
  callbackText,
  callerOfCallback,
  type CallbackAnswer,
} from './callbacks.js';
import { tableOf } from './stub-table.js';
import { callsBack, givesResult, usesOf, type Answer, type Stub } from './stub.js';

export { usesOf, type Answer, type Stub };

/** What one call does. */
export type SingleAnswer =
  | Exclude<Answer, { verb: 'returnsSequence' } | CallbackAnswer>
  | { verb: 'callsBack'; callBack: () => unknown; result: SingleAnswer | undefined };

export type Conditions = Partial<Pick<Stub, 'args' | 'limit' | 'awaited'>>;

export function addStub(subject: Subject, conditions: Conditions, answer: Answer): void {
  const { args, limit, awaited } = conditions;
  requireLifetimes();
  const stack = captureCaller();
  const stub: Stub = {
    subject,
    seq: ++clock.seq,
    args,
    limit,
    awaited,
    answer,
    stack,
    uses: new WeakMap(),
  };
  subject.log.layerOf(lifetimeOfSetUp(subject.log, stack)).stubs.push(stub);
  subject.stubbed = true;
  subject.afterStub?.();
}

/** The stubs in force on the subject and its members, oldest first. */
export function stubsWithin(subject: Subject): Stub[] {
  const layers = subject.log.seen;
  return layers
    .flatMap((layer) => layer.stubs as Stub[])
    .filter((stub) => subject.contains(stub.subject) && !isCleared(stub, layers, true))
    .sort((a, b) => a.seq - b.seq);
}

export function stubsOf(subject: Subject): readonly Stub[] {
  return subject.stubbed ? tableOf(subject).all : [];
}

/** The code under test may catch the error, which must fail the test all the same. */
function fitsSurely(
  subject: Subject,
  wanted: readonly unknown[],
  args: readonly unknown[],
): boolean {
  try {
    return argumentsMatch(wanted, args);
  } catch (error) {
    if (!(error instanceof UnreadError)) throw error;
    return fail(subject, located(error, captureCaller()));
  }
}

/** The ways to read a call's arguments: the `when` of a callback stub need not name the callback. */
export function readingsOf({ answer }: Stub, args: readonly unknown[]): (readonly unknown[])[] {
  const before = 'args' in answer && beforeCallback(args, answer);
  return before ? [args, before] : [args];
}

/** The oldest matching stub with calls left answers, else the newest matching `when`, else the newest plain one. */
export function findAnswer(
  subject: Subject,
  args: readonly unknown[],
): SingleAnswer | 'unmatched' | 'unstubbed' {
  const table = tableOf(subject);
  const fits = (each: Stub): boolean => {
    const wanted = each.args;
    return !wanted || readingsOf(each, args).some((given) => fitsSurely(subject, wanted, given));
  };
  const stub = table.oldestWithCallsLeft(args, fits) ?? table.newestWhen(args, fits) ?? table.plain;
  if (!stub) return table.hasWhen ? 'unmatched' : 'unstubbed';
  // A callback and a result do not compete, so that `yields(data).returns(request)` does both.
  if (callsBack(stub)) {
    const result = table.plainWithoutCallback;
    return use(stub, args, result && givesResult(result) ? result : undefined);
  }
  if (stub.args || stub.limit || !givesResult(stub)) return use(stub, args);
  const earlier = table.plainWithoutResult;
  return earlier && callsBack(earlier) ? use(earlier, args, stub) : use(stub, args);
}

function use(stub: Stub, args: readonly unknown[], result?: Stub): SingleAnswer {
  const { subject, answer } = stub;
  const uses = usesOf(stub);
  stub.uses.set(subject.log.lifetime, uses + 1);
  if ('args' in answer) {
    const callBack = callerOfCallback(stub, answer, args);
    return { verb: 'callsBack', callBack, result: result && use(result, args) };
  }
  if (answer.verb !== 'returnsSequence') return answer;
  if (uses < answer.value.length) return { verb: 'returns', value: answer.value[uses] };
  const error = new SequenceSpentError(
    `${callText(subject, args)} is call ${uses + 1} of a sequence that has only ` +
      `${plural(answer.value.length, 'value')}:\n  ${stubText(stub)}\n` +
      `Add a value to the sequence, or use returns() or runs() for an answer that never runs out.`,
  );
  return fail(subject, located(error, captureCaller()));
}

/** The stub as it was written, and where. */
export function stubText(stub: Stub): string {
  const { subject, args, answer, limit } = stub;
  const count = limit === 1 ? 'once().' : `times(${limit}).`;
  const value = 'value' in answer ? valueText(answer.value) : '';
  const verb = 'args' in answer ? callbackText(answer) : `${answer.verb}(${value})`;
  const callee = args ? callText(subject, args) : pathText(subject) + (stub.awaited ? '' : '(…)');
  return `${callee} ${limit ? count : ''}${verb}   ${siteText(stub)}`.trimEnd();
}
