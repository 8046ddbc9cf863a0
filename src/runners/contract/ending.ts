/** What both runners decide when a test ends. */
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';

const MOST_ERRORS = 5;

/** Those of our errors that the test has not failed with already, each once. */
export function unreported(errors: Error[], reported: readonly { message?: string }[]): Error[] {
  const seen = new Set(reported.map((error) => error.message));
  return errors
    .filter(({ message }) => !seen.has(message) && seen.add(message))
    .slice(0, MOST_ERRORS);
}

export function hasReport(lifetime: Lifetime): boolean {
  const { held, falseCheck, settings } = lifetime;
  return held.length > 0 || Boolean(falseCheck ?? settings.traceDir ?? host.env.MEGASPY_TRACE_DIR);
}
