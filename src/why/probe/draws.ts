/** Reports what the code of one realm draws from chance and from the clock. */
import type { Draw } from '../protocol/steps.js';
import { wrapMethod } from './wrapping.js';

/** These draw for their own ids and timings. */
const RUNNERS =
  /^node:|[/\\]node_modules[/\\](mocha|@?jest[\w-]*|expect|@?vitest|vite|source-map[\w-]*)[/\\]/;

function isRunnersOwn(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, {
    prepareStackTrace: (_: Error, sites: unknown) => sites,
    stackTraceLimit: 8,
  });
  const sites: unknown = new Error().stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  // It is text while another stack is being printed.
  if (!Array.isArray(sites)) return true;
  const files = (sites as NodeJS.CallSite[]).map((site) => site.getFileName());
  return RUNNERS.test(files.find((file) => file && file !== files[0]) ?? '');
}

export function watchDraws(realm: typeof globalThis, onDraw: (draw: Draw) => void): void {
  function report(draw: Draw): void {
    if (!isRunnersOwn()) onDraw(draw);
  }

  const sources: [owner: object | undefined, key: string, name: string][] = [
    [realm.Math, 'random', 'Math.random()'],
    [realm.Date, 'now', 'Date.now()'],
    [realm.performance, 'now', 'performance.now()'],
    [realm.process?.hrtime, 'bigint', 'process.hrtime.bigint()'],
  ];
  for (const [owner = {}, key, source] of sources) {
    wrapMethod(owner, key, (original, args) => {
      const value = original(...args);
      report({ source, value: Number(value) });
      return value;
    });
  }

  const { Date } = realm;
  realm.Date = new Proxy(Date, {
    construct(_, args: unknown[], made): object {
      const date = Reflect.construct(Date, args, made) as Date;
      if (args.length === 0) report({ source: 'new Date()', value: date.getTime() });
      return date;
    },
  });
  Date.prototype.constructor = realm.Date;
}
