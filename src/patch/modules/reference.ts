/** Works out what `patch(thing)` refers to, from its value and from how the call was written. */
import { host } from '../../host/index.js';
import { valueText } from '../../values/print.js';
import { behindStandIn, doubleOf } from '../../record/doubles.js';
import { describeOwn, getProperty, hasOwn, type Key } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isClass, isNamespace, isObject, isPlainObject, nameOf } from '../../runtime/objects.js';
import { memberPath } from '../../runtime/member-path.js';
import { keyText, suggestKey } from '../../runtime/text.js';
import { isPatched } from '../places/patch-stack.js';
import { propertyTarget } from '../places/property-target.js';
import { propertyPlace } from '../places/property.js';
import { alsoAt, type Target } from '../places/target.js';
import { bindingsHolding, isModulesExports } from './bindings.js';
import { exportedConstantTarget, exportTarget, ownConstantTarget } from './export-target.js';
import { importPlace } from './imports.js';
import { loadedModules, type Import, type PatchCall } from './module-registry.js';
import { referenceOf } from './written.js';

/** The object that has the last key. It must be the one that the program will get, too. */
function ownerAt(root: unknown, keys: Key[], text: string): object {
  const path = keys.slice(0, -1);
  const follow = (): unknown[] => {
    const owners = [behindStandIn(root)];
    let value = root;
    for (const key of path) {
      value = getProperty(value as object, key);
      if (!isObject(value)) {
        throw new PatchError(
          `Cannot patch ${text}: its ${keyText(key)} is ${valueText(value)}, not an object. Patch that instead.`,
        );
      }
      owners.push(behindStandIn(value));
    }
    return owners;
  };
  const [first, second] = [follow(), follow()];
  if (first.at(-1) === second.at(-1)) return first.at(-1) as object;
  const fresh = first.findIndex((each, i) => each !== second[i]);
  const getter = keys
    .slice(fresh)
    .reduce<string>((rest) => rest.replace(/(\??\.[^.[\]]+|\[[^[]*\])$/, ''), text);
  throw new PatchError(
    `Cannot patch ${text}: ${getter} gives a new object each time that it is read, so the code ` +
      `would never see the patched one. Use patch(${getter}), and stub the member on that mock.`,
  );
}

export interface NamespaceReference {
  name: string;
  /** Each file has a copy of its own, so it can be patched only member by member. */
  isRequired: boolean;
  namespace: Record<Key, unknown>;
  targetOf: (key: string) => Target;
}

function hasFunctions(exports: unknown): exports is Record<Key, unknown> {
  return (
    isObject(exports) &&
    isPlainObject(exports) &&
    Object.values(exports).some((each) => typeof each === 'function')
  );
}

export function namespaceOf(given: unknown): NamespaceReference | undefined {
  const reference = referenceOf(given);
  const namespace = 'value' in reference ? behindStandIn(reference.value) : undefined;
  const { module, written } = reference;
  const site = written?.import === undefined ? undefined : module!.imports[written.import];
  if (
    doubleOf(namespace) ||
    !(isNamespace(namespace) || (site?.commonJs && site.name === '*' && hasFunctions(namespace)))
  )
    return undefined;
  const name = written?.text ?? 'module';
  const call = (key: string): PatchCall => ({
    module,
    written: { text: memberPath(name, key), depth: 1 },
  });
  return {
    name,
    isRequired: site?.commonJs === true && (site.foreign || hasOwn(namespace, '__esModule')),
    namespace,
    targetOf: (key) => memberTarget(namespace, key, site, call(key)),
  };
}

export function targetOf(given: unknown): Target {
  const reference = referenceOf(given);
  const { module, written } = reference;
  const site = written?.import === undefined ? undefined : module!.imports[written.import];
  if ('keys' in reference) {
    const { root, keys } = reference;
    const [owner, key] = [ownerAt(root, keys, written!.text), keys.at(-1)!];
    // A compiler's `_os.default.EOL` was written `os.EOL`.
    const isOfDefault = site?.commonJs && keys.length === 2 && keys[0] === 'default';
    if (!isOfDefault || !host.isBuiltin(site.source))
      return memberTarget(owner, key, site, reference);
    const call = { module, written: { ...written!, depth: 1 } };
    return memberTarget(owner, key, { ...site, name: 'default' }, call);
  }
  const local = site?.commonJs && !site.foreign ? module!.names.indexOf(written!.text) : -1;
  if (local >= 0 && !isObject(reference.value))
    return ownConstantTarget(written!.text, { module: module!, index: local });
  if (written && !isObject(reference.value)) {
    const { text, global, binding } = written;
    if (global) return propertyTarget(globalThis, text, 'unless misspelt');
    if (binding !== undefined) return ownConstantTarget(text, { module: module!, index: binding });
  }
  const route = site && { site, read: () => module!.imported(written!.import!) };
  const target = exportTarget(reference.value, { module, written, route });
  const isOfProcess = site && /^(node:)?process$/.test(site.source) && !isObject(reference.value);
  return isOfProcess ? alsoAt(propertyPlace(host.process!, site.name), target) : target;
}

/** `root` is the import that the chain of members starts at. */
function memberTarget(owner: object, key: Key, root: Import | undefined, call: PatchCall): Target {
  if (typeof key === 'symbol') return propertyTarget(owner, key, 'unless misspelt');
  if (owner === host.process) return processTarget(owner, key);
  const site = call.written?.depth !== 1 ? undefined : root;
  const isUsers = site?.commonJs
    ? !site.foreign || isModulesExports(owner)
    : !isNamespace(owner) && isModulesExports(owner);
  if (isUsers) return ownExportTarget(owner, key, call);
  // What is required from a package may be an instance, whose methods are no exports.
  if (site?.commonJs && !hasOwn(owner, key) && !isPlainObject(owner))
    return propertyTarget(owner, key, 'unless misspelt');
  if (!isNamespace(owner) && site?.name !== '*' && !isPackageExports(owner, key, root, site)) {
    return propertyTarget(owner, key, 'unless misspelt');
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
    !isNamespace(owner) &&
    (site?.name === 'default' || site?.commonJs === true) &&
    !host.isBuiltin(site.source);
  // A concurrent test's patch has made it a getter.
  const isWritable = describeOwn(owner, key)?.writable === true || isPatched({ owner, key });
  // The uses of a test's own variable are not swapped.
  const isOwnVariable = root?.followed === true && !isNamespace(owner);
  return (isCommonJs || isOwnVariable) && isWritable
    ? alsoAt(propertyPlace(owner, key), target)
    : target;
}

/** A member of what one of the user's CommonJS files exports, which may be a namespace or a plain value. */
function ownExportTarget(owner: object, key: string, call: PatchCall): Target {
  // What esbuild wraps a required primitive in inherits from that one's prototype.
  const isWrapper = key === 'default' && !isObject(describeOwn(owner, key)?.value ?? owner);
  if (
    !hasOwn(owner, key) ||
    !(isWrapper || isPlainObject(owner) || isNamespace(owner) || typeof owner === 'function') ||
    isClass(owner)
  )
    return propertyTarget(owner, key, 'unless misspelt');
  const value: unknown = getProperty(owner, key);
  if (isObject(value)) return exportTarget(value, call);
  return exportedConstantTarget(call.written!.text, owner, key) ?? propertyTarget(owner, key);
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
  // Where it is an instance, as pg's is, its own functions and classes are the exports.
  const isInstance =
    typeof owner !== 'function' &&
    nameOf(owner) !== 'Object' &&
    typeof describeOwn(owner, key)?.value !== 'function';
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
