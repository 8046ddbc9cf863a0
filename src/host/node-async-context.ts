import type { AsyncContext } from './interface.js';

const { AsyncLocalStorage } = process.getBuiltinModule('node:async_hooks');

const { defineProperty, ownKeys } = Reflect;
const HIDDEN = { enumerable: false };
// Bound now, since a test may be spying on `RegExp.prototype`.
const isTracking = RegExp.prototype.exec.bind(
  /^(async_id_symbol|trigger_async_id_symbol|kResourceStore|destroyed)$/,
);

function hideTracking(promise: object | undefined): void {
  if (!promise) return;
  const keys = ownKeys(promise);
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (typeof key === 'symbol' && isTracking(key.description ?? ''))
      defineProperty(promise, key, HIDDEN);
  }
}

/**
 * Before Node 24, async context puts enumerable symbols on every promise, which would fail a test's
 * `toEqual` or snapshot of one. While ours is on, they are hidden.
 */
export function createAsyncContext<T>(): AsyncContext<T> {
  const storage = new AsyncLocalStorage<T>();
  const marksPromises = '_enable' in storage;
  let stopHiding: (() => void) | undefined;
  return {
    getStore: () => storage.getStore(),
    run: (store, body) =>
      storage.run(store, () => {
        // Added after Node's own hook, so that it runs after it.
        if (marksPromises) {
          stopHiding ??= process
            .getBuiltinModule('node:v8')
            .promiseHooks.onInit((promise, parent) => {
              hideTracking(promise);
              hideTracking(parent);
            }) as () => void;
        }
        return body();
      }),
    disable() {
      storage.disable();
      stopHiding?.();
      stopHiding = undefined;
    },
  };
}
