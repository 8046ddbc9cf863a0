/** Walks several ascending lists of positions as one, and reads no further than it is asked to. */

export type Positions = number[];

type Lists = readonly (readonly number[])[];

/** `next` has the place in each list to start from. */
function* merged(lists: Lists, next: number[], step: 1 | -1): Generator<number, void> {
  for (;;) {
    let best: { list: number; position: number } | undefined;
    for (let list = 0; list < lists.length; list++) {
      const position = lists[list]?.[next[list] as number];
      if (position !== undefined && (!best || (best.position - position) * step > 0))
        best = { list, position };
    }
    if (!best) return;
    next[best.list] = (next[best.list] as number) + step;
    yield best.position;
  }
}

export function descending(lists: Lists): Iterable<number> {
  const ends = lists.map((list) => list.length - 1);
  return merged(lists, ends, -1);
}

export function ascending(lists: Lists): Iterable<number> {
  const starts = lists.map(() => 0);
  return merged(lists, starts, 1);
}

/** Positions that go, and never come back. Those at the head of a list are passed over only once. */
export class Remaining {
  private readonly starts = new WeakMap<readonly number[], number>();

  constructor(private readonly isGone: (position: number) => boolean) {}

  *ascending(lists: Lists): Generator<number, void> {
    const starts = lists.map((list) => {
      let start = this.starts.get(list) ?? 0;
      while (start < list.length && this.isGone(list[start] as number)) start++;
      if (start > 0) this.starts.set(list, start);
      return start;
    });
    for (const position of merged(lists, starts, 1)) if (!this.isGone(position)) yield position;
  }
}
