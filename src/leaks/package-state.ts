/** The state of the packages that the user's files import: what a user may set, and not their caches. */
import { stateOf, type StateCopy } from '../changes/state-copy.js';
import { host } from '../host/index.js';
import { attempt, importsOf } from '../patch/modules/bindings.js';
import type { Import, LoadedModule } from '../patch/modules/module-registry.js';
import { doubleOf, isRunnerMock, unwrapSpy } from '../record/doubles.js';
import { isNamespace, isObject, isRevoked } from '../runtime/objects.js';
import { kindOf } from '../values/table.js';

/** Of one export. What lies further in is not compared. */
const MOST_VALUES = 2000;

const TEST_TOOLS = /^(vitest|megaspy|@vitest|@jest|jest|mocha|sinon|expect)(\/|$)/;
const PRIVATE = /^[_$#]|cache|memo|internal/i;
const SETTINGS = /defaults|config|settings|options|interceptors/i;

export function isPrivateName(key: unknown): boolean {
  return typeof key !== 'string' || PRIVATE.test(key);
}

export function isSettingsName(key: unknown): boolean {
  return typeof key === 'string' && SETTINGS.test(key);
}

function isOfPackage({ foreign, source }: Import): boolean {
  return foreign && /^[@\w]/.test(source) && !host.isBuiltin(source) && !TEST_TOOLS.test(source);
}

/** `@acme/http-client` is called `httpClient`. */
function variableFor(source: string): string {
  const last = source.slice(source.lastIndexOf('/') + 1).replace(/\.[cm]?js$/, '');
  return last.replace(/\W+(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** Each object and function that the modules import from a package, with what it is called. */
export function packageExports(modules: LoadedModule[]): Map<object, string> {
  const found = new Map<object, string>();
  const opened = new Set<object>();
  const add = (given: unknown, name: string, source: string): void => {
    const value = unwrapSpy(given);
    if (!isObject(value) || isRevoked(value) || found.has(value) || opened.has(value)) return;
    if (isRunnerMock(value) || doubleOf(value)?.kind === 'mock') return;
    if (!isNamespace(value)) {
      const isWhole = name === 'default' || !/^[\w$]+$/.test(name);
      if (isWhole || !isPrivateName(name)) found.set(value, isWhole ? variableFor(source) : name);
      return;
    }
    opened.add(value);
    for (const key of Object.keys(value))
      add(
        attempt(() => Reflect.get(value, key)),
        key,
        source,
      );
  };
  for (const { site, value } of importsOf(modules, isOfPackage)) add(value, site.name, site.source);
  return found;
}

/** Copies the export, the plain data under its public names, and the instances and maps among its settings. */
export function copyExport(copy: StateCopy, root: object, name: string): void {
  const queue = [{ object: root, isSetting: isSettingsName(name) }];
  let room = MOST_VALUES;
  for (const { object, isSetting } of queue) {
    const state = copy.contents.has(object) ? undefined : stateOf(object, room);
    if (!state) continue;
    copy.contents.set(object, state);
    room -= state.size;
    state.keys.forEach((key, i) => {
      const value = state.values[i];
      if (isPrivateName(key) || !copy.opens(value)) return;
      const member = { object: value, isSetting: isSetting || isSettingsName(key) };
      if (member.isSetting || isPlainData(value)) queue.push(member);
    });
  }
}

function isPlainData(value: object): boolean {
  const { isContainer, collection } = kindOf(value);
  return isContainer === true && !collection;
}
