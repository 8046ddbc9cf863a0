import type { Entry } from '../record/log.js';

/** How many of the listed calls each entry happened inside. */
export function depthsOf(entries: readonly Entry[]): number[] {
  const bySeq = new Map<number | undefined, number>();
  return entries.map((entry) => {
    const depth = (bySeq.get(entry.parent) ?? -1) + 1;
    if (entry.isCall) bySeq.set(entry.seq, depth);
    return depth;
  });
}
