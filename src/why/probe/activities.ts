/**
 * Runs hooks and tests as the roots of steps. The runner does not learn of a cut, since it might retry, bail or
 * drop the rest of a suite. Instead, what a failure would have skipped is skipped here.
 */
import { isWithin, type Place } from '../protocol/places.js';
import { activitySite, type ActivityKind } from '../protocol/steps.js';
import { CutShort, type Stepper } from './stepper.js';
import { wrapMethod, type Method } from './wrapping.js';

type Done = (error?: unknown) => void;

const { apply } = Reflect;
const { clearTimeout, Promise, setTimeout } = globalThis;
const { setImmediate } = process.getBuiltinModule('node:timers');
const now = performance.now.bind(performance);
const CLEAN_UP = new Set<ActivityKind>(['afterEach', 'afterAll', 'callback']);
/** In milliseconds: what a cut activity is given for its `finally` blocks, beyond the time that it takes uncut. */
const GRACE = 200;
/** Enough turns of the event loop for a request to reach a server in the same process. */
const TURNS = 20;

/** Lets what a cut activity has begun come to its end. A run that is slower than the traced one has no time left. */
async function linger(ms: number): Promise<void> {
  if (ms > 0) await new Promise((resolve) => setTimeout(resolve, ms));
  for (let turn = 0; turn < TURNS; turn++) await new Promise((resolve) => setImmediate(resolve));
}

export class Activities {
  /** Tells the marked activity that is running. */
  private onCut: (() => void) | undefined;

  /** `lasts` is how long the activity that is to be cut takes otherwise. */
  constructor(
    private readonly stepper: Stepper,
    private readonly lasts: number,
  ) {
    wrapMethod(process, 'emit', (emit, args) => this.isFromCut(args) || emit(...args));
  }

  /** The cut, or an error that follows from it, which the runner would put down to whichever test is running. */
  private isFromCut(event: unknown[]): boolean {
    const { stepper } = this;
    const name = event[0];
    const isRejection = name === 'unhandledRejection';
    if (!isRejection && name !== 'uncaughtException' && name !== 'uncaughtExceptionMonitor')
      return false;
    const origin = isRejection ? stepper.scheduledIn(event[2] as object) : stepper.current;
    return event[1] instanceof CutShort || stepper.isInCutActivity(origin);
  }

  cutWasMade(): void {
    this.onCut?.();
  }

  wrap<F extends Method>(body: F, kind: ActivityKind, ownerNow: (args: unknown[]) => Place): F {
    return new Proxy(body, {
      get: (_, key): unknown => (key === 'toString' ? () => String(body) : Reflect.get(body, key)),
      apply: (_, self, args: unknown[]) => this.run(body, self, args, kind, ownerNow(args)),
    });
  }

  private run(
    body: Method,
    self: unknown,
    args: unknown[],
    kind: ActivityKind,
    owner: Place,
  ): unknown {
    const { stepper } = this;
    const last = args.at(-1);
    const done =
      typeof last === 'function' && body.length >= args.length ? (last as Done) : undefined;
    const failed = stepper.cutOwner;
    const hasFailed = failed !== undefined && isWithin(owner, failed);
    if (hasFailed && !(CLEAN_UP.has(kind) && owner === failed)) return done?.();

    const activity = stepper.begin(activitySite(kind, owner), undefined);
    const call = (given: unknown[]): unknown =>
      stepper.within(activity, () => apply(body, self, given));
    if (!hasFailed && !activity.mark) return call(args);

    const start = now();
    let deadline: NodeJS.Timeout | undefined;
    const ended = new Promise((resolve, reject) => {
      // What it waits for may never come, where the cut is thrown in a callback.
      this.onCut = () => {
        if (activity.isCut) deadline = setTimeout(resolve, this.lasts + GRACE);
      };
      if (stepper.reach(activity, 'before')) throw new CutShort();
      const finish: Done = (error) => (error ? reject(error) : resolve(undefined));
      if (done) call(args.with(-1, finish));
      else Promise.resolve(call(args)).then(resolve, reject);
    })
      .catch((error: unknown) => {
        if (!stepper.cutStep) throw error;
      })
      .finally(() => {
        this.onCut = undefined;
        clearTimeout(deadline);
        return activity.isCut ? linger(start + this.lasts - now()) : undefined;
      });
    if (!done) return ended;
    ended.then(() => done(), done);
    return undefined;
  }
}
