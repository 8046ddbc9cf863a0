/** The one name of a file, whatever name a test gives it. Tests may stub `fs`, `path` and `process.cwd`. */
import fs from 'node:fs';
import nodePath from 'node:path';
import { fileURLToPath } from 'node:url';

const { lstatSync, readlinkSync } = fs;
const realPathSync = fs.realpathSync.native;
const { basename, dirname, isAbsolute, sep } = nodePath;
const cwd = process.cwd.bind(process);
const { isBuffer } = Buffer;
/** Links may go round in a circle. */
const MOST_LINKS = 40;

export function stats(path: string): fs.Stats | undefined {
  return lstatSync(path, { throwIfNoEntry: false });
}

export function inFolder(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Nothing for a descriptor or a handle. A `..` stays, since it leads elsewhere after a link. */
export function absolutePath(given: unknown): string | undefined {
  const isUrl = typeof given === 'object' && given !== null && 'href' in given;
  const named = isUrl ? fileURLToPath(given as URL) : given;
  const path = isBuffer(named) ? named.toString() : named;
  if (typeof path !== 'string' || path === '') return undefined;
  return isAbsolute(path) ? path : inFolder(cwd(), path);
}

/** Also for a file that is still to be made. Some calls act on a link itself, and do not `follow` it. */
export function realPath(path: string, follows: boolean, links = 0): string {
  const [above, name] = [dirname(path), basename(path)];
  if (above === path) return path;
  const found = stats(path);
  const isLink = found?.isSymbolicLink();
  if (found && !isLink) return realPathSync(path);
  const folder = realPath(above, true, links);
  if (name === '.' || name === '..') return name === '.' ? folder : dirname(folder);
  if (!isLink || !follows || links > MOST_LINKS) return inFolder(folder, name);
  const target = readlinkSync(path);
  return realPath(isAbsolute(target) ? target : inFolder(folder, target), true, links + 1);
}

/** The nearest first. */
export function foldersAbove(path: string): string[] {
  const above = dirname(path);
  return above === path ? [] : [above, ...foldersAbove(above)];
}
