import { currentLifetime, encloses } from '../lifetime/lifetime.js';
import { siteText } from '../events/text.js';
import type { Entry } from '../record/log.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { quietly } from '../runtime/quiet.js';
import { captureCaller, located } from '../stack/capture.js';

export type Verdict =
  { holds: true; matched: readonly Entry[] } | { holds: false; reason: () => string };

/** The calls that a true check has matched count as verified. */
export const yes = (matched: readonly Entry[] = []): Verdict => ({ holds: true, matched });

/** The reason is built only if somebody reads it. */
export const no = (reason: () => string): Verdict => ({ holds: false, reason });

export function isVerified(call: Entry): boolean {
  return encloses(call.extras?.verifiedIn, currentLifetime());
}

export function markVerified(calls: readonly Entry[]): void {
  const lifetime = currentLifetime();
  for (const call of calls) if (!isVerified(call)) call.more.verifiedIn = lifetime;
}

/** Answers a check, and keeps the reason for a false one. */
export function answer(judge: () => Verdict): boolean {
  const verdict = quietly(judge);
  const lifetime = currentLifetime();
  lifetime.checkCount++;
  lifetime.lastAnswer = verdict.holds;
  if (verdict.holds) {
    quietly(() => markVerified(verdict.matched));
    return true;
  }
  const stack = captureCaller();
  let error: Error | undefined;
  lifetime.falseCheck = {
    error: () =>
      (error ??= quietly(() => located(new MegaAssertionError(verdict.reason()), stack))),
    text: () => quietly(verdict.reason),
    site: () => siteText({ stack }),
  };
  return false;
}

/** Throws where a verification is false. */
export function insist(judge: () => Verdict): void {
  quietly(() => {
    const verdict = judge();
    if (verdict.holds) return markVerified(verdict.matched);
    throw located(new MegaAssertionError(verdict.reason()), captureCaller());
  });
}
