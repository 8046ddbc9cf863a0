/** Which patch the current test sees at a place. Doubles ask this too, and know nothing else of patches. */
import { currentLifetime, encloses, type Lifetime } from '../lifetime/lifetime.js';
import { running, Running } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { warnOnce } from '../runtime/warn.js';

export interface StackedPatch {
  value: unknown;
  readonly lifetime: Lifetime;
}

export interface SeenStack {
  readonly patches: StackedPatch[];
  readonly label: string;
}

export function seenPatch(
  { patches, label }: SeenStack,
  end = patches.length,
): StackedPatch | undefined {
  const here = currentLifetime();
  for (let i = end - 1; i >= 0; i--) {
    const { lifetime } = patches[i] as StackedPatch;
    // Jest 29 runs sequential tests beside concurrent ones.
    const isForAll = !lifetime.concurrent && (!here.concurrent || lifetime.ended);
    if (isForAll || encloses(lifetime, here)) return patches[i];
    if (!here.concurrent && !here.isTest && running.code === Running.Program)
      warnOnce(
        `${label} is patched by a concurrent test, but was used by code that belongs to no test, such as a ` +
          `server started in beforeAll. That code does not see the patch. Run the test with { concurrent: false }.`,
      );
  }
  return undefined;
}

/** The patch that the current test sees there; with `above`, the one that it would see without that value. */
export function patchAt(
  { owner, key }: { owner: object; key: unknown },
  above?: unknown,
): StackedPatch | undefined {
  const stack = shared.patchStacks.get(owner)?.get(key);
  const index =
    above === undefined ? -1 : (stack?.patches.findIndex((each) => each.value === above) ?? -1);
  return stack && seenPatch(stack, index < 0 ? undefined : index);
}
