/** Reports what the code of one realm draws from chance and from the clock. */
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import type { Draw } from '../protocol/steps.js';
import { wrapMethod } from './wrapping.js';

/** These draw for their own ids and timings. */
const RUNNERS =
  /^node:|[/\\]node_modules[/\\](mocha|@?jest[\w-]*|expect|@?vitest|vite|tsx|ts-node|esbuild|source-map[\w-]*)[/\\]/;

const { construct, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const { dirname } = path;
const RealError = Error;

/** Leaves no trace, also where `Error` had no such property, or is frozen. */
function withSetting<T>(key: string, value: unknown, body: () => T): T {
  const before = getOwnPropertyDescriptor(RealError, key);
  defineProperty(RealError, key, { value, configurable: true });
  try {
    return body();
  } finally {
    if (before) defineProperty(RealError, key, before);
    else deleteProperty(RealError, key);
  }
}

function isRunnersOwn(): boolean {
  const sites = withSetting(
    'prepareStackTrace',
    (_: Error, all: unknown) => all,
    () => withSetting('stackTraceLimit', 12, (): unknown => new RealError().stack),
  );
  // It is text while another stack is being printed.
  if (typeof sites !== 'object') return true;
  const calls = sites as NodeJS.CallSite[];
  const own = dirname(calls[0]?.getFileName() ?? '');
  for (let i = 1; i < calls.length; i++) {
    const file = calls[i]?.getFileName();
    if (file && dirname(file) !== own) return RUNNERS.test(file);
  }
  return false;
}

/** Realms share Node's own objects. */
const watched = new WeakSet<object>();

function shown(value: unknown): Draw['value'] {
  if (typeof value === 'string') return value;
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : 'a value';
}

export function watchDraws(realm: typeof globalThis, onDraw: (draw: Draw) => void): void {
  function report(draw: Draw): void {
    if (!isRunnersOwn()) onDraw(draw);
  }

  const sources: [owner: object | undefined, name: string, keys: string[]][] = [
    [realm.Math, 'Math', ['random']],
    [realm.Date, 'Date', ['now']],
    [realm.performance, 'performance', ['now']],
    [realm.process?.hrtime, 'process.hrtime', ['bigint']],
    [realm.crypto, 'crypto', ['randomUUID', 'getRandomValues']],
    [
      process.getBuiltinModule('node:crypto'),
      'crypto',
      ['randomUUID', 'randomInt', 'randomBytes', 'randomFillSync'],
    ],
  ];
  for (const [owner, name, keys] of sources) {
    if (!owner || watched.has(owner)) continue;
    watched.add(owner);
    for (const key of keys) {
      wrapMethod(owner, key, (original, args) => {
        const value = original(...args);
        report({ source: `${name}.${key}()`, value: shown(value) });
        return value;
      });
    }
  }
  syncBuiltinESMExports();

  const { Date } = realm;
  const { getTime } = Date.prototype;
  realm.Date = new Proxy(Date, {
    construct(_, args: unknown[], made): object {
      const date = construct(Date, args, made) as Date;
      if (args.length === 0) report({ source: 'new Date()', value: getTime.call(date) });
      return date;
    },
  });
  Date.prototype.constructor = realm.Date;
}
