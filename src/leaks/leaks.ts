/** `MEGASPY_LEAKS`: compares the shared state around each test. */
import { differences, pathOf, stepsTo, type Step } from '../changes/diff.js';
import type { FoundChange } from '../changes/found.js';
import { Ledger } from '../changes/ledger.js';
import type { StateCopy } from '../changes/state-copy.js';
import { Rebuilder } from '../changes/values.js';
import { host } from '../host/index.js';
import {
  currentLifetime,
  encloses,
  fileLifetime,
  settingsOf,
  type Lifetime,
} from '../lifetime/lifetime.js';
import type { Observed, Observer } from '../lifetime/observers.js';
import {
  fileOfModule,
  loadedModules,
  transformIsActive,
  watchLoads,
  type LoadedModule,
} from '../patch/modules/module-registry.js';
import { patchAt } from '../record/seen-patches.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { runner } from '../runtime/runner.js';
import { shortPath } from '../stack/frame-text.js';
import { isSpiedOn, type LeakMode, type QualifiedName } from '../config/switches.js';
import { earlierScreen, namesLine, SCREEN, screenText } from './screen.js';
import {
  isLazyValue,
  isPackagesOwn,
  mayBePackagesOwn,
  mayBeScratch,
  nameIn,
  rootIn,
  SharedState,
  type StateRoot,
} from './shared-state.js';
import { needsTransform } from './spied-names.js';

/** A copy of the shared state, and the roots that it has. */
interface Look {
  readonly copy: StateCopy;
  readonly roots: StateRoot[];
}

type Run = { look: Look; loaded: Set<LoadedModule | undefined>; hasCompany: boolean };

export class LeakFinder implements Observer<FoundChange> {
  private readonly state: SharedState;
  /** Holds for as long as only tests have run, and none has changed anything. */
  private current: Look | undefined = undefined;
  private lastParent: Lifetime | undefined = undefined;
  private readonly running = new Map<Lifetime, Run>();
  /** A test may have loaded these for itself, after a reset of the modules. */
  private readonly loadedInTests = new WeakSet<LoadedModule>();
  private ledger = new Ledger(MOST_PATHS);
  private ofFile: FoundChange[] = [];

  constructor(
    private readonly mode: LeakMode,
    ignored: QualifiedName[],
    /** The lines that end each report. */
    private readonly closing: readonly string[] = [],
  ) {
    this.state = new SharedState(ignored);
    watchLoads((module) => this.onLoad(module));
  }

  private onLoad(module: LoadedModule): void {
    this.current = undefined;
    if (module.isTest || this.running.size === 0) return;
    this.loadedInTests.add(module);
    const root = this.state.rootOf(module);
    for (const { look, loaded } of this.running.values()) {
      loaded.add(module);
      if (look.roots.includes(root)) continue;
      look.roots.push(root);
      this.state.addTo(look.copy, root, limit());
    }
  }

  /** An instance that a reset of the modules has replaced is no longer shared, unless a file imported it. */
  private modulesInUse(): LoadedModule[] {
    const modules = loadedModules().filter((module) => !module.isTest);
    const newest = new Map(modules.map((module) => [module.id, module]));
    return modules.filter(
      (module) => newest.get(module.id) === module || !this.loadedInTests.has(module),
    );
  }

  private stillShared(changes: FoundChange[]): FoundChange[] {
    const inUse = new Set([undefined, ...this.modulesInUse()]);
    return changes.filter(({ step }) => inUse.has(rootIn(step).module));
  }

  began(lifetime: Lifetime): void {
    if (lifetime.parent !== this.lastParent) this.current = undefined;
    this.lastParent = undefined;
    if (!this.current) {
      const { state } = this;
      const inUse = this.modulesInUse();
      const ofModules = inUse.map((module) => state.rootOf(module));
      const tests = loadedModules().filter((module) => module.isTest);
      // Packages are last, since less is copied of what they reach.
      const ofPackages = state.rootsOfPackages([...inUse, ...tests]);
      const roots = [...ofModules, state.env, state.globals, ...ofPackages];
      const copy = state.emptyCopy();
      roots.forEach((root) => state.refresh(root));
      for (const root of roots) state.addTo(copy, root, limit());
      this.current = { copy, roots };
    }
    let hasCompany = false;
    for (const [other, run] of this.running)
      if (!encloses(other, lifetime)) hasCompany = run.hasCompany = true;
    this.running.set(lifetime, { look: this.current, loaded: new Set(), hasCompany });
  }

  ended(lifetime: Lifetime, title: string | undefined): Observed<FoundChange> {
    const run = this.running.get(lifetime);
    this.running.delete(lifetime);
    if (title === undefined || !run) {
      this.current = undefined;
      if (lifetime === fileLifetime()) this.printSummary();
      return {};
    }
    if (!transformIsActive()) return { errors: [needsTransform('MEGASPY_LEAKS')] };
    runner.restoreFakes();
    this.lastParent = lifetime.parent;
    const before = this.ledger;
    const test = run.hasCompany ? `${title} (or a test that ran beside it)` : title;
    const { ledger, left } = before.add(
      test,
      this.changesSince(run.look),
      (step) => rootIn(step).id,
    );
    this.ledger = ledger;
    this.ofFile.push(...left);
    // Whether a module that this test loaded is shared shows only when another test uses it.
    const certain = left.filter(
      (change) => !run.loaded.has(rootIn(change.step).module) && !mayBePackagesOwn(change),
    );
    const fails = this.mode === 'fail' && certain.length > 0;
    return {
      errors: fails ? [leakError(certain, run.hasCompany, this.closing)] : [],
      // The error and the report share one screen.
      earlierText: (all, failure) =>
        fails
          ? earlierScreen(all, { title, failure }, [], SCREEN - ERROR_HEIGHT)
          : earlierScreen(all, { title, failure }, this.closing),
      earlier: () => scratchLast(this.stillShared(before.standingIn(run.look.copy))),
    };
  }

  private changesSince({ copy, roots }: Look): FoundChange[] {
    roots.forEach((root) => this.state.refresh(root));
    const steps = differences(copy, roots, limit());
    if (steps.length > 0) this.current = undefined;
    const rebuilder = new Rebuilder(copy);
    const leaks = firstOfEachName(steps.filter((step) => this.isLeak(step)));
    return leaks.map((step) => ({
      step,
      entry: undefined,
      ...rebuilder.sidesOf(step),
      advice: commandFor(step),
    }));
  }

  private isLeak(step: Step): boolean {
    const root = rootIn(step);
    if (isLazyValue(step) || isPackagesOwn(step)) return false;
    if (stepsTo(step).some(({ key }) => this.state.isIgnored(key, root))) return false;
    const holder = step.parent ? step.holder : (root.real?.() ?? step.holder);
    return !patchAt({ owner: holder, key: step.key });
  }

  /** So that leaks show even where no test has tripped over one yet. */
  private printSummary(): void {
    const left = this.stillShared(this.ofFile);
    this.ofFile = [];
    if (this.mode !== 'report' || left.length === 0) return;
    const plain = left.filter((change) => !mayBeScratch(change));
    const scratch = left.filter(mayBeScratch);
    const closing = [...this.closing];
    if (scratch.length > 0)
      closing.unshift(
        namesLine('MEGASPY_LEAKS: changed, but perhaps caches or scratch variables: ', scratch),
      );
    const title = 'MEGASPY_LEAKS: these tests left shared state changed:';
    host.print(
      plain.length > 0 ? screenText(plain, { title, closing, height: SCREEN }) : closing.join('\n'),
    );
  }
}

const MOST_PATHS = 5000;
const MOST_PER_NAME = 100;
const ERROR_HEIGHT = 14;

/** So that a table which a test fills does not hide its other changes. */
function firstOfEachName(steps: Step[]): Step[] {
  const counts = new Map<string, number>();
  return steps.filter((step) => {
    const name = `${rootIn(step).id} ${nameIn(step)}`;
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return count < MOST_PER_NAME;
  });
}

/** So that a variable which every test overwrites does not push the guilty test out of the report. */
function scratchLast(changes: FoundChange[]): FoundChange[] {
  const latest = new Map(
    changes
      .filter(mayBeScratch)
      .map((change) => [`${rootIn(change.step).id} ${pathOf(change.step)}`, change]),
  );
  return [...changes.filter((change) => !mayBeScratch(change)), ...latest.values()];
}

function limit(): number {
  return settingsOf(currentLifetime()).maxValues;
}

function commandFor(step: Step): string | undefined {
  const { module, path, isOfPackage } = rootIn(step);
  if (path === 'globalThis' || isOfPackage) return undefined;
  const name = module ? `${shortPath(fileOfModule(module.id))}:${nameIn(step)}` : path;
  if (isSpiedOn(name)) return undefined;
  const quoted = /^[\w./:@-]+$/.test(name) ? name : `'${name.replaceAll(`'`, `'\\''`)}'`;
  return `To find the line, run again with MEGASPY_SPY=${quoted}`;
}

function leakError(changes: FoundChange[], hadCompany: boolean, closing: readonly string[]): Error {
  const who = hadCompany ? 'This test, or one that ran beside it,' : 'This test';
  const remedy =
    'Put it back, or change it with patch(). If it is a cache, list its name in MEGASPY_LEAKS_IGNORE.';
  const error = new MegaAssertionError(
    screenText(changes, {
      title: `${who} left shared state changed:`,
      closing: [remedy, ...closing],
      height: ERROR_HEIGHT,
      isOneTest: true,
    }),
  );
  // No line of ours or the runner's has anything to do with it.
  error.stack = `${error.name}: ${error.message}`;
  return error;
}
