/** Which files Mocha loads, and in what order. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { leaveEnvironment, plan } from '../probe/channel.js';
import { probe, selection } from '../probe/probe.js';
import { wrapMethod, type Method } from '../probe/wrapping.js';
import { placeOfFile, type Place } from '../protocol/places.js';
import { HOOKS, type Mocha, type Runnable } from './mocha-internals.js';
import { withItsPlace } from './syntax-errors.js';

/** A test file may replace it as it loads. */
const { readFileSync } = fs;
const DECLARES_TESTS = /(?<![.\w$])(describe|context|suite|it|specify|test)(\.\w+)?\(/;

const placeOf = (file: string): Place => placeOfFile(plan.root, file);

export function controlLoading(prototype: object): void {
  wrapMethod<Mocha>(prototype, 'loadFilesAsync', async (load, args, mocha) => {
    for (const fail of filesInTurn(mocha)) {
      try {
        await load(...args);
      } catch (error) {
        fail(await originalOf(error, mocha.files[0] ?? ''));
      }
    }
  });
  wrapMethod<Mocha>(prototype, 'loadFiles', (load, [done], mocha) => {
    for (const fail of filesInTurn(mocha)) {
      try {
        load();
      } catch (error) {
        fail(error);
      }
    }
    (done as (() => void) | undefined)?.();
  });
}

/** Mocha hands on a copy of an ES module's syntax error, which lacks its place. Node still has the first. */
async function originalOf(error: unknown, file: string): Promise<unknown> {
  if (!(error instanceof SyntaxError) || !error.stack?.startsWith('SyntaxError[ @')) return error;
  return import(pathToFileURL(file).href).then(
    () => error,
    (original: unknown) => original,
  );
}

function setsUp(path: string, { file: first = [] }: Mocha['options']): boolean {
  const isFirst = first.some((file) => resolve(file) === path);
  return isFirst || !DECLARES_TESTS.test(readFileSync(path, 'utf8'));
}

/** The chosen files in their order. A file that sets up for the others keeps its turn, chosen or not. */
export function chosenFiles({ files, options }: Mocha): string[] {
  const paths = files.map((file) => resolve(file));
  if (!selection.isPartial) return paths;
  const setUps = new Set(paths.filter((path) => setsUp(path, options)));
  const isMoved = (path: string): boolean => !setUps.has(path) && selection.has(placeOf(path));
  const moved = selection.sorted(paths.filter(isMoved), placeOf);
  return paths.flatMap((path) => {
    if (setUps.has(path)) return path;
    return isMoved(path) ? moved.splice(0, 1) : [];
  });
}

/** Has Mocha see one file at a time, so that a cut in one leaves the others to load. */
function* filesInTurn(mocha: Mocha): Generator<(error: unknown) => void> {
  const { files, suite } = mocha;
  const rootHooks = (): Runnable[] => HOOKS.flatMap((kind) => suite[`_${kind}`]);
  leaveEnvironment();
  if (plan.cut) suite.on('pre-require', endSuitesAtCut);
  try {
    for (const file of chosenFiles(mocha)) {
      mocha.files = [file];
      const place = probe().loading(file);
      const earlier = new Set(rootHooks());
      yield (error) => {
        if (probe().isCut(error)) return;
        probe().loadFailed(place, withItsPlace(error));
        throw error;
      };
      const added = rootHooks().filter((hook) => !earlier.has(hook));
      if (added.length > 0 && !setsUp(file, mocha.options))
        for (const hook of added) hook.file = file;
    }
  } finally {
    mocha.files = files;
  }
}

/** A throw from the body of a `describe` would leave that suite open, around all the later files. */
function endSuitesAtCut(context: Record<string, object | undefined>): void {
  for (const name of ['describe', 'context', 'suite']) {
    for (const variant of ['only', 'skip']) wrapMethod(context[name] ?? {}, variant, endAtCut);
    wrapMethod(context, name, endAtCut);
  }
}

function endAtCut(describe: Method, [title, body]: unknown[]): unknown {
  if (typeof body !== 'function') return describe(title, body);
  return describe(title, function (this: unknown): unknown {
    try {
      return (body as Method).call(this);
    } catch (error) {
      if (probe().isCut(error)) return undefined;
      throw error;
    }
  });
}
