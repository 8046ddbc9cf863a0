import { AsyncLocalStorage } from 'node:async_hooks';
import { isBuiltin } from 'node:module';
import { performance } from 'node:perf_hooks';
import { inspect, stripVTControlCharacters, types } from 'node:util';
import { runInThisContext } from 'node:vm';
import type { Dependencies, Host, StackHook } from './interface.js';
import { files, load } from './node-files.js';
import { paths } from './node-paths.js';
import { originalPosition } from './node-source-maps.js';

// In a `vm` context a runner's hook is on the main context's `Error`, not on the test's.
const hook = runInThisContext('Error.prepareStackTrace') as StackHook | undefined;

export const nodeHost: Host = {
  // Fake timers replace the global `performance` and its own `now`, not the prototype's.
  now: (Object.getPrototypeOf(performance) as typeof performance).now.bind(performance),
  timeOrigin: performance.timeOrigin,
  get env() {
    return process.env;
  },
  process,
  get isTerminal() {
    return process.stdout.isTTY === true;
  },
  kinds: { ...types },
  paths,
  files,
  inspect,
  plainText: stripVTControlCharacters,
  createAsyncContext: <T>() => new AsyncLocalStorage<T>(),
  originalPosition,
  // Node's default knows no map that `originalPosition` does not.
  stackHook: hook?.name === 'ErrorPrepareStackTrace' ? undefined : hook,
  isBuiltin,
  load: (name) => load(name) as Dependencies[typeof name],
};
