/** A mock that `resolves` or `rejects` has made awaitable, as a query builder is. */
import { pathText } from '../../events/text.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { fail } from '../../record/failures.js';
import type { Subject } from '../../record/log.js';
import { apply, SafeWeakMap, type Callable, type Key } from '../../runtime/builtins.js';
import { SequenceSpentError } from '../../runtime/errors.js';
import { quietly } from '../../runtime/quiet.js';
import { captureCaller, located } from '../../stack/capture.js';
import { give, type Answering, type Call } from '../shared/answer.js';
import { findAnswer, stubsOf, stubText, type SingleAnswer } from '../shared/stubs.js';

export function isPromiseKey(key: Key | undefined): key is 'then' | 'catch' | 'finally' {
  return key === 'then' || key === 'catch' || key === 'finally';
}

/** Those whose stubs answer an `await` of this mock, nearest first. A call's result goes on with its chain. */
function answerers(subject: Subject): Subject[] {
  const found: Subject[] = [];
  let link: Subject | undefined = subject;
  for (; link; link = subject.key === undefined ? link.parent : undefined) {
    const stubs = link.stubbed ? stubsOf(link) : [];
    if (stubs.length > 0 && stubs.every((stub) => stub.awaited)) found.push(link);
  }
  return found;
}

export function isAwaitable(subject: Subject | undefined): boolean {
  return subject !== undefined && quietly(() => answerers(subject).length > 0);
}

function nextAnswer(subject: Subject): SingleAnswer {
  const links = answerers(subject);
  for (const link of links) {
    const answer = findAnswer(link, []);
    if (typeof answer !== 'string') return answer;
  }
  const stubs = links.flatMap(stubsOf).map((stub) => `  ${stubText(stub)}\n`);
  const error = new SequenceSpentError(
    `${pathText(subject)} was awaited once more than it has answers for:\n${stubs.join('')}` +
      `Add another once(), or end with a resolves() that has no count.`,
  );
  return fail(subject, located(error, captureCaller()));
}

/** A call of `then`, `catch` or `finally`. Each takes an answer, as each would run a real query. */
export function settle(method: Answering, call: Call): unknown {
  const { parent, key } = method.subject;
  const answer = quietly(() => nextAnswer(parent as Subject));
  const promise = give(answer, method, call) as Record<Key, Callable>;
  return apply(promise[key as Key] as Callable, promise, call.args);
}

/**
 * The result of an unstubbed call may stand for a query or for a function, and `resolves` suits both.
 * What a test has got by `await` or from `Mega(fn).result` is settled already, and so is no query.
 */
export class Settled {
  private readonly byLifetime = new SafeWeakMap<Lifetime, boolean>();

  set(lifetime: Lifetime, isSettled: boolean): void {
    this.byLifetime.set(lifetime, isSettled);
  }

  in(lifetime: Lifetime | undefined): boolean {
    return lifetime !== undefined && (this.byLifetime.get(lifetime) ?? this.in(lifetime.parent));
  }
}
