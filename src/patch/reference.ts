/** Works out what `patch(thing)` refers to, from its value and from how the call was written. */
import { isBuiltin } from 'node:module';
import { PatchError } from '../errors.js';
import { keyText, suggestKey } from '../print/text.js';
import { valueText } from '../print/value.js';
import { isNamespace, isObject, nameOf } from '../record/kinds.js';
import { behindStandIn, isRunnerMock } from '../record/registry.js';
import { describeOwn, getProperty, type Key } from '../scope/builtins.js';
import { currentScope, encloses } from '../scope/scope.js';
import { shared } from '../scope/state.js';
import { bindingsHolding, originAmong, type Binding } from './bindings.js';
import { holdingsOf, spread, spreads } from './everywhere.js';
import { hub, loadedModules, type Import, type LoadedModule, type Written } from './hub.js';
import { importPlace, isImportedFromPackage } from './imports.js';
import { propertyTarget } from './properties.js';
import { propertyPlace } from './property-place.js';
import { labelFor, type Target } from './replacement.js';
import { occupy, unpatched, type Place } from './slot.js';

/** What the transform passes in place of `patch`'s first argument. */
type Reference = { module?: LoadedModule; written?: Written } & (
  { value: unknown } | { owner: unknown; key: Key }
);

const known = shared('references', () => ({
  patchers: new WeakSet<object>(),
  references: new WeakSet<object>(),
}));

/** The transform rewrites any call of a `patch`; only for ours does the argument change. */
export function acceptReferences(patcher: object): void {
  known.patchers.add(patcher);
  const mark = (reference: Reference): Reference => (known.references.add(reference), reference);
  const isOurs = (callee: unknown): boolean => known.patchers.has(behindStandIn(callee) as object);
  hub.name = (callee, value, module, written) => {
    if (!isOurs(callee)) return value;
    // The import as it is, not as an earlier patch shows it.
    const imported = written.import !== undefined && module.imports[written.import]!.name !== '*';
    return mark({ value: imported ? module.imported(written.import!) : value, module, written });
  };
  // The key is caught, not read, so that no getter runs and no spy records it.
  hub.owner = (callee, owner, module, written) =>
    isOurs(callee) && isObject(owner)
      ? new Proxy({}, { get: (_, key) => mark({ owner, key, module, written }) })
      : owner;
}

export function targetOf(given: unknown): Target {
  const reference = known.references.has(given as object) ? (given as Reference) : { value: given };
  if ('owner' in reference) return memberTarget(reference.owner, reference.key, reference);
  const { module, written, value } = reference;
  const site = siteOf(reference);
  const read = (): unknown => module!.imported(written!.import!);
  if (written?.global && !isObject(value)) return propertyTarget(globalThis, written.text);
  if (written?.binding !== undefined && !isObject(value)) {
    return constantTarget(written.text, { module: module!, index: written.binding });
  }
  return exportTarget(value, written, site && { site, read });
}

function siteOf({ module, written }: Partial<Reference>): Import | undefined {
  return written?.import === undefined ? undefined : module!.imports[written.import];
}

/** Where an import came from, and a way to read it afresh. */
interface Route {
  site: Import;
  read(): unknown;
}

function memberTarget(given: unknown, key: Key, reference: Reference): Target {
  const owner = behindStandIn(given);
  const site = siteOf(reference);
  const isGlobal = isObject(owner) && (owner === process || owner === console);
  const isExports =
    isNamespace(owner) ||
    site?.name === '*' ||
    (site?.foreign === true && !isGlobal && isModuleObject(owner, site));
  if (!isExports || !isObject(owner) || typeof key === 'symbol') return propertyTarget(owner, key);
  if (!(key in owner)) {
    throw new PatchError(
      `Cannot patch ${reference.written?.text}: the module has no export ${keyText(key)}.` +
        suggestKey(key, Object.keys(owner)),
    );
  }
  const read = (): unknown => getProperty(owner, key);
  const from = { source: '', foreign: !site, ...site, name: key };
  const target = exportTarget(read(), reference.written, { site: from, read });
  // A CommonJS package may call itself through its exports object, as users of `require` do.
  const descriptor = describeOwn(owner, key);
  const isCommonJs = !isNamespace(owner) && site?.name === 'default' && !isBuiltin(site.source);
  return isCommonJs && descriptor?.writable ? alsoAt(propertyPlace(owner, key), target) : target;
}

/** The default import of a built-in or a CommonJS package is its exports; that of an aliased file is not. */
function isModuleObject(owner: unknown, site: Import): boolean {
  if (site.name !== 'default' || !isObject(owner)) return false;
  if (isBuiltin(site.source)) return true;
  const isInstance = typeof owner !== 'function' && nameOf(owner) !== 'Object';
  return !isInstance && bindingsHolding(loadedModules(), owner).length === 0;
}

function alsoAt(place: Place, target: Target): Target {
  return {
    ...target,
    apply(value, scope) {
      const undo = target.apply(value, scope);
      const leave = occupy(place, value, scope);
      return () => (leave(), undo());
    },
  };
}

function exportTarget(given: unknown, written: Written | undefined, route?: Route): Target {
  const value = behindStandIn(given);
  if (isObject(value)) return objectTarget(originalOf(value, route), written, route);
  const name = written?.text ?? valueText(value);
  const origin = route && originAmong(bindingsHolding(loadedModules(), value), route.read);
  if (origin) return constantTarget(name, origin);
  if (!route?.site.foreign || !route.site.source) throw unreachable(name, value, written);
  const place = importPlace({ original: value, foreign: true, constant: route.site }, name);
  return { name, original: () => value, apply: (next, scope) => occupy(place, next, scope) };
}

function constantTarget(name: string, binding: Binding): Target {
  const first = spreads.find(({ holdings: { bindings } }) =>
    bindings.some(({ module, index }) => module === binding.module && index === binding.index),
  );
  const original = first ? first.original : binding.module.get(binding.index);
  // An object that is patched with a primitive can be patched again.
  if (isObject(original)) return objectTarget(original, { text: name });
  const holdings = { bindings: [binding], cells: [] };
  return {
    name,
    original: () => original,
    apply: (value, scope) => spread({ original, value, holdings, scope }, []),
  };
}

/** A name that is patched already gives its replacement; a second patch is of what that replaced. */
function originalOf(value: object, route: Route | undefined): object {
  const here = currentScope();
  const standing = spreads.filter(
    (each) => each.value === value && (!each.scope.concurrent || encloses(each.scope, here)),
  );
  const named = standing.find((each) => route && originAmong(each.holdings.bindings, route.read));
  const { original } = named ?? standing.at(-1) ?? { original: value };
  return isObject(original) ? original : value;
}

function objectTarget(original: object, written: Written | undefined, route?: Route): Target {
  const name = labelFor(original, written?.text);
  return {
    name,
    original: () => original,
    apply(value, scope) {
      const modules = loadedModules();
      if (modules.length === 0) throw unreachable(name, original, written);
      const holdings = holdingsOf(original);
      const global = globalPlace(original, written);
      const foreign =
        route?.site.foreign === true ||
        global !== undefined ||
        isRunnerMock(original) ||
        isImportedFromPackage(modules, original);
      const mocked = route !== undefined && modules.some((module) => module.mocksModules);
      // An import that no module declares would be patched here and there, but not at its source.
      const declared = holdings.bindings.length > 0 || (!route && holdings.cells.length > 0);
      if (!declared && !foreign && !mocked) throw unreachable(name, original, written);
      const imports = importPlace({ original, foreign: foreign || !declared }, name);
      return spread({ original, value, holdings, scope }, global ? [imports, global] : [imports]);
    },
  };
}

function globalPlace(original: object, written: Written | undefined): Place | undefined {
  const key = written?.global ? written.text : typeof original === 'function' && nameOf(original);
  if (!key || !(key in globalThis)) return undefined;
  const place = propertyPlace(globalThis, key);
  return written?.global || unpatched(place).original() === original ? place : undefined;
}

function unreachable(name: string, value: unknown, written: Written | undefined): PatchError {
  const instead = `patch.object(owner, 'key')`;
  if (loadedModules().length === 0) {
    return new PatchError(
      `patch(${name}) needs megaspy's plugin, which is not active here. In vitest.config.ts, ` +
        `import megaspy from 'megaspy/plugin' and add megaspy() to plugins; for node --test, pass ` +
        `--import megaspy/register. With no plugin, ${instead} replaces a property.`,
    );
  }
  let why = `no module-level name, import or global holds it. Pass it to the code under test, move it to the top level of its module, or use ${instead}`;
  if (written?.import !== undefined) {
    why =
      `no module that the plugin has transformed declares it. Check the plugin's include and ` +
      `exclude; a package's constant must be imported from the package itself`;
  } else if (!isObject(value)) {
    why =
      `a bare value does not say which constant it came from. Write the module-level or imported ` +
      `name directly in the call, as in patch(MAX_RETRIES, 0), or use ${instead}`;
  }
  return new PatchError(`Cannot patch ${name}: ${why}.`);
}
