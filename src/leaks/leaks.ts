/** `MEGASPY_LEAKS`: compares the shared state around each test. */
import { differences, pathOf, stepsTo, type Root, type Step } from '../changes/diff.js';
import { changesText, earlierText, type FoundChange } from '../changes/found.js';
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
import { patches } from '../record/doubles.js';
import type { Key } from '../runtime/builtins.js';
import { MegaAssertionError } from '../runtime/errors.js';
import { runner } from '../runtime/runner.js';
import { printable } from '../runtime/text.js';
import { shortPath } from '../stack/frame-text.js';
import type { LeakMode, QualifiedName } from '../config/switches.js';
import { isLazyValue, mayBeScratch, SharedState, type StateRoot } from './shared-state.js';
import { needsTransform } from './spied-names.js';

/** A copy of the shared state, and the roots that it has. */
interface Look {
  readonly copy: StateCopy;
  readonly roots: StateRoot[];
}

export class LeakFinder implements Observer<FoundChange> {
  private readonly state: SharedState;
  /** Holds for as long as only tests have run, and none has changed anything. */
  private current: Look | undefined = undefined;
  private lastParent: Lifetime | undefined = undefined;
  private readonly running = new Map<
    Lifetime,
    { look: Look; loaded: Set<LoadedModule>; hasCompany: boolean }
  >();
  /** A test may have loaded these for itself, after a reset of the modules. */
  private readonly loadedInTests = new WeakSet<LoadedModule>();
  private readonly numbers = new WeakMap<object, number>();
  private count = 0;
  private ledger = new Ledger();
  private ofFile: FoundChange[] = [];

  constructor(
    private readonly mode: LeakMode,
    ignored: QualifiedName[],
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
    return changes.filter(({ step }) => inUse.has((step.root as StateRoot).module));
  }

  began(lifetime: Lifetime): void {
    if (lifetime.parent !== this.lastParent) this.current = undefined;
    this.lastParent = undefined;
    if (!this.current) {
      const { state } = this;
      const roots = [
        ...this.modulesInUse().map((module) => state.rootOf(module)),
        state.env,
        state.globals,
      ];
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
    const { ledger, left } = before.add(test, this.changesSince(run.look), ({ root }) =>
      this.numberOf(root),
    );
    this.ledger = ledger;
    this.ofFile.push(...left);
    // Whether a module that this test loaded is shared shows only when another test uses it.
    const certain = left.filter(({ step }) => !run.loaded.has((step.root as StateRoot).module!));
    return {
      errors:
        this.mode === 'fail' && certain.length > 0 ? [leakError(certain, run.hasCompany)] : [],
      earlier: () => scratchLast(this.stillShared(before.standingIn(run.look.copy))),
    };
  }

  private changesSince({ copy, roots }: Look): FoundChange[] {
    roots.forEach((root) => this.state.refresh(root));
    const steps = differences(copy, roots, limit());
    if (steps.length > 0) this.current = undefined;
    const rebuilder = new Rebuilder(copy);
    return steps
      .filter(
        (step) =>
          !isLazyValue(step) &&
          !stepsTo(step).some(({ key }) => this.state.isIgnored(key, step.root as StateRoot)),
      )
      .filter((step) => !patches.at?.(this.realHolder(step), step.key as Key))
      .slice(0, MOST_PER_TEST)
      .map((step) => ({
        step,
        entry: undefined,
        ...rebuilder.sidesOf(step),
        advice: commandFor(step),
      }));
  }

  private realHolder({ holder }: Step): object {
    return holder === this.state.env.object
      ? host.env
      : holder === this.state.globals.object
        ? globalThis
        : holder;
  }

  /** Two modules, or two instances of one, may have the same name. */
  private numberOf(root: Root): number {
    if (!this.numbers.has(root)) this.numbers.set(root, ++this.count);
    return this.numbers.get(root)!;
  }

  /** So that leaks show even where no test has tripped over one yet. */
  private printSummary(): void {
    const left = this.stillShared(this.ofFile);
    this.ofFile = [];
    const plain = left.filter((change) => !mayBeScratch(change));
    const names = new Set(
      left.filter(mayBeScratch).map(({ step }) => printable(String(stepsTo(step)[0]!.key))),
    );
    const parts = [
      plain.length > 0 &&
        earlierText('MEGASPY_LEAKS: these tests left shared state changed:', plain, 40),
      names.size > 0 &&
        `MEGASPY_LEAKS: changed, but perhaps caches or scratch variables: ${[...names].join(', ')}`,
    ].filter(Boolean);
    if (this.mode === 'report' && parts.length > 0) host.print(parts.join('\n'));
  }
}

const MOST_PER_TEST = 100;

/** So that a variable which every test overwrites does not push the guilty test out of the report. */
function scratchLast(changes: FoundChange[]): FoundChange[] {
  const latest = new Map(
    changes.filter(mayBeScratch).map((change) => [pathOf(change.step), change]),
  );
  return [...changes.filter((change) => !mayBeScratch(change)), ...latest.values()];
}

function limit(): number {
  return settingsOf(currentLifetime()).maxValues;
}

function commandFor(step: Step): string | undefined {
  const { module, path } = step.root as StateRoot;
  if (path === 'globalThis') return undefined;
  const name = module
    ? `${shortPath(fileOfModule(module.id))}:${String(stepsTo(step)[0]!.key)}`
    : path;
  if (host.env.MEGASPY_SPY?.includes(name)) return undefined;
  const quoted = /^[\w./:@-]+$/.test(name) ? name : `'${name.replaceAll(`'`, `'\\''`)}'`;
  return `To find the line, run again with MEGASPY_SPY=${quoted}`;
}

function leakError(changes: FoundChange[], hadCompany: boolean): Error {
  const who = hadCompany ? 'This test, or one that ran beside it,' : 'This test';
  const error = new MegaAssertionError(
    `${changesText(`${who} left shared state changed:`, changes)}\n` +
      `Put it back, or change it with patch(). If it is a cache, list its name in MEGASPY_LEAKS_IGNORE.`,
  );
  // No line of ours or the runner's has anything to do with it.
  error.stack = `${error.name}: ${error.message}`;
  return error;
}
