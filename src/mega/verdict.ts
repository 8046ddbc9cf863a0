import { currentLifetime, encloses } from '../lifetime/lifetime.js';
import { siteText } from '../events/text.js';
import type { Entry } from '../record/log.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { quietly } from '../runtime/quiet.js';
import { captureCaller, located } from '../stack/capture.js';

/** A true check gives the calls that it matched; a false one, a way to say why. */
export type Verdict = readonly Entry[] | (() => string);

export function isVerified(call: Entry): boolean {
  return encloses(call.extras?.verifiedIn, currentLifetime());
}

export function markVerified(calls: readonly Entry[]): void {
  const lifetime = currentLifetime();
  for (const call of calls) if (!isVerified(call)) call.more.verifiedIn = lifetime;
}

/** Answers a check. The reason for a false one is built only if somebody reads it. */
export function answer(judge: () => Verdict): boolean {
  const verdict = quietly(judge);
  const lifetime = currentLifetime();
  lifetime.checkCount++;
  lifetime.lastAnswer = typeof verdict !== 'function';
  if (typeof verdict !== 'function') {
    quietly(() => markVerified(verdict));
    return true;
  }
  const stack = captureCaller();
  let error: Error | undefined;
  lifetime.falseCheck = {
    error: () => (error ??= quietly(() => located(new MegaAssertionError(verdict()), stack))),
    text: () => quietly(verdict),
    site: () => siteText({ stack }),
  };
  return false;
}

/** Throws where a verification is false. */
export function insist(judge: () => Verdict): void {
  quietly(() => {
    const verdict = judge();
    if (typeof verdict !== 'function') return markVerified(verdict);
    throw located(new MegaAssertionError(verdict()), captureCaller());
  });
}
