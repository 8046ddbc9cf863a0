interface Seeker<W, A> {
  readonly want: W;
  partner?: Candidate<W, A> | undefined;
  /** All that it fits, found only when somebody has to give way. */
  choices?: Candidate<W, A>[];
}

interface Candidate<W, A> {
  readonly value: A;
  takenBy?: Seeker<W, A>;
}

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
  const seekers = wanted.map((want): Seeker<W, A> => ({ want }));
  const candidates = available.map((value): Candidate<W, A> => ({ value }));
  const free = new Set(candidates);

  /** Searches breadth first; `reachedFrom` keeps the way back. */
  const findFree = (
    start: Seeker<W, A>,
    reachedFrom: Map<Candidate<W, A>, Seeker<W, A>>,
  ): Candidate<W, A> | undefined => {
    for (const candidate of free) if (fits(start.want, candidate.value)) return candidate;
    const queue = [start];
    for (const seeker of queue) {
      seeker.choices ??= candidates.filter(({ value }) => fits(seeker.want, value));
      for (const candidate of seeker.choices) {
        if (reachedFrom.has(candidate)) continue;
        reachedFrom.set(candidate, seeker);
        if (!candidate.takenBy) return candidate;
        queue.push(candidate.takenBy);
      }
    }
    return undefined;
  };

  for (const start of seekers) {
    const reachedFrom = new Map<Candidate<W, A>, Seeker<W, A>>();
    let candidate = findFree(start, reachedFrom);
    if (!candidate) return undefined;
    free.delete(candidate);
    while (candidate) {
      const seeker: Seeker<W, A> = reachedFrom.get(candidate) ?? start;
      const givenUp: Seeker<W, A>['partner'] = seeker.partner;
      seeker.partner = candidate;
      candidate.takenBy = seeker;
      candidate = givenUp;
    }
  }
  return seekers.flatMap(({ partner }) => (partner ? [partner.value] : []));
}
