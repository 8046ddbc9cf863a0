import type { Dependencies, Host, StackHook } from './interface.js';
import { createAsyncContext } from './node-async-context.js';
import { files, load } from './node-files.js';
import { behindProxy, scopesOf } from './node-inspector.js';
import { instancesOf } from './node-instances.js';
import { paths } from './node-paths.js';
import { privateFields } from './node-private-fields.js';
import { originalPosition } from './node-source-maps.js';
import { startTimer } from './node-timer.js';
import { strictDecoder } from './utf8.js';

// Taken from the process, not imported: that is quicker, and a test's mock of a module cannot reach it.
const { isBuiltin } = process.getBuiltinModule('node:module');
const { performance } = process.getBuiltinModule('node:perf_hooks');
const { inspect, promisify, stripVTControlCharacters, TextDecoder, types } =
  process.getBuiltinModule('node:util');
const { runInThisContext } = process.getBuiltinModule('node:vm');

// In a `vm` context a runner's hook is on the main context's `Error`, not on the test's.
const hook = runInThisContext('Error.prepareStackTrace') as StackHook | undefined;

export const nodeHost: Host = {
  // Fake timers replace the global `performance` and its own `now`, not the prototype's.
  now: (
    (Object.getPrototypeOf(performance) as Partial<typeof performance>).now ?? performance.now
  ).bind(performance),
  timeOrigin: performance.timeOrigin,
  startTimer,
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
  behindProxy,
  privateFields,
  scopesOf,
  instancesOf,
  inspect,
  textOf: strictDecoder(TextDecoder),
  plainText: stripVTControlCharacters,
  hasAsyncContext: true,
  createAsyncContext,
  originalPosition,
  // Node's default knows no map that `originalPosition` does not.
  stackHook: hook?.name === 'ErrorPrepareStackTrace' ? undefined : hook,
  promisify: (fn) => promisify(fn as () => void),
  warn: (text) => process.emitWarning(text, 'MegaspyWarning'),
  print: (text) => process.stderr.write(`${text}\n`),
  isBuiltin,
  load: (name) => load(name) as Dependencies[typeof name],
};
