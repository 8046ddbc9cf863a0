/** The host in Vitest's browser mode. The build puts it in the place of `./index.js`. */
import * as acorn from 'acorn';
import * as walk from 'acorn-walk';
import errorStackParser from 'error-stack-parser';
import * as levenshtein from 'fastest-levenshtein';
import { config, files, originalPosition, paths } from './browser-files.js';
import { kinds } from './browser-kinds.js';
import type { AsyncContext, Dependencies, Host } from './interface.js';
import { strictDecoder } from './utf8.js';

/** The transform's are missing, since it runs in the server. */
const dependencies: Partial<Dependencies> = {
  acorn,
  'acorn-walk': walk,
  'fastest-levenshtein': levenshtein,
  'error-stack-parser': errorStackParser,
};
const { warn, error } = console;

/** Only primitives and built-ins come here. */
function inspect(value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (kinds.isDate(value)) return value.toJSON() ?? 'Invalid Date';
  if (kinds.isTypedArray(value))
    return `${(value as object).constructor.name} [ ${(value as Uint8Array).subarray(0, 16).join(', ')} ]`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function createAsyncContext<T>(): AsyncContext<T> {
  let current: T | undefined;
  return {
    getStore: () => current,
    run(store, body) {
      current = store;
      return body();
    },
    disable: () => (current = undefined),
  };
}

/** Fake timers may have replaced `setTimeout` before megaspy loaded, but they leave this. */
function startTimer(ms: number, ring: () => void): () => void {
  const signal = AbortSignal.timeout(Math.min(ms, 2 ** 31 - 1));
  signal.addEventListener('abort', ring);
  return () => signal.removeEventListener('abort', ring);
}

const browserHost: Host = {
  now: (Object.getPrototypeOf(performance) as typeof performance).now.bind(performance),
  timeOrigin: performance.timeOrigin,
  startTimer,
  env: config.env ?? {},
  process: undefined,
  isTerminal: false,
  kinds,
  paths,
  files,
  behindProxy: () => undefined,
  privateFields: () => undefined,
  scopesOf: () => undefined,
  instancesOf: () => undefined,
  inspect,
  // eslint-disable-next-line no-control-regex -- Escapes are the point.
  plainText: (text) => text.replace(/\x1b\[[\d;]*m/g, ''),
  textOf: strictDecoder(TextDecoder),
  hasAsyncContext: false,
  createAsyncContext,
  originalPosition,
  stackHook: undefined,
  promisify:
    (fn) =>
    (...args: unknown[]) =>
      new Promise((resolve, reject) =>
        (fn as (...args: unknown[]) => void)(...args, (failure: unknown, value: unknown) =>
          failure ? reject(failure) : resolve(value),
        ),
      ),
  warn: (text) => warn(`MegaspyWarning: ${text}`),
  print: (text) => error(text),
  isBuiltin: (specifier) => specifier.startsWith('node:'),
  load: (name) => dependencies[name] as Dependencies[typeof name],
};

export { browserHost as host };
