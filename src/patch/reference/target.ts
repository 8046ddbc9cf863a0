/** Works out what `patch(thing)` is aimed at: a property, a constant, or a function, class or object. */
import { host } from '../../host/index.js';
import { behindStandIn } from '../../record/doubles.js';
import { describeOwn, getProperty, hasOwn, type Key } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isClass, isNamespace, isObject, isPlainObject, nameOf } from '../../runtime/objects.js';
import { keyText, suggestKey } from '../../runtime/text.js';
import { valueText } from '../../values/print.js';
import { bindingsHolding, isModulesExports } from '../modules/bindings.js';
import { importPlace } from '../modules/imports.js';
import type { Import, Written } from '../modules/module-registry.js';
import { isPatched } from '../places/patch-stack.js';
import { propertyTarget } from '../places/property-target.js';
import { propertyPlace } from '../places/property.js';
import { alsoAt, type Target } from '../places/target.js';
import type { Argument, PatchCall } from './argument.js';
import { exportedConstantTarget, importedConstantTarget, ownConstantTarget } from './constant.js';
import { warnOfNamesake } from './limits.js';
import { objectTarget } from './object.js';

type MemberCall = PatchCall & { written: Written };

export function targetOf(argument: Argument): Target {
  const { value, keys, module, written, route } = argument;
  if (!module || !written) return valueTarget(value, {});
  const [site, key, { text }] = [route?.site, keys.at(-1), written];
  if (key !== undefined) {
    const owner = ownerAt(value, keys, text);
    // A compiler's `_os.default.EOL` was written `os.EOL`.
    if (site?.commonJs && host.isBuiltin(site.source) && keys.length === 2 && keys[0] === 'default')
      return memberTarget(
        owner,
        key,
        { ...site, name: 'default' },
        { module, written: { text, depth: 1 } },
      );
    return memberTarget(owner, key, site, { module, written });
  }
  if (isObject(value)) return valueTarget(value, argument);
  if (written.global) return globalTarget(text);
  // What a CommonJS file requires of the user's is one of its own names.
  const own =
    site?.commonJs && !site.foreign ? module.names.indexOf(text) : (written.binding ?? -1);
  if (own >= 0) return ownConstantTarget(text, { module, index: own });
  const target = importedConstantTarget(value, argument);
  const isOfProcess = site && /^(node:)?process$/.test(site.source);
  return isOfProcess && host.process
    ? alsoAt(propertyPlace(host.process, site.name), target)
    : target;
}

function globalTarget(name: string): Target {
  const target = propertyTarget(globalThis, name, 'unless misspelt');
  if (!(name in globalThis)) warnOfNamesake(name);
  return target;
}

function valueTarget(given: unknown, call: PatchCall): Target {
  const value = behindStandIn(given);
  return isObject(value) ? objectTarget(value, call) : importedConstantTarget(value, call);
}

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

/** `root` is the import that the chain of members starts at. */
export function memberTarget(
  owner: object,
  key: Key,
  root: Import | undefined,
  call: MemberCall,
): Target {
  const asProperty = (): Target => propertyTarget(owner, key, 'unless misspelt');
  if (typeof key === 'symbol') return asProperty();
  if (owner === host.process) return processTarget(owner, key);
  const site = call.written.depth === 1 ? root : undefined;
  const isUsers = site?.commonJs
    ? !site.foreign || isModulesExports(owner)
    : !isNamespace(owner) && isModulesExports(owner);
  if (isUsers) return ownExportTarget(owner, key, call) ?? asProperty();
  // What is required from a package may be an instance, whose methods are no exports.
  if (site?.commonJs && !hasOwn(owner, key) && !isPlainObject(owner)) return asProperty();
  const isExport =
    isNamespace(owner) || site?.name === '*' || isPackageExports(owner, key, root, site);
  if (!isExport) return asProperty();
  if (!(key in owner)) {
    throw new PatchError(
      `Cannot patch ${call.written.text}: the module has no export ${keyText(key)}.` +
        suggestKey(key, Object.keys(owner)),
    );
  }
  const read = (): unknown => getProperty(owner, key);
  const from = { source: '', foreign: root?.foreign ?? true, ...site, name: key };
  const target = valueTarget(read(), { ...call, route: { site: from, read } });
  // A CommonJS package may call itself through its exports object, as users of `require` do.
  const isCommonJs =
    site && (site.name === 'default' || site.commonJs) && !host.isBuiltin(site.source);
  // A concurrent test's patch has made it a getter.
  const isWritable = describeOwn(owner, key)?.writable === true || isPatched({ owner, key });
  // The uses of a test's own variable are not swapped.
  const writesOwner = (isCommonJs || root?.followed) && isWritable && !isNamespace(owner);
  return writesOwner ? alsoAt(propertyPlace(owner, key), target) : target;
}

/** A member of what one of the user's CommonJS files exports. Gives nothing where that is a class or an instance. */
function ownExportTarget(owner: object, key: string, call: MemberCall): Target | undefined {
  // What esbuild wraps a required primitive in inherits from that one's prototype.
  const isWrapper = key === 'default' && !isObject(describeOwn(owner, key)?.value ?? owner);
  const isTable =
    isWrapper || isPlainObject(owner) || isNamespace(owner) || typeof owner === 'function';
  if (!hasOwn(owner, key) || !isTable || isClass(owner)) return undefined;
  const value: unknown = getProperty(owner, key);
  if (isObject(value)) return valueTarget(value, call);
  return exportedConstantTarget(call.written.text, owner, key) ?? propertyTarget(owner, key);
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
  return site?.name === 'default' && !isInstance && bindingsHolding(owner).length === 0;
}

/** `process` is a global and a module, whose members are also imported by name. */
function processTarget(process: object, key: string): Target {
  const target = propertyTarget(process, key);
  if (target.isGetter) return target;
  const original = target.original();
  const constant = isObject(original) ? undefined : { source: 'node:process', name: key };
  return alsoAt(importPlace({ original, foreign: true, constant }, target.name), target);
}
