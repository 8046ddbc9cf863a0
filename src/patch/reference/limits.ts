/** What a patch by reference cannot reach: errors where it would miss its aim, and warnings of copies. */
import type { Lifetime } from '../../lifetime/lifetime.js';
import { isSet, removeLast, type Key } from '../../runtime/builtins.js';
import { PatchError } from '../../runtime/errors.js';
import { isObject } from '../../runtime/objects.js';
import { quietly } from '../../runtime/quiet.js';
import { runner } from '../../runtime/runner.js';
import { shared } from '../../runtime/state.js';
import { keyText, printable } from '../../runtime/text.js';
import { warnOnce } from '../../runtime/warn.js';
import { shortPath } from '../../stack/frame-text.js';
import { sourceLines } from '../../stack/source-lines.js';
import {
  attempt,
  bindingsHolding,
  originAmong,
  valueOf,
  type Binding,
} from '../modules/bindings.js';
import type { Locations } from '../modules/locations.js';
import {
  fileOfModule,
  loadedModules,
  moduleRegistry,
  transformIsActive,
  type Import,
  type SkippedModule,
} from '../modules/module-registry.js';
import type { PatchCall } from './argument.js';

type Origin = Pick<Import, 'source' | 'name'>;

function refusal(name: string, module: SkippedModule): PatchError {
  return new PatchError(
    `Cannot patch ${name}: the patch would have to reach ${fileOf(module)}, which ` +
      `megaspy could not transform, because ${printable(module.reason)}. Change that file, or ` +
      `use patch.object(owner, 'key').`,
  );
}

/** With no tree to ask, a module may use whatever it has the name of, or the name of the source of. */
function mayUse(module: SkippedModule, name: string, from: Origin | undefined): boolean {
  const text = sourceLines(fileOfModule(module.id)).join('\n');
  const words = text.split(/[^\p{ID_Continue}$]+/u);
  if (words.includes(name.replace(/^.*\./, ''))) return true;
  if (from?.name !== 'default') return from !== undefined && words.includes(from.name);
  const source = from.source.replace(/^node:/, '');
  return source !== '' && (text.includes(`${source}'`) || text.includes(`${source}"`));
}

function skippedUse(name: string, from: Origin | undefined): PatchError | undefined {
  const module = moduleRegistry.skipped?.find((each) => mayUse(each, name, from));
  return module && refusal(name, module);
}

const watchers = shared.skippedWatchers;

/** For a package's export, which is swapped only in transformed code. Returns the way to stop watching. */
export function requireReach(
  name: string,
  from: Import | undefined,
  lifetime: Lifetime,
): () => void {
  const error = skippedUse(name, from);
  if (error) throw error;
  const watcher = (module: SkippedModule): void => {
    if (!quietly(() => mayUse(module, name, from))) return;
    const late = quietly(() => refusal(name, module));
    lifetime.failures.push({ stands: () => true, error: () => late });
  };
  watchers.push(watcher);
  moduleRegistry.onSkipped = (module) => watchers.forEach((each) => each(module));
  return () => removeLast(watchers, watcher);
}

export function unreachable(name: string, value: unknown, { route }: PatchCall): PatchError {
  const instead = `patch.object(owner, 'key')`;
  if (!transformIsActive()) {
    return new PatchError(
      `patch(${name}) needs megaspy's plugin, which is not active here. ` +
        `${runner.words.addTransform} With no plugin, ${instead} replaces a property.`,
    );
  }
  // The call of `patch` may itself be in such a module.
  const isBare = !route && !isObject(value);
  const skipped = skippedUse(name, isBare ? { source: '', name: 'patch' } : route?.site);
  if (skipped) return skipped;
  let why =
    `no module-level name, import or global holds it. Pass it to the code under test, move it to ` +
    `the top level of its module, or use ${instead}`;
  if (route) {
    why =
      `no module that the plugin has transformed declares it. Check the plugin's include and ` +
      `exclude. A constant cannot be patched in a JSON file or in a mocked module, and a package's ` +
      `must be imported from the package itself`;
  } else if (isBare) {
    why =
      `a bare value does not say which constant it came from. Write the module-level or imported ` +
      `name directly in the call, as in patch(MAX_RETRIES, 0); or use ${instead}`;
  }
  return new PatchError(`Cannot patch ${name}: ${why}.`);
}

export function warnOfFixedCopies(name: string, { fixed = [] }: Locations): void {
  for (const { table, key } of fixed.slice(0, 3)) {
    const [holder] = bindingsHolding(table);
    const nameless = isSet(table) ? 'a Set' : `a table, as ${keyText(key as Key)}`;
    const where = holder
      ? `${holder.module.names[holder.index]} in ${fileOf(holder.module)}`
      : nameless;
    const why = isSet(table) ? 'a Set knows its items by identity' : 'that is frozen';
    warn(
      `patch(${name}) does not reach the copy held by ${where}: ${why}. Patch the holder as a whole.`,
    );
  }
}

/** A name that the test has forgotten to import looks like a global that this environment lacks. */
export function warnOfNamesake(name: string): void {
  const holder = loadedModules().find(
    ({ isTest, names, imports }) =>
      !isTest && (names.includes(name) || imports.some((site) => site.name === name)),
  );
  if (!holder) return;
  warn(
    `patch(${name}) adds a global, and does not reach the ${name} in ${fileOf(holder)}. If you meant that one, import it in the test.`,
  );
}

function warn(text: string): void {
  warnOnce(printable(text));
}

export function warnOfComputed(name: string, constant: Binding): void {
  const value = valueOf(constant);
  for (const module of loadedModules()) {
    for (const [computed, source, index] of module.computed) {
      const read = (): unknown => module.imported(index);
      const usesIt =
        source === 'name'
          ? module === constant.module && index === constant.index
          : Object.is(attempt(read), value) && originAmong([constant], read);
      if (!usesIt) continue;
      warn(
        `patch(${name}) does not change ${computed}, which ${fileOf(module)} computed from it as it loaded. Patch ${computed} too.`,
      );
    }
  }
}

export function fileOf({ id }: { id: string }): string {
  return shortPath(fileOfModule(id));
}

/** `const { now } = Date` keeps the function that the patch of the property replaces. */
export function warnOfMemberCopies(name: string, original: unknown): void {
  if (typeof original !== 'function') return;
  for (const module of loadedModules()) {
    const index = module.isTest
      ? undefined
      : module.copies.find((index) => valueOf({ module, index }) === original);
    if (index === undefined) continue;
    warn(
      `The patch of ${name} does not reach ${module.names[index]} in ${fileOf(module)}, a copy made as that loaded. To reach both, keep the function under a name of its own, and patch that name.`,
    );
  }
}
