import { ascending, Remaining } from './positions.js';

interface Seeker<W> {
  readonly want: W;
  readonly choices: readonly (readonly number[])[];
  partner?: number | undefined;
  /** All that it fits, found only when somebody has to give way. */
  fitting?: number[];
}

/**
 * Gives each wanted item a partner of its own, or nothing where that cannot be done.
 * Augmenting paths keep it correct with overlapping matchers, in polynomial time.
 * `choices` may narrow the search: for each wanted item, ascending lists of the positions that may fit.
 */
export function pairUp<W, A>(
  wanted: readonly W[],
  available: readonly A[],
  fits: (want: W, candidate: A) => boolean,
  choices?: readonly Seeker<W>['choices'][],
): A[] | undefined {
  if (wanted.length > available.length) return undefined;
  const all = [[...available.keys()]];
  const seekers = wanted.map((want, i): Seeker<W> => ({ want, choices: choices?.[i] ?? all }));
  const takenBy = new Map<number, Seeker<W>>();
  const free = new Remaining((position) => takenBy.has(position));

  /** Searches breadth first; `reachedFrom` keeps the way back. */
  const findFree = (start: Seeker<W>, reachedFrom: Map<number, Seeker<W>>): number | undefined => {
    for (const position of free.ascending(start.choices))
      if (fits(start.want, available[position] as A)) return position;
    const unreached = new Remaining((position) => reachedFrom.has(position));
    const queue = [start];
    for (const seeker of queue) {
      // Of many equal seekers, the first has reached all that the others could.
      if (!seeker.fitting && unreached.ascending(seeker.choices).next().done) continue;
      seeker.fitting ??= [...ascending(seeker.choices)].filter((position) =>
        fits(seeker.want, available[position] as A),
      );
      for (const position of seeker.fitting) {
        if (reachedFrom.has(position)) continue;
        reachedFrom.set(position, seeker);
        const holder = takenBy.get(position);
        if (!holder) return position;
        queue.push(holder);
      }
    }
    return undefined;
  };

  for (const start of seekers) {
    const reachedFrom = new Map<number, Seeker<W>>();
    let position = findFree(start, reachedFrom);
    if (position === undefined) return undefined;
    while (position !== undefined) {
      const seeker: Seeker<W> = reachedFrom.get(position) ?? start;
      const givenUp: number | undefined = seeker.partner;
      seeker.partner = position;
      takenBy.set(position, seeker);
      position = givenUp;
    }
  }
  return seekers.map(({ partner }) => available[partner as number] as A);
}
