/** Works out what `patch(thing)` refers to, from its value and from how the call was written. */
import { host } from '../../host/index.js';
import { behindStandIn } from '../../record/doubles.js';
import { describeOwn, getProperty, type Key } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isNamespace, isObject, isPlainObject, nameOf } from '../../runtime/kinds.js';
import { shared } from '../../runtime/state.js';
import { keyText, suggestKey } from '../../runtime/text.js';
import { patchPlace, type Place } from '../places/patch-stack.js';
import { propertyTarget } from '../places/property-target.js';
import { propertyPlace } from '../places/property.js';
import type { Target } from '../places/target.js';
import { undoEach } from '../registry/undo.js';
import { bindingsHolding } from './bindings.js';
import { exportTarget, ownConstantTarget, type PatchCall } from './export-target.js';
import { importPlace } from './imports.js';
import { loadedModules, moduleRegistry, type Import } from './module-registry.js';

/** What the transform passes in place of `patch`'s first argument. */
type Reference = PatchCall & ({ value: unknown } | { owner: object; key: Key });

const known = shared('references', () => ({
  patchers: new WeakSet<object>(),
  references: new WeakSet<object>(),
}));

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
  // The key is caught, not read, so that no getter runs and no spy records it.
  moduleRegistry.owner = (callee, owner, module, written) =>
    isOurs(callee) && isObject(owner)
      ? new Proxy({}, { get: (_, key) => mark({ owner, key, module, written }) })
      : owner;
}

export function targetOf(given: unknown): Target {
  const reference: Reference = known.references.has(given as object)
    ? (given as Reference)
    : { value: given };
  const { module, written } = reference;
  const site = written?.import === undefined ? undefined : module!.imports[written.import];
  if ('owner' in reference) {
    return memberTarget(behindStandIn(reference.owner) as object, reference.key, site, reference);
  }
  if (written && !isObject(reference.value)) {
    const { text, global, binding } = written;
    if (global) return propertyTarget(globalThis, text);
    if (binding !== undefined) return ownConstantTarget(text, { module: module!, index: binding });
  }
  const route = site && { site, read: () => module!.imported(written!.import!) };
  const target = exportTarget(reference.value, { module, written, route });
  const isOfProcess = site && /^(node:)?process$/.test(site.source) && !isObject(reference.value);
  return isOfProcess ? alsoAt(propertyPlace(host.process!, site.name), target) : target;
}

/** `root` is the import that the chain of members starts at. */
function memberTarget(owner: object, key: Key, root: Import | undefined, call: PatchCall): Target {
  if (typeof key === 'symbol') return propertyTarget(owner, key);
  if (owner === host.process) return processTarget(owner, key);
  const site = call.written?.nested ? undefined : root;
  if (!isNamespace(owner) && site?.name !== '*' && !isPackageExports(owner, key, root, site)) {
    return propertyTarget(owner, key);
  }
  if (!(key in owner)) {
    throw new PatchError(
      `Cannot patch ${call.written?.text}: the module has no export ${keyText(key)}.` +
        suggestKey(key, Object.keys(owner)),
    );
  }
  const read = (): unknown => getProperty(owner, key);
  const from = { source: '', foreign: root?.foreign ?? true, ...site, name: key };
  const target = exportTarget(read(), { ...call, route: { site: from, read } });
  // A CommonJS package may call itself through its exports object, as users of `require` do.
  const isCommonJs =
    !isNamespace(owner) && site?.name === 'default' && !host.isBuiltin(site.source);
  return isCommonJs && describeOwn(owner, key)?.writable
    ? alsoAt(propertyPlace(owner, key), target)
    : target;
}

/** A built-in's or a CommonJS package's exports, which other modules may import by name. */
function isPackageExports(owner: object, key: Key, root?: Import, site?: Import): boolean {
  if (!root?.foreign || root.source.startsWith('.') || owner === console) return false;
  if (host.isBuiltin(root.source)) {
    // `fs.promises` is the exports of `node:fs/promises`.
    const isSubmodule =
      isPlainObject(owner) && typeof describeOwn(owner, key)?.value === 'function';
    const isPrototype = describeOwn(owner, 'constructor') !== undefined;
    return site?.name === 'default' || (isSubmodule && !isPrototype);
  }
  // The default export of a file behind a path alias is the user's own.
  const isInstance = typeof owner !== 'function' && nameOf(owner) !== 'Object';
  return (
    site?.name === 'default' && !isInstance && bindingsHolding(loadedModules(), owner).length === 0
  );
}

/** `process` is a global and a module, whose members are also imported by name. */
function processTarget(process: object, key: string): Target {
  const target = propertyTarget(process, key);
  if (target.isGetter) return target;
  const original = target.original();
  const constant = isObject(original) ? undefined : { source: 'node:process', name: key };
  return alsoAt(importPlace({ original, foreign: true, constant }, target.name), target);
}

function alsoAt(place: Place, target: Target): Target {
  return {
    ...target,
    apply(value, lifetime, given) {
      const undo = [target.apply(value, lifetime, given)];
      try {
        undo.push(patchPlace(place, value, lifetime));
      } catch (error) {
        undoEach(undo);
        throw error;
      }
      return () => undoEach(undo);
    },
  };
}
