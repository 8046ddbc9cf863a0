/** Tells the user's frames from those of installed packages. */
import { host } from '../host/index.js';
import { framesOf, type Capture } from './capture.js';
import type { Frame } from './frame.js';
import { packageOfFile } from './package-names.js';

export { packageOfFile };

export function packageOf(frame: Frame | undefined): string | undefined {
  return frame && packageOfFile(frame.file);
}

function framesInFiles(captured: Capture | undefined): Frame[] {
  return framesOf(captured).filter((frame) => host.paths.isAbsolute(frame.file));
}

/** The code that made the access itself, whoever's it is. */
export function innermostOf(captured: Capture | undefined): Frame | undefined {
  return framesInFiles(captured)[0];
}

/** The user's own line; with none on the stack, the innermost. */
export function siteOf(captured: Capture | undefined): Frame | undefined {
  const frames = framesInFiles(captured);
  return frames.find((frame) => !packageOf(frame)) ?? frames[0];
}

/** The package that the site called. */
export function viaOf(captured: Capture | undefined): string | undefined {
  const frames = framesInFiles(captured);
  return packageOf(frames[frames.findIndex((frame) => !packageOf(frame)) - 1]);
}
