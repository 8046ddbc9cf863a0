/**
 * Tests are chosen by place, since names repeat: `test/cart.test.ts#2.1` is the first entry of that file's
 * second suite. `#0` is the loading of the file.
 */
import { relative } from 'node:path';

export type Place = string;

export function shortPath(root: string, path: string): string {
  return relative(root, path).replaceAll('\\', '/');
}

/** A runner's projects may each run the same file. */
export function placeOfFile(root: string, path: string, project?: string): Place {
  return `${shortPath(root, path)}${project ? `@${project}` : ''}#0`;
}

export function isFile(place: Place): boolean {
  return place.endsWith('#0');
}

export function fileOf(place: Place): Place {
  return `${place.slice(0, place.lastIndexOf('#'))}#0`;
}

/** `index` counts from 0. */
export function childOf(parent: Place, index: number): Place {
  return `${isFile(parent) ? parent.slice(0, -1) : `${parent}.`}${index + 1}`;
}

export function parentOf(place: Place): Place | undefined {
  if (isFile(place)) return undefined;
  const dot = place.lastIndexOf('.');
  return dot > place.lastIndexOf('#') ? place.slice(0, dot) : fileOf(place);
}

/** Its file, its suites, and itself. */
export function lineageOf(place: Place): Place[] {
  const parent = parentOf(place);
  return parent ? [...lineageOf(parent), place] : [place];
}

export function isWithin(place: Place, outer: Place): boolean {
  if (isFile(outer)) return fileOf(place) === outer;
  return place === outer || place.startsWith(`${outer}.`);
}

/** Which files, suites and tests a run takes, and in what order. With no list, it takes all as they come. */
export class Selection {
  private readonly ranks = new Map<Place, number>();

  constructor(private readonly only: readonly Place[] | undefined) {
    // A file loads where it is first named. A suite runs where it is last named, so the last test stays last.
    only?.forEach((place, rank) => {
      for (const each of lineageOf(place))
        if (!isFile(each) || !this.ranks.has(each)) this.ranks.set(each, rank);
    });
  }

  get isPartial(): boolean {
    return this.only !== undefined;
  }

  get files(): Place[] {
    return [...this.ranks.keys()].filter(isFile);
  }

  has(place: Place): boolean {
    return !this.only || this.ranks.has(place);
  }

  /** Those that are left out come first. */
  sorted<T>(items: readonly T[], placeOf: (item: T) => Place): T[] {
    const rank = (item: T): number => this.ranks.get(placeOf(item)) ?? -1;
    return items.toSorted((a, b) => rank(a) - rank(b));
  }

  taken<T>(items: readonly T[], placeOf: (item: T) => Place): T[] {
    return this.sorted(items, placeOf).filter((item) => this.has(placeOf(item)));
  }
}
