/** A primitive as a target. It has no identity, so how it was written must say which name is meant. */
import { hasOwn } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/objects.js';
import { allOrNone } from '../../runtime/undo.js';
import { valueText } from '../../values/print.js';
import {
  bindingPlace,
  bindingsHolding,
  exportsOfModule,
  hasBinding,
  originAmong,
  valueOf,
  type Binding,
} from '../modules/bindings.js';
import { copiesOf } from '../modules/commonjs.js';
import { importPlace, showKeptNamespaces } from '../modules/imports.js';
import { isFileOf, loadedModules, type Import } from '../modules/module-registry.js';
import { isPatched, patchPlace } from '../places/patch-stack.js';
import { alsoAt, type Target } from '../places/target.js';
import type { PatchCall } from './argument.js';
import { patchEverywhere, referencePatches } from './everywhere.js';
import { requireReach, unreachable, warnOfComputed } from './limits.js';
import { objectTarget } from './object.js';

export function importedConstantTarget(value: unknown, call: PatchCall): Target {
  const { written, route } = call;
  const name = written?.text ?? valueText(value);
  if (!route) throw unreachable(name, value, call);
  const origin = originAmong(bindingsHolding(value), route.read);
  if (origin) return constantTarget(name, origin);
  const fromCommonJs =
    wholeConstant(name, value, call) ?? commonJsConstant(name, value, route.site);
  if (fromCommonJs) return fromCommonJs;
  // A relative path names another file in each module, so it cannot tell a constant's importers.
  if (!route.site.foreign || /^(\.|$)/.test(route.site.source))
    throw unreachable(name, value, call);
  const place = importPlace({ original: value, foreign: true, constant: route.site }, name);
  return {
    name,
    original: () => value,
    apply: (next, lifetime) =>
      allOrNone([
        () => requireReach(name, route.site, lifetime),
        () => patchPlace(place, next, lifetime),
        () => showKeptNamespaces(loadedModules()),
      ]),
  };
}

/** A constant of the calling module's. `const { MAX } = shop` is only a copy, so its source is patched. */
export function ownConstantTarget(name: string, own: Binding): Target {
  const { links = [], wholes = [] } = own.module.commonJs ?? {};
  const isLinked = [...links, ...wholes].some(({ index }) => index === own.index);
  if (isLinked || !own.module.copies.includes(own.index)) return constantTarget(name, own);
  const value = own.module.get(own.index);
  const sources = loadedModules().flatMap((module) => {
    const index = module.id === own.module.id ? -1 : module.names.indexOf(name);
    const binding = { module, index };
    return index >= 0 && Object.is(unpatchedValue(binding), value) ? binding : [];
  });
  const [source] = sources;
  if (source && sources.every(({ module }) => module.id === source.module.id))
    return constantTarget(name, source);
  throw new PatchError(
    `Cannot patch ${name}: it is a copy, so patching it would change nothing else. Import the ` +
      `constant and patch that, or patch the property that it was read from.`,
  );
}

/** A constant that a CommonJS file exports. Gives nothing where no name stands behind it. */
export function exportedConstantTarget(
  name: string,
  table: object,
  key: string,
): Target | undefined {
  const [binding] = copiesOf({ table, key }).bindings;
  return binding && constantTarget(name, binding);
}

/** The default import of a file that says `module.exports = 5`. */
function wholeConstant(name: string, value: unknown, call: PatchCall): Target | undefined {
  const { module: importer, route } = call;
  if (!importer || route?.site.name !== 'default') return undefined;
  const module = loadedModules().findLast((each) => isFileOf(each, importer, route.site));
  const binding = module?.commonJs && { module, index: module.commonJs.exports };
  const isIt = binding && [unpatchedValue(binding), valueOf(binding)].includes(value);
  return isIt ? constantTarget(name, binding) : undefined;
}

/** An ES module's import of one is a copy that cannot be written, so its uses are swapped. */
function commonJsConstant(name: string, value: unknown, site: Import): Target | undefined {
  const stem = (path: string): string => path.replace(/^.*[/\\]|\.\w+$/g, '');
  const owner = loadedModules()
    .filter(({ id }) => stem(id) === stem(site.source))
    .map(exportsOfModule)
    .filter(isObject)
    .find((each) => hasOwn(each, site.name));
  const target = owner && exportedConstantTarget(name, owner, site.name);
  const uses = importPlace({ original: value, foreign: true, constant: site }, name);
  return target && alsoAt(uses, target);
}

function unpatchedValue(binding: Binding): unknown {
  const first = referencePatches.find(({ locations }) => hasBinding(locations.bindings, binding));
  return first ? first.original : valueOf(binding);
}

function constantTarget(name: string, binding: Binding): Target {
  const original = unpatchedValue(binding);
  // An object that is patched with a primitive can be patched again.
  if (isObject(original)) return objectTarget(original, { written: { text: name } });
  const { commonJs } = binding.module;
  const locations = commonJs ? copiesOf(binding) : { bindings: [binding], cells: [] };
  return {
    name,
    original: () => original,
    apply(value, lifetime) {
      if (!isPatched(bindingPlace(binding))) warnOfComputed(name, binding);
      // A copy in a closure, or in an ES module's import, cannot be written.
      const [key] = locations.bindings.map(({ module, index }) => `${module.id}\0${index}`).sort();
      const exported = commonJs && key && { key, by: loadedModules() };
      const uses = exported ? [importPlace({ original, foreign: false, exported }, name)] : [];
      return patchEverywhere({ original, value, lifetime }, locations, uses);
    },
  };
}
