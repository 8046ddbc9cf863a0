/** All that a runner's adapter talks to, in the process that runs the tests. */
import { createRequire } from 'node:module';
import type * as Instrument from '../instrument/index.js';
import type { Change, Outcome, TestInfo } from '../protocol/events.js';
import { placeOfFile, Selection, shortPath, type Place } from '../protocol/places.js';
import { countsSteps } from '../protocol/plan.js';
import { activitySite, STEPPER, TRACE_PREFIX, type ActivityKind } from '../protocol/steps.js';
import { Activities } from './activities.js';
import type * as Changes from './changes.js';
import { appender, leaveEnvironment, plan, PROCESS, send } from './channel.js';
import { watchDraws } from './draws.js';
import { failureOf } from './failure.js';
import { watchFiles } from './files.js';
import { followRequests } from './requests.js';
import { CutShort, Stepper, type Step } from './stepper.js';
import type { Method } from './wrapping.js';

const require = createRequire(import.meta.url);
const appendTrace = appender(TRACE_PREFIX + PROCESS);

export const selection = new Selection(plan.only);

/** It holds a parser, which most runs do without. */
export function instrumenter(): typeof Instrument {
  return require('./instrument.cjs') as typeof Instrument;
}

export class Probe {
  readonly selection = selection;
  readonly countsSteps = countsSteps(plan);
  private file: Place | undefined;
  private running: Place[] = [];
  /** The objects that the runner hands to each test's hooks. */
  private readonly contexts = new WeakMap<object, Place>();
  private changesSince: (() => Change[]) | undefined;
  private readonly stepper = this.countsSteps ? this.makeStepper() : undefined;
  private readonly activities = this.stepper && new Activities(this.stepper, plan.cut?.lasts ?? 0);
  private readonly strays = new Map<string, Step>();

  constructor() {
    leaveEnvironment();
    watchFiles(() => this.running.at(-1) ?? this.file);
  }

  private makeStepper(): Stepper {
    const changes = plan.watch ? (require('./changes.cjs') as typeof Changes) : undefined;
    const stepper: Stepper = new Stepper(plan, {
      strayActivity: () => {
        const test = this.running.at(-1);
        const site = activitySite(test ? 'callback' : 'load', test ?? this.file ?? '');
        const activity = this.strays.get(site) ?? stepper.begin(site, undefined);
        this.strays.set(site, activity);
        return activity;
      },
      onCut: () => {
        send({ type: 'cut' });
        this.activities?.cutWasMade();
      },
      watch: (values) => {
        this.changesSince = changes?.watch(values);
      },
      onWatched: () => this.sendChanges(),
    });
    followRequests(stepper);
    return stepper;
  }

  private sendChanges(): void {
    const changes = this.changesSince?.();
    if (changes) send({ type: 'changes', changes });
  }

  /** Prepares the global object of the code under test. */
  enterRealm(realm: object): void {
    const { stepper } = this;
    if (!stepper || Object.hasOwn(realm, STEPPER)) return;
    // Frozen, since Jest empties the globals of a file that has ended.
    const value = Object.freeze({ enter: stepper.enter.bind(stepper) });
    Object.defineProperty(realm, STEPPER, { value });
    if (plan.trace)
      watchDraws(realm as typeof globalThis, (drew) => stepper.note(stepper.current, { drew }));
  }

  placeOf(path: string, project?: string): Place {
    return placeOfFile(plan.root, path, project);
  }

  test(place: Place, path: string, titles: string[]): TestInfo {
    return { place, file: shortPath(plan.root, path), titles };
  }

  loading(path: string, project?: string): Place {
    this.file = this.placeOf(path, project);
    // A module that threw has not handed back its step.
    if (this.stepper) this.stepper.current = undefined;
    send({ type: 'load', place: this.file, file: shortPath(plan.root, path) });
    return this.file;
  }

  loadFailed(place: Place, error: unknown): void {
    send({ type: 'loadFailed', place, failure: failureOf(error) });
  }

  isCut(error: unknown): boolean {
    return error instanceof CutShort;
  }

  started(test: TestInfo): void {
    this.running = [...this.running, test.place];
    this.sendChanges();
    send({ type: 'start', test });
  }

  /** Where tests run side by side, only this tells for which of them a hook is called. */
  handsOver(context: object, test: Place): void {
    this.contexts.set(context, test);
  }

  /** It may be said again, where a suite's hook fails later. */
  ended(test: TestInfo, outcome: Extract<Outcome, string>): void {
    this.end(test, outcome);
  }

  failed(test: TestInfo, error: unknown): void {
    this.end(test, failureOf(error));
  }

  private end(test: TestInfo, outcome: Outcome): void {
    this.running = this.running.filter((place) => place !== test.place);
    this.flush();
    send({ type: 'end', test, outcome });
  }

  /** Workers are ended with no warning, so this cannot wait for the exit. */
  flush(): void {
    const records = this.stepper?.takeRecords() ?? [];
    if (records.length > 0) appendTrace(records);
  }

  /** A test's body or a hook. `suite` owns it, unless it is run for each test and `isMeantFor` the one that runs. */
  wrap<F>(body: F, kind: ActivityKind, suite: Place, isMeantFor?: (test: Place) => boolean): F {
    if (!this.activities || typeof body !== 'function') return body;
    const ownerNow = ([context]: unknown[]): Place => {
      if (!kind.endsWith('Each')) return suite;
      const test = this.contexts.get(context as object) ?? this.running.at(-1);
      return test !== undefined && isMeantFor?.(test) !== false ? test : suite;
    };
    return this.activities.wrap(body as F & Method, kind, ownerNow);
  }
}

let made: Probe | undefined;

/** Made at first use, since a runner's own process may only start others. */
export function probe(): Probe {
  return (made ??= new Probe());
}
