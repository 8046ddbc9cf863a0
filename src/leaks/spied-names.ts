/** `MEGASPY_SPY`: a spy on a module-level name, with no edit to any file. */
import type { FoundChange } from '../changes/found.js';
import { trackerOf, type Tracker } from '../changes/tracker.js';
import { createSpy } from '../doubles/spy/create.js';
import { host } from '../host/index.js';
import {
  currentLifetime,
  fileLifetime,
  processLifetime,
  visitLifetime,
} from '../lifetime/lifetime.js';
import { observers } from '../lifetime/observers.js';
import { valueOf } from '../patch/modules/bindings.js';
import { findLocations, placesOf } from '../patch/modules/locations.js';
import {
  fileOfModule,
  loadedModules,
  moduleRegistry,
  transformIsActive,
  watchLoads,
  type LoadedModule,
} from '../patch/modules/module-registry.js';
import { propertyTarget } from '../patch/places/property-target.js';
import { replace } from '../patch/replacement.js';
import { doubleOf, unwrapSpy } from '../record/doubles.js';
import { isObject } from '../runtime/objects.js';
import { quietly } from '../runtime/quiet.js';
import { runner } from '../runtime/runner.js';
import { printable, suggestKey } from '../runtime/text.js';
import { shortPath } from '../stack/frame-text.js';
import { GentleWrappers } from './gentle-wrappers.js';
import { earlierScreen, NAME_WHY } from './screen.js';
import { isInFile, qualifiedText, type QualifiedName } from '../config/switches.js';

const MOST_SUGGESTED = 30;

type Held = { name: string; holder: Record<string, unknown> };

export function spyOnNames(wanted: QualifiedName[]): void {
  const unmet = new Set(wanted);
  const spied = new WeakMap<LoadedModule, Map<number, Held>>();
  const onLoad = (module: LoadedModule): void => {
    if (spied.has(module)) return;
    const holders = new Map<number, Held>();
    spied.set(module, holders);
    const isInTest = currentLifetime() !== fileLifetime();
    for (const each of wanted) {
      const { name } = each;
      const index = module.names.indexOf(name);
      if (index < 0 || !isInFile(each, fileOfModule(module.id))) continue;
      unmet.delete(each);
      // A test's `const { rules } = await import(…)` has the spy already.
      if (holders.has(index) || doubleOf(module.get(index))) continue;
      const holder = forProcess(() => spyOnName(module, name, module.get(index), isInTest));
      holders.set(index, { name, holder });
    }
  };
  cloneTargets();
  loadedModules().forEach(onLoad);
  watchLoads(onLoad);
  moduleRegistry.assigned = (module, index) => (result) => {
    const held = spied.get(module)?.get(index);
    if (!held) return result;
    held.holder[held.name] = module.get(index);
    quietly(() => module.set(index, held.holder[held.name]));
    return result;
  };

  for (const each of wanted.filter(({ name }) => name === 'process.env')) {
    unmet.delete(each);
    forProcess(() =>
      replace(propertyTarget(host.process, 'env'), { kind: 'spy', options: { name: each.name } }),
    );
  }

  const needsModules = wanted.some(({ name }) => name !== 'process.env');
  const searched = new Set<QualifiedName>();
  observers.list.push({
    began() {},
    ended(_, title) {
      if (needsModules && !transformIsActive()) return { errors: [needsTransform('MEGASPY_SPY')] };
      if (title === undefined) return {};
      for (const each of unmet) {
        if (!searched.has(each) && isDeclaredOnDisk(each)) unmet.delete(each);
        searched.add(each);
      }
      return {
        errors: [...unmet].map(unknownName),
        earlierText: (all: FoundChange[], failure) =>
          earlierScreen(all, { title, failure }, [NAME_WHY]),
      };
    },
  });
}

/** `structuredClone` refuses a Proxy. */
function cloneTargets(): void {
  const clone = globalThis.structuredClone as typeof structuredClone | undefined;
  if (clone)
    globalThis.structuredClone = <T>(value: T, options?: object): T =>
      clone(unwrapSpy(value) as T, options);
}

export function needsTransform(variable: string): Error {
  return new TypeError(
    `${variable} needs megaspy's plugin, which is not active here. ${runner.words.addTransform}`,
  );
}

/** The module outlives the test that happens to load it. */
function forProcess<R>(body: () => R): R {
  return visitLifetime(processLifetime(), (leave) => {
    try {
      return body();
    } finally {
      leave();
    }
  });
}

const loadedInTests = new Map<string, Tracker | undefined>();

/** The spy is on an object that holds the value under its name, so that an assignment is a write too. */
function spyOnName(
  module: LoadedModule,
  name: string,
  value: unknown,
  isInTest: boolean,
): Held['holder'] {
  const named = new Set(module.names.map((_, index) => valueOf({ module, index })));
  const wrappers = new GentleWrappers(value, named);
  const { proxy, subject } = createSpy({ [name]: value }, { name: '', deep: 'all' }, wrappers);
  const holder = proxy as Record<string, unknown>;
  wrappers.watchWithin(value, subject.member(name));
  // After a reset of the modules, what tests did to an instance of their own harms nobody.
  const key = `${module.id}\0${name}`;
  const older = loadedInTests.get(key);
  if (older) older.isRetired = true;
  if (isInTest) loadedInTests.set(key, trackerOf(subject));
  for (const place of isObject(value) ? placesOf(findLocations(value, [module]), value) : []) {
    place.open().write(holder[name]);
  }
  return holder;
}

/** This test file may not load the module that others do. */
function isDeclaredOnDisk(wanted: QualifiedName): boolean {
  const name = wanted.name.replaceAll('$', '\\$');
  const start = String.raw`^\uFEFF?(export\s+)?(default\s+)?(abstract\s+|async\s+)?(const|let|var|class|enum|function)`;
  const declaration = String.raw`${start}\s+([{[][^=]*?[\s{[,:]|[^;\n({[]*,\s*|[{[])?${name}(?![\w$])`;
  const declares = new RegExp(declaration, 'm');
  const loaded = new Set(loadedModules().map(({ id }) => fileOfModule(id)));
  const files = host.files.scripts().filter((file) => isInFile(wanted, file) && !loaded.has(file));
  return files.some((file) => declares.test(host.files.read(file) ?? ''));
}

function unknownName(wanted: QualifiedName): Error {
  const modules = loadedModules().filter((module) => !module.isTest);
  const inFile = modules.filter(({ id }) => isInFile(wanted, fileOfModule(id)));
  const known = (inFile.length > 0 ? inFile : modules).flatMap(({ id, names }) =>
    names.map((name) => ({ name, file: shortPath(fileOfModule(id)) })),
  );
  const listed =
    known.slice(0, MOST_SUGGESTED).map(qualifiedText).join(', ') +
    (known.length > MOST_SUGGESTED ? ', …' : '');
  const names = known.map(({ name }) => name);
  return new TypeError(
    `MEGASPY_SPY names ${printable(qualifiedText(wanted))}, which no module declares at its top level.` +
      suggestKey(wanted.name, names) +
      (listed && ` The modules that this test has loaded declare ${listed}.`),
  );
}
