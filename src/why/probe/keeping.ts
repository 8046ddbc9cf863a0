/**
 * Keeps files as they were before any test wrote to them. The command deletes what is marked as absent, so that
 * mark is made only where it is sure, and is taken back from a place that holds the only copy of something.
 */
import fs from 'node:fs';
import { keptCopy } from '../protocol/events.js';
import { foldersAbove, inFolder, stats } from './real-paths.js';

const { closeSync, copyFileSync, openSync, readdirSync, renameSync, unlinkSync } = fs;
const LARGEST_KEPT = 50_000_000;
const MOST_IN_TREE = 2000;
/** In milliseconds: the clock of a file system lags. */
const LAG = 20;
const { now: timeNow } = Date;

/** `there` is a folder. `unknown` has no copy, and nothing is known of what lay below it. */
type State = 'copied' | 'absent' | 'there' | 'unknown';

export class Keeper {
  private unseen: { area: string; since: number } | undefined;

  /** `name` tells this process from the others that keep files in the same folder. */
  constructor(
    private readonly folder: string,
    private readonly name: string,
  ) {}

  /** `wasMade` is for a file that has just been made under a new name. */
  keep(path: string, wasMade = false): State {
    // Before the marks are read: another process makes its mark first, and its change afterwards.
    const now = wasMade ? undefined : stats(path);
    const known = this.stateOf(path);
    if (known) return known;
    const above = foldersAbove(path).map((folder) => this.stateOf(folder));
    if (wasMade || above.includes('absent')) return this.mark(path, 'absent');
    if (!now)
      return this.mark(
        path,
        above.includes('unknown') || this.mayBeGone(path) ? 'unknown' : 'absent',
      );
    if (now.isDirectory()) return this.mark(path, 'there');
    return now.isFile() && now.size <= LARGEST_KEPT ? this.copy(path) : this.mark(path, 'unknown');
  }

  /** For what is removed or moved with all that it holds. Gives the paths, and whether all can be put back. */
  keepTree(top: string): { paths: string[]; isWhole: boolean } {
    const paths = [top];
    let [isWhole, size] = [true, 0];
    for (const path of paths) {
      const state = this.keep(path);
      const now = stats(path);
      if (state === 'unknown') isWhole = false;
      if (state === 'absent') continue;
      size += now?.size ?? 0;
      const names = now?.isDirectory() ? readdirSync(path) : [];
      if (size > LARGEST_KEPT || paths.length + names.length > MOST_IN_TREE) {
        this.mark(top, 'unknown');
        return { paths: paths.slice(0, paths.indexOf(path) + 1), isWhole: false };
      }
      for (const name of names) paths.push(inFolder(path, name));
    }
    return { paths, isWhole };
  }

  /** Something of which there is no copy is moved here. */
  spare(path: string): void {
    this.mark(path, 'unknown');
    for (const each of [path, ...foldersAbove(path)]) {
      const { absent, content } = keptCopy(this.folder, each);
      if (each === path && stats(content)) unlinkSync(content);
      if (!stats(absent)) continue;
      this.mark(each, 'unknown');
      unlinkSync(absent);
    }
  }

  /** From now on, a program that is not watched may move files in `area` away, and back again later. */
  expectOthers(area: string): void {
    this.unseen ??= { area, since: timeNow() - LAG };
  }

  private mayBeGone(path: string): boolean {
    if (!this.unseen || !path.startsWith(this.unseen.area)) return false;
    const folder = foldersAbove(path).map(stats).find(Boolean);
    return !folder || folder.mtimeMs >= this.unseen.since;
  }

  private stateOf(path: string): State | undefined {
    const { content } = keptCopy(this.folder, path);
    if (stats(content)) return 'copied';
    return (['unknown', 'absent', 'there'] as const).find((state) => stats(`${content}.${state}`));
  }

  private mark(path: string, state: State): State {
    closeSync(openSync(`${keptCopy(this.folder, path).content}.${state}`, 'w'));
    return state;
  }

  /** By way of another name, or a second process could write to the file while the first is copying it. */
  private copy(path: string): State {
    const draft = inFolder(this.folder, `draft-${this.name}`);
    try {
      copyFileSync(path, draft);
    } catch {
      return this.stateOf(path) ?? this.mark(path, 'unknown');
    }
    const known = this.stateOf(path);
    if (known) unlinkSync(draft);
    else renameSync(draft, keptCopy(this.folder, path).content);
    return known ?? 'copied';
  }
}
