/** Sets a lifetime's patches aside, while another that is open beside it has its turn. */
import { currentLifetime, enterLifetime, type Lifetime } from '../../lifetime/lifetime.js';
import { undoEach } from '../../runtime/undo.js';
import type { PatchHandle } from './handle.js';
import { patchesOf } from './registry.js';

const paused = new WeakMap<Lifetime, PatchHandle[]>();

export function pausePatches(lifetime: Lifetime): void {
  const handles = patchesOf(lifetime);
  paused.set(lifetime, [...(paused.get(lifetime) ?? []), ...handles]);
  undoEach(handles.map((handle) => handle.stop));
}

export function resumePatches(lifetime: Lifetime): void {
  const handles = paused.get(lifetime) ?? [];
  const outer = currentLifetime();
  paused.delete(lifetime);
  enterLifetime(lifetime);
  try {
    for (const handle of handles) handle.start();
  } finally {
    enterLifetime(outer);
  }
}
