/** A serial run loads all its files before any test, so a patch at one file's top would reach the others. */
import { activePatches } from '../../patch/registry.js';
import { PatchError } from '../../runtime/errors.js';
import { capture, framesOf } from '../../stack/capture.js';
import { shortPath } from '../../stack/frame-text.js';

/** While files load: the scripts on the stacks of patches. */
let patchers: Set<string> | undefined = new Set();

export function notePatch(): undefined {
  if (!patchers) return;
  for (const { file } of framesOf(capture(30, notePatch))) patchers.add(file);
}

export function startLoading(): void {
  patchers = new Set();
}

/** Gives the error that must stop the run, if there is one. */
export function finishLoading(files: string[]): PatchError | undefined {
  const guilty = files.length > 1 ? files.find((file) => patchers?.has(file)) : undefined;
  patchers = undefined;
  if (!guilty || activePatches().length === 0) return undefined;
  return new PatchError(
    `${shortPath(guilty)} patches as it loads. Mocha loads all files before it runs any, so the patch would reach the others. Move it into a before() inside a describe().`,
  );
}
