/** Files outlast a run. Those through which tests affect each other are put back, so that each run starts alike. */
import { copyFileSync, existsSync, lstatSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { keptCopy } from '../protocol/events.js';
import { isFile, isWithin, type Place } from '../protocol/places.js';
import type { Run } from './run.js';

export interface SharedFile {
  path: string;
  writer: Place;
  /** Where it was written, as `path:line`. */
  frame: string | undefined;
  /** It was there before the first run. */
  isOld: boolean;
}

export class Disk {
  private readonly writes = new Map<string, Map<Place, string | undefined>>();
  private readonly readers = new Map<string, Set<Place>>();
  /** What a run that went to its end left changed. */
  private readonly lasting = new Set<string>();

  constructor(readonly kept: string) {
    mkdirSync(kept);
  }

  /** A run that was cut short may have skipped its own clean-up, which is done here. */
  after(run: Run, wasCutShort: boolean): void {
    for (const { path, by } of run.all('read'))
      this.readers.set(path, (this.readers.get(path) ?? new Set()).add(by));
    for (const { path, by, frame } of run.all('wrote')) {
      this.writes.set(
        path,
        (this.writes.get(path) ?? new Map<Place, string | undefined>()).set(by, frame),
      );
      if (!wasCutShort && this.isChanged(path)) this.lasting.add(path);
      if (this.isShared(path) || (wasCutShort && !this.lasting.has(path))) this.restore(path);
    }
    for (const path of this.lasting) if (this.isShared(path)) this.restore(path);
  }

  /** The files that a test reads, or whose folder it reads, and that others leave written. */
  sharedWith(test: Place): SharedFile[] {
    const isOwn = (place: Place): boolean => isWithin(test, place);
    return [...this.writes].flatMap(([path, writers]) => {
      const other = [...writers].findLast(([writer]) => !isOwn(writer));
      if (!other || !this.readersOf(path).some(isOwn)) return [];
      const isOld = existsSync(keptCopy(this.kept, path).content);
      return [{ path, writer: other[0], frame: other[1], isOld }];
    });
  }

  private readersOf(path: string): Place[] {
    // What a loading file reads of a folder is the search for its modules.
    const listers = [...(this.readers.get(dirname(path)) ?? [])].filter((place) => !isFile(place));
    return [...(this.readers.get(path) ?? []), ...listers];
  }

  private isShared(path: string): boolean {
    const writers = [...(this.writes.get(path)?.keys() ?? [])];
    return this.readersOf(path).some((reader) => writers.some((writer) => writer !== reader));
  }

  private isChanged(path: string): boolean {
    const { content, absent } = keptCopy(this.kept, path);
    const now = lstatSync(path, { throwIfNoEntry: false });
    if (existsSync(absent)) return now !== undefined;
    if (!existsSync(content)) return false;
    return !existsSync(path) || !readFileSync(path).equals(readFileSync(content));
  }

  private restore(path: string): void {
    if (!this.isChanged(path)) return;
    const { content, absent } = keptCopy(this.kept, path);
    if (existsSync(absent)) return rmSync(path, { recursive: true, force: true });
    mkdirSync(dirname(path), { recursive: true });
    copyFileSync(content, path);
  }
}
