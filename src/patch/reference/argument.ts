/** The first argument of `patch`: its value, and how it was written, as the transform passes that on. */
import { behindStandIn } from '../../record/doubles.js';
import type { Key } from '../../runtime/builtins.js';
import { isObject } from '../../runtime/objects.js';
import { shared } from '../../runtime/state.js';
import {
  moduleRegistry,
  type Import,
  type LoadedModule,
  type Written,
} from '../modules/module-registry.js';

/** What is known of the call of `patch`. With no transform, nothing is. */
export interface PatchCall {
  module?: LoadedModule | undefined;
  written?: Written | undefined;
  /** Where the argument was imported from, and a way to read it afresh. */
  route?: { site: Import; read(): unknown } | undefined;
}

export interface Argument extends PatchCall {
  /** For `a.b.c`, that of `a`. */
  value: unknown;
  /** For `a.b.c`, the two keys. */
  keys: Key[];
}

const known = shared.references;

function describe(value: unknown, keys: Key[], module: LoadedModule, written: Written): Argument {
  const index = written.import ?? -1;
  const site = module.imports[index];
  const route = site && { site, read: () => module.imported(index) };
  const argument = { value, keys, module, written, route };
  known.references.add(argument);
  return argument;
}

/** The transform rewrites any call of a `patch`; only for ours does the argument change. */
export function acceptReferences(patcher: object): void {
  known.patchers.add(patcher);
  const isOurs = (callee: unknown): boolean => known.patchers.has(behindStandIn(callee) as object);
  moduleRegistry.name = (callee, value, module, written) => {
    if (!isOurs(callee)) return value;
    const argument = describe(value, [], module, written);
    // The import as it is, not as an earlier patch shows it.
    if (argument.route && argument.route.site.name !== '*') argument.value = argument.route.read();
    return argument;
  };
  // The keys are caught, not read, so that the last getter does not run and no spy records them.
  moduleRegistry.owner = (callee, root, module, written) => {
    const catchKeys = (keys: Key[]): unknown =>
      keys.length === written.depth
        ? describe(root, keys, module, written)
        : new Proxy({}, { get: (_, key) => catchKeys([...keys, key]) });
    return isOurs(callee) && isObject(root) ? catchKeys([]) : root;
  };
}

export function argumentOf(given: unknown): Argument {
  return known.references.has(given as object) ? (given as Argument) : { value: given, keys: [] };
}
