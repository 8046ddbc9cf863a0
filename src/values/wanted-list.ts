import type { Positions } from './positions.js';
import { WantedIndex } from './wanted-index.js';

/** Things that each want a list of arguments, such as stubs. One with no list wants any call. */
export class WantedList<T extends { readonly args?: readonly unknown[] | undefined }> {
  private index = new WantedIndex();

  /** `items` may only grow. */
  constructor(readonly items: T[] = []) {}

  /** The positions of all the items that the call may match. */
  groupsFor(args: readonly unknown[]): Positions[] {
    this.fileNewItems();
    // An item wants its objects as they are at the call.
    if (this.index.isStale) {
      this.index = new WantedIndex();
      this.fileNewItems();
    }
    return this.index.groupsFor(args);
  }

  private fileNewItems(): void {
    for (const item of this.items.slice(this.index.size)) this.index.add(item.args ?? []);
  }

  find(positions: Iterable<number>, fits: (item: T) => boolean): T | undefined {
    for (const position of positions)
      if (fits(this.items[position] as T)) return this.items[position];
    return undefined;
  }
}
