/** How the first argument of `patch` was written, as the transform passes it on. */
import { behindStandIn } from '../../record/doubles.js';
import type { Key } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import { moduleRegistry, type PatchCall } from './module-registry.js';

/** What the transform passes in place of `patch`'s first argument. */
type Reference = PatchCall & ({ value: unknown } | { root: unknown; keys: Key[] });

const known = shared.references;

/** The transform rewrites any call of a `patch`; only for ours does the argument change. */
export function acceptReferences(patcher: object): void {
  known.patchers.add(patcher);
  const mark = (reference: Reference): Reference => (known.references.add(reference), reference);
  const isOurs = (callee: unknown): boolean => known.patchers.has(behindStandIn(callee) as object);
  moduleRegistry.name = (callee, value, module, written) => {
    if (!isOurs(callee)) return value;
    // The import as it is, not as an earlier patch shows it.
    const imported = written.import !== undefined && module.imports[written.import]!.name !== '*';
    return mark({ value: imported ? module.imported(written.import!) : value, module, written });
  };
  // The keys are caught, not read, so that the last getter does not run and no spy records them.
  moduleRegistry.owner = (callee, root, module, written) => {
    const catchKeys = (keys: Key[]): unknown =>
      keys.length === written.depth
        ? mark({ root, keys, module, written })
        : new Proxy({}, { get: (_, key) => catchKeys([...keys, key]) });
    return isOurs(callee) && isObject(root) ? catchKeys([]) : root;
  };
}

export function referenceOf(given: unknown): Reference {
  return known.references.has(given as object) ? (given as Reference) : { value: given };
}
