/** Apart from `registry.ts`, since an adapter loads this also where no test imports megaspy. */
import { currentLifetime, enterLifetime, type Lifetime } from '../lifetime/lifetime.js';
import { shared } from '../runtime/state.js';
import { undoEach } from '../runtime/undo.js';
import type { PatchHandle } from './types.js';

const paused = new WeakMap<Lifetime, PatchHandle[]>();

/** Sets a lifetime's patches aside, while another that is open beside it has its turn. */
export function pausePatches(lifetime: Lifetime): void {
  const handles = shared.patches.running
    .filter((each) => each.lifetime === lifetime)
    .map(({ handle }) => handle);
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
