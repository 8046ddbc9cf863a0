/** Modules that the transform left as they are: a patch that would have to reach one says so. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { removeLast } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { quietly } from '../../runtime/quiet.js';
import { shared } from '../../runtime/state.js';
import { printable } from '../../runtime/text.js';
import { shortPath } from '../../stack/frame-text.js';
import { sourceLines } from '../../stack/source-lines.js';
import {
  fileOfModule,
  moduleRegistry,
  type Import,
  type SkippedModule,
} from './module-registry.js';

function wordsOf(module: SkippedModule): Set<string> {
  return new Set(
    sourceLines(fileOfModule(module.id)).flatMap((line) => line.split(/[^\p{ID_Continue}$]+/u)),
  );
}

function refusal(name: string, module: SkippedModule): PatchError {
  return new PatchError(
    `Cannot patch ${name}: the patch would have to reach ${shortPath(fileOfModule(module.id))}, which ` +
      `megaspy could not transform, because ${printable(module.reason)}. Change that file, or ` +
      `use patch.object(owner, 'key').`,
  );
}

/** With no tree to ask, a module may use whatever it has the name of, or the name of the source of. */
function mayUse(module: SkippedModule, name: string, from: Import | undefined): boolean {
  const words = wordsOf(module);
  if (
    words.has(name.replace(/^.*\./, '')) ||
    (from && from.name !== 'default' && words.has(from.name))
  )
    return true;
  const source = from?.name === 'default' && from.source.replace(/^node:/, '');
  return (
    Boolean(source) &&
    sourceLines(fileOfModule(module.id)).some(
      (line) => line.includes(`${source}'`) || line.includes(`${source}"`),
    )
  );
}

export function skippedUse(name: string, from: Import | undefined): PatchError | undefined {
  const module = moduleRegistry.skipped?.find((each) => mayUse(each, name, from));
  return module && refusal(name, module);
}

const watchers = shared.skippedWatchers;

/** For a package's export, which is swapped only in transformed code. Returns the way to stop watching. */
export function requireReach(
  name: string,
  from: Import | undefined,
  lifetime: Lifetime,
): () => void {
  const error = skippedUse(name, from);
  if (error) throw error;
  const watcher = (module: SkippedModule): void => {
    if (!quietly(() => mayUse(module, name, from))) return;
    const late = quietly(() => refusal(name, module));
    lifetime.failures.push({ stands: () => true, error: () => late });
  };
  watchers.push(watcher);
  moduleRegistry.onSkipped = (module) => watchers.forEach((each) => each(module));
  return () => void removeLast(watchers, watcher);
}
