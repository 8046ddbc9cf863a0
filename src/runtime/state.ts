/**
 * All the state that loaded copies of the package share. A runner compiles some files and leaves others
 * to Node, so there may be several copies, and internal objects are never told apart with `instanceof`.
 * Only this file and `runner.ts` may name types of the layers above them.
 */
import type { Tracker } from '../changes/tracker.js';
import type { FoundChange } from '../changes/found.js';
import { host } from '../host/index.js';
import type { Accessor } from '../kinds/accessor.js';
import type { Kind } from '../kinds/kind.js';
import type { Lifetime, Lifetimes } from '../lifetime/lifetime.js';
import type { Observer } from '../lifetime/observers.js';
import type { Swap } from '../patch/modules/imports.js';
import type { LoadedModule, SkippedModule } from '../patch/modules/module-registry.js';
import type { Change as DerivedChange, ReferencePatch } from '../patch/reference/everywhere.js';
import type { SharedProperty } from '../patch/places/other-fakes.js';
import type { PatchStack } from '../patch/places/patch-stack.js';
import type { Above } from './prototype-above.js';
import type { Group, Running as RunningPatch } from '../patch/registry.js';
import type { Double } from '../record/doubles.js';
import type { Core } from '../runners/contract/contract.js';
import type { Capture } from '../stack/capture.js';
import type { Contents } from '../values/contents.js';
import type { Origins } from '../values/origin.js';
import { SafeMap, SafeWeakMap } from './builtins.js';
import type { Running } from './quiet.js';
import type { RunnerServices } from './runner.js';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- This is where the type is declared.
const createState = () => ({
  // The process
  /** At first it is `Running.Program`. */
  running: { code: 0 as Running },
  /** Noted before any test changes it. */
  startingEnv: { ...host.env },
  warned: new Set<string>(),
  ownFolders: [] as string[],
  runner: {} as RunnerServices,
  /** Set by `install()`: until a test imports megaspy, only an adapter is loaded. */
  core: undefined as Core | undefined,
  switchesStarted: false,

  // Lifetimes
  /** Made by the first copy of `lifetime.ts`. */
  lifetimes: undefined as Lifetimes | undefined,
  observers: {
    /** Whether a runner opens and ends lifetimes. */
    inForce: false,
    list: [] as Observer<FoundChange>[],
  },
  abandoned: {
    latest: undefined as string | undefined,
    titles: new WeakMap<Lifetime, string>(),
    origins: host.createAsyncContext<Lifetime>(),
    /** Lifetimes all of whose code has an origin. */
    marked: new WeakSet<Lifetime>(),
    refusals: new WeakSet<object>(),
  },

  // Doubles and their record
  /** Made by the first copy of `origin.ts`, since a private field belongs to one class. */
  Origin: undefined as Origins | undefined,
  clock: {
    seq: 0,
    /** `seq` of the recorded call that is running. */
    call: undefined as number | undefined,
    nesting: 0,
    histories: 0,
    /** The latest place given out in the runner's order of mock calls. */
    order: 0,
  },
  doubles: new SafeWeakMap<object, Double>(),
  standIns: new SafeWeakMap<object, () => unknown>(),
  /** What each look-alike holds. */
  lookAlikes: new SafeWeakMap<object, Contents>(),
  /** From `configure`, the newest first. */
  usersKinds: [] as { lifetime: Lifetime; kind: Kind }[],
  /** Whether any `#private` field could not be read. */
  hasMetClosedFields: false,
  mocks: { count: 0 },
  accessors: new SafeWeakMap<object, Accessor>(),
  following: {
    /** Those of a suite or a test, until it ends. */
    inner: new WeakMap<Lifetime, Tracker[]>(),
    /** Those of a file, which a module may keep for later files. */
    outer: [] as WeakRef<Tracker>[],
    isObserving: false,
  },
  variableNames: {
    shown: false,
    found: new WeakMap<Capture, string | undefined>(),
  },
  subclassInstances: new WeakSet<object>(),

  // Patches
  patches: {
    running: [] as RunningPatch[],
    groups: host.createAsyncContext<Group>(),
    openGroups: 0,
    /** Called whenever a patch has started. */
    onStart: [] as (() => void)[],
  },
  patchStacks: new SafeWeakMap<object, Map<unknown, PatchStack>>(),
  getterPatches: new SafeWeakMap<object, true>(),
  sharedProperties: {
    patched: [] as SharedProperty[],
    /** Their patches ended under something else, which may have saved the patch as the original. */
    covered: [] as SharedProperty[],
    restoring: false,
    restorers: new WeakSet<object>(),
  },
  keyOrders: new WeakMap<object, { keys: unknown[]; removed: number }>(),
  aboveStorage: new WeakMap<object, Above>(),
  entryOwners: new WeakMap<object, object>(),

  // Patches by reference
  references: {
    patchers: new WeakSet<object>(),
    references: new WeakSet<object>(),
  },
  referencePatches: [] as ReferencePatch[],
  importSwaps: {
    swaps: new SafeMap<unknown, Swap>(),
    foreign: [] as Swap[],
    exported: [] as Swap[],
    /** Whether an imported object has a swapped member; dropped whenever the swaps change. */
    holders: new SafeWeakMap<object, boolean>(),

    /** The lists in which modules remember what the present swaps leave alone. */
    remembered: new SafeMap<unknown[], true>(),
    /** A use that meets a swap is not remembered: it may give the original to one concurrent test alone. */
    swapsMet: 0,
  },
  views: new SafeWeakMap<object, Map<string, object>>(),
  derivedChanges: [] as DerivedChange[],
  loadWatchers: [] as ((module: LoadedModule) => void)[],
  skippedWatchers: [] as ((module: SkippedModule) => void)[],

  // Typed mocks
  checkers: new Map<string, string>(),
  checkerClient: {
    requests: 0,
    fault: undefined as string | undefined,
  },

  // Adapters
  isRegistered: false,
  loaderThread: {
    newest: '',
    /** The CommonJS that Node compiles in place, without `_compile`: what has a text by now, and what that requires. */
    inPlace: new Set<string>(),
  },
  vitest: {
    /** The test file that the file lifetime belongs to. */
    file: undefined as string | undefined,
    lifetimes: new WeakMap<object, Lifetime>(),
    /** The tests that our hook has been around. */
    wrapped: new WeakSet<object>(),
    faults: [] as Error[],
    hooksRequire: false,
    hasMatchers: false,
  },
  vitestFixtures: {
    /** Our functions, and Vitest's where it holds them. */
    wrapped: new WeakSet<object>(),
    /** For each test under a user's `aroundEach`, the ways to tear down its fixtures. */
    open: new WeakMap<object, (() => Promise<void>)[]>(),
    wrapsTestFixtures: false,
  },
});

type SharedState = ReturnType<typeof createState>;

/** The number changes with each release that changes the shape above. */
const HOME = Symbol.for('megaspy.state.v4');
const home = globalThis as { [HOME]?: SharedState };

export const shared: SharedState = (home[HOME] ??= createState());
