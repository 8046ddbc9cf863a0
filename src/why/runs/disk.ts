/** Files outlast a run. Those through which tests affect each other are put back, so that each run starts alike. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isFile, isWithin, type Place } from '../protocol/places.js';
import { Copies } from './copies.js';
import type { Run } from './run.js';

export interface SharedFile {
  path: string;
  writer: Place;
  /** It was there before the first run. */
  isOld: boolean;
}

export class Disk {
  private readonly writes = new Map<string, Set<Place>>();
  private readonly readers = new Map<string, Set<Place>>();
  /** What a run that went to its end left changed. */
  private readonly lasting = new Set<string>();

  private readonly copies: Copies;

  constructor(readonly kept: string) {
    this.copies = new Copies(kept);
  }

  /** A run that was cut short may have skipped its own clean-up, which is done here. */
  after(run: Run, wasCutShort: boolean): void {
    for (const { path, by } of run.all('read')) this.noteRead(path, by);
    const written = new Set<string>();
    for (const { path, by } of run.all('wrote')) {
      this.writes.set(path, (this.writes.get(path) ?? new Set()).add(by));
      written.add(path);
    }
    for (const path of wasCutShort ? [] : written)
      if (this.copies.isChanged(path)) this.lasting.add(path);
    const unfinished = [...written].filter((path) => !this.lasting.has(path));
    this.restore([...unfinished, ...[...this.lasting].filter((path) => this.isShared(path))]);
  }

  /**
   * A test may read a file unseen, through a compiler or another program. So it is tried without what other tests
   * have left. If it passes then, those files count as shared; if not, they are as they were before the try.
   */
  async passesWithoutLeftovers(test: Place, passes: () => Promise<boolean>): Promise<boolean> {
    const isOthers = (path: string): boolean =>
      [...(this.writes.get(path) ?? [])].every((writer) => !isWithin(test, writer));
    const paths = [...this.lasting].filter((path) => isOthers(path) && this.copies.isChanged(path));
    if (paths.length === 0) return false;
    const putBack = this.copies.setAside(paths);
    this.restore(paths);
    const hasPassed = await passes();
    if (!hasPassed) putBack();
    for (const path of hasPassed ? paths : []) this.noteRead(path, test);
    return hasPassed;
  }

  /** The files that a test reads, or whose folder it reads, and that others leave written. */
  sharedWith(test: Place): SharedFile[] {
    const isOwn = (place: Place): boolean => isWithin(test, place);
    return [...this.writes].flatMap(([path, writers]) => {
      const other = [...writers].findLast((writer) => !isOwn(writer));
      if (!other || !this.readersOf(path).some(isOwn)) return [];
      return [{ path, writer: other, isOld: this.copies.has(path) }];
    });
  }

  private noteRead(path: string, by: Place): void {
    this.readers.set(path, (this.readers.get(path) ?? new Set()).add(by));
  }

  private readersOf(path: string): Place[] {
    // What a loading file reads of a folder is the search for its modules.
    const listers = [...(this.readers.get(dirname(path)) ?? [])].filter((place) => !isFile(place));
    return [...(this.readers.get(path) ?? []), ...listers];
  }

  private isShared(path: string): boolean {
    const writers = [...(this.writes.get(path) ?? [])];
    return this.readersOf(path).some((reader) => writers.some((writer) => writer !== reader));
  }

  /** What is deleted may be a file that was moved there, so whatever is missing comes back first. */
  private restore(paths: string[]): void {
    const changed = paths.filter((path) => this.copies.isChanged(path));
    const missing = [...this.writes.keys()].filter(
      (path) => changed.length > 0 && !existsSync(path),
    );
    for (const path of [...missing, ...changed]) this.copies.restore(path);
  }
}
