/**
 * Gives each wanted item a partner of its own, or nothing where that cannot be done.
 * Augmenting paths keep it correct with overlapping matchers, in polynomial time.
 */
export function pairUp<W, A>(
  wanted: readonly W[],
  available: readonly A[],
  fits: (want: W, candidate: A) => boolean,
): A[] | undefined {
  if (wanted.length > available.length) return undefined;
  /** For each taken candidate, the wanted item that has it. */
  const takenBy = new Map<number, number>();
  const partner: number[] = [];
  const rivals: number[][] = [];
  let firstFree = 0;

  const takeFree = (want: number): number | undefined => {
    while (takenBy.has(firstFree)) firstFree++;
    for (let i = firstFree; i < available.length; i++) {
      if (!takenBy.has(i) && fits(wanted[want]!, available[i]!)) return i;
    }
    return undefined;
  };
  const candidatesOf = (want: number): number[] =>
    (rivals[want] ??= [...available.keys()].filter((i) => fits(wanted[want]!, available[i]!)));

  /** Searches breadth first for a free candidate; `reachedFrom` keeps the way back. */
  const displace = (start: number, reachedFrom: Map<number, number>): number | undefined => {
    const queue = [start];
    for (const want of queue) {
      for (const candidate of candidatesOf(want)) {
        if (reachedFrom.has(candidate)) continue;
        reachedFrom.set(candidate, want);
        const holder = takenBy.get(candidate);
        if (holder === undefined) return candidate;
        queue.push(holder);
      }
    }
    return undefined;
  };

  for (let start = 0; start < wanted.length; start++) {
    const reachedFrom = new Map<number, number>();
    let candidate = takeFree(start) ?? displace(start, reachedFrom);
    if (candidate === undefined) return undefined;
    while (candidate !== undefined) {
      const want: number = reachedFrom.get(candidate) ?? start;
      const givenUp: number | undefined = partner[want];
      partner[want] = candidate;
      takenBy.set(candidate, want);
      candidate = givenUp;
    }
  }
  return partner.map((index) => available[index]!);
}
