/** The first state of the files that tests wrote, as the runs have kept it. */
import {
  copyFileSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { keptCopy } from '../protocol/events.js';

/** Whether the path leads somewhere else by now, or nowhere: a test has put a link or a file in its way. */
function isDiverted(path: string): boolean {
  const folder = dirname(path);
  if (!existsSync(folder)) return isDiverted(folder);
  return realpathSync(folder) !== folder || !lstatSync(folder).isDirectory();
}

export class Copies {
  constructor(private readonly folder: string) {
    mkdirSync(folder);
  }

  has(path: string): boolean {
    return existsSync(keptCopy(this.folder, path).content);
  }

  /** False too for what cannot be put back. */
  isChanged(path: string): boolean {
    if (isDiverted(path)) return false;
    const { content, absent } = keptCopy(this.folder, path);
    const now = lstatSync(path, { throwIfNoEntry: false });
    if (existsSync(absent)) return now !== undefined;
    if (!this.has(path) || now?.isDirectory()) return false;
    return !now?.isFile() || !readFileSync(path).equals(readFileSync(content));
  }

  restore(path: string): void {
    if (!this.isChanged(path)) return;
    rmSync(path, { recursive: true, force: true });
    if (!this.has(path)) return;
    mkdirSync(dirname(path), { recursive: true });
    copyFileSync(keptCopy(this.folder, path).content, path);
  }

  /** Gives a function that makes these paths as they are now. */
  setAside(paths: string[]): () => void {
    const aside = mkdtempSync(join(this.folder, 'aside-'));
    const copy = (from: string, to: string): void => {
      if (existsSync(from)) cpSync(from, to, { recursive: true, verbatimSymlinks: true });
    };
    paths.forEach((path, i) => copy(path, join(aside, String(i))));
    return () => paths.forEach((path, i) => copy(join(aside, String(i)), path));
  }
}
