/** The registry: which patches are in force, and when each ends. */
import { passForMock } from '../doubles/shared/runner-mock-shape.js';
import { abandonedOrigin } from '../lifetime/abandoned.js';
import { currentLifetime, encloses, settingsOf, type Lifetime } from '../lifetime/lifetime.js';
import { lifetimeOfPatch, requireLifetimes } from '../record/set-up.js';
import { defineProperty, dispose, isPromise, removeLast } from '../runtime/builtins.js';
import { PatchError } from '../runtime/errors.js';
import { quietly } from '../runtime/quiet.js';
import { shared } from '../runtime/state.js';
import { combine, undoEach } from '../runtime/undo.js';
import type { PatchHandle } from './types.js';

export interface PatchPlan {
  value: unknown;
  original(): unknown;
  /** Takes effect for the lifetime, or throws and changes nothing. Returns the way back. */
  apply(lifetime: Lifetime): () => void;
  /** What the handle inherits from: the `Mega` of its value. */
  mega?: object | undefined;
  /** Told when the patch starts, and when the lifetime that it was started in is over. */
  onLifetime?(over: boolean): void;
}

export interface Running {
  handle: PatchHandle;
  lifetime: Lifetime;
}

/** The patches of one `patch.scope(body)`. */
export interface Group {
  handles: PatchHandle[];
  open: boolean;
}

const registry = shared.patches;

export function startPatch(plan: PatchPlan): PatchHandle {
  let started: (Running & { undo: () => void }) | undefined;

  /** A patch that a test stops and starts again keeps the lifetime that it had. */
  let paused: { by: Lifetime; of: Lifetime } | undefined;

  const start = (): void => {
    if (started) return;
    requireLifetimes();
    const here = lifetimeOfPatch();
    const lifetime = paused?.by === here && !paused.of.ended ? paused.of : here;
    if (lifetime.ended) {
      throw new PatchError(
        'This patch comes from a concurrent test that has already ended, so nothing would undo ' +
          'it. Await the code that patches before the test returns.',
      );
    }
    const run = (started = { handle, lifetime, undo: plan.apply(lifetime) });
    registry.running.push(run);
    plan.onLifetime?.(false);
    for (const told of registry.onStart) told();
    const group = registry.groups.getStore();
    if (group?.open && lifetime === here) group.handles.push(handle);
    if (!settingsOf(lifetime).autoRestore) return;
    lifetime.undo.push(() => {
      if (started && started !== run) return;
      plan.onLifetime?.(true);
      stop();
    });
  };

  const stop = (): void => {
    if (!started) return;
    const run = started;
    started = undefined;
    paused = { by: currentLifetime(), of: run.lifetime };
    removeLast(registry.running, run);
    run.undo();
  };

  const handle = Object.create(plan.mega ?? Object.prototype, {
    value: { value: plan.value, enumerable: true },
    original: { get: plan.original },
    active: { get: () => started !== undefined, enumerable: true },
    start: { value: () => quietly(start) },
    stop: { value: () => quietly(stop) },
  }) as PatchHandle;
  defineProperty(handle, dispose, { value: handle.stop });
  if (typeof plan.value === 'function') passForMock(handle, plan.value);
  start();
  return handle;
}

/** A concurrent test does not see its neighbours' patches. */
export function activePatches(): PatchHandle[] {
  const here = currentLifetime();
  return registry.running
    .filter(({ lifetime }) => !lifetime.concurrent || lifetime.ended || encloses(lifetime, here))
    .map(({ handle }) => handle);
}

/** A concurrent test stops only its own, since its neighbours still need the shared ones. */
export function stopAll(): void {
  // A timed-out test's own patches have ended.
  if (abandonedOrigin() !== undefined) return;
  const here = currentLifetime();
  const own = registry.running.filter(
    ({ lifetime }) => !here.concurrent || (lifetime.concurrent && encloses(lifetime, here)),
  );
  undoEach(own.map(({ handle }) => handle.stop));
}

/** Async context, so that patches after an `await` are the body's, and those made beside it are not. */
export function runGroup<R>(body: () => R): R {
  const group: Group = { handles: [], open: true };
  const close = (...thrown: unknown[]): void => {
    group.open = false;
    if (--registry.openGroups === 0) registry.groups.disable();
    try {
      quietly(() => undoEach(group.handles.map((handle) => handle.stop)));
    } catch (error) {
      throw combine([...thrown, error] as Error[]);
    }
  };
  const finish = <T>(value: T): T => {
    close();
    return value;
  };
  const fail = (error: unknown): never => {
    close(error);
    throw error;
  };

  registry.openGroups++;
  let result: R;
  try {
    result = registry.groups.run(group, body);
  } catch (error) {
    return fail(error);
  }
  const isAsync =
    isPromise(result) || quietly(() => typeof (result as PromiseLike<R>)?.then === 'function');
  return isAsync ? (Promise.resolve(result).then(finish, fail) as R) : finish(result);
}
