/**
 * Runs hooks and tests as the roots of steps. The runner does not learn of a cut, since it might retry, bail or
 * drop the rest of a suite. Instead, what a failure would have skipped is skipped here.
 */
import { isWithin, type Place } from '../protocol/places.js';
import { activityOf, activitySite, type ActivityKind } from '../protocol/steps.js';
import { plan } from './channel.js';
import { CutShort, type Stepper } from './stepper.js';
import { wrapMethod, type Method } from './wrapping.js';

type Done = (error?: unknown) => void;

const { apply } = Reflect;
const { setTimeout } = globalThis;
const now = performance.now.bind(performance);
const CLEAN_UP = new Set<ActivityKind>(['afterEach', 'afterAll', 'callback']);

export class Activities {
  /** Ends the activity that waits for a callback in which the cut was thrown. */
  private giveUp: (() => void) | undefined;

  constructor(private readonly stepper: Stepper) {
    wrapMethod(process, 'emit', (emit, args) => {
      const [name, error] = args;
      const isLost = /^(uncaughtException|unhandledRejection)/.test(String(name));
      if (!isLost || !(error instanceof CutShort)) return emit(...args);
      // A promise that nobody awaits yet may be awaited later, and then its `finally` blocks have to run.
      if (name === 'uncaughtException') this.giveUp?.();
      return true;
    });
  }

  wrap<F extends Method>(body: F, kind: ActivityKind, ownerNow: () => Place): F {
    return new Proxy(body, {
      get: (_, key): unknown => (key === 'toString' ? () => String(body) : Reflect.get(body, key)),
      apply: (_, self, args: unknown[]) => this.run(body, self, args, kind, ownerNow()),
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
    const cutActivity = stepper.cutStep?.activity ?? stepper.cutStep;
    const failed = cutActivity && activityOf(cutActivity.site);
    const hasFailed = failed !== undefined && isWithin(owner, failed.owner);
    if (hasFailed && !(CLEAN_UP.has(kind) && owner === failed.owner)) return done?.();

    const activity = stepper.begin(activitySite(kind, owner), undefined);
    const call = (given: unknown[]): unknown =>
      stepper.within(activity, () => apply(body, self, given));
    if (!hasFailed && !activity.mark) return call(args);

    const start = now();
    const ended = new Promise((resolve, reject) => {
      this.giveUp = () => resolve(undefined);
      stepper.reach(activity, 'before');
      if (activity.isCut) throw new CutShort();
      const finish: Done = (error) => (error ? reject(error) : resolve(undefined));
      if (done) call(args.with(-1, finish));
      else Promise.resolve(call(args)).then(resolve, reject);
    })
      .catch((error: unknown) => {
        if (!stepper.cutStep) throw error;
      })
      .finally(() => {
        this.giveUp = undefined;
        const left = activity.isCut ? start + (plan.cut?.lasts ?? 0) - now() : 0;
        return left > 0 ? new Promise((resolve) => setTimeout(resolve, left)) : undefined;
      });
    if (!done) return ended;
    ended.then(() => done(), done);
    return undefined;
  }
}
