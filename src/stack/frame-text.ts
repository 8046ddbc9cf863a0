import { host } from '../host/index.js';
import { printable } from '../runtime/text.js';
import type { Frame } from './frame.js';

const shortPaths = new Map<string, string>();

/** Relative to the project where the file lies inside it. */
export function shortPath(file: string): string {
  let short = shortPaths.get(file);
  if (short === undefined) shortPaths.set(file, (short = printable(host.paths.shorten(file))));
  return short;
}

/** `src/shop.ts:14:22`, which terminals and editors make a link. */
export function positionText(frame: Frame | undefined): string {
  return frame ? `${shortPath(frame.file)}:${frame.line}:${frame.column}` : '';
}

export function frameText(frame: Frame): string {
  const position = positionText(frame);
  return frame.functionName ? `${printable(frame.functionName)} (${position})` : position;
}
