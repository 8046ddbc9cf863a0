/**
 * With `--test-isolation=none`, one process loads all the files and then runs their tests. So each file
 * gets a lifetime, whose patches are in force only while it loads and while its own tests run.
 */
import { beforeEach } from 'node:test';
import { host } from '../../host/index.js';
import type { Lifetime } from '../../lifetime/lifetime.js';
import { captureCaller, framesOf } from '../../stack/capture.js';
import { contract } from '../contract/contract.js';

export interface RootTest {
  entryFile?: string | null | undefined;
  hooks: { beforeEach: unknown[] };
}

const { realpathSync } = process.getBuiltinModule('node:fs');
const files = new Map<string, Lifetime>();
let shown: Lifetime | undefined;
let loading: string | undefined;

/** Node imports us into the runner's own process only when that also runs the files. */
export function sharesProcess(): boolean {
  const { execArgv, env, versions } = process;
  return execArgv.includes('--test') && !env.NODE_TEST_CONTEXT && parseInt(versions.node) >= 22;
}

/** The root was made before us. A hook that is taken off again is the one way to it. */
export function findRoot<Root extends RootTest>(
  latestHook: () => { parentTest?: Root } | undefined,
): Root | undefined {
  beforeEach(() => {});
  const root = latestHook()?.parentTest;
  root?.hooks.beforeEach.pop();
  return root;
}

/** The runner tells its root which file it is about to load. */
export function watchLoading(root: RootTest): void {
  let { entryFile } = root;
  // `megaspy why` may be listening too.
  const earlier = Object.getOwnPropertyDescriptor(root, 'entryFile');
  Object.defineProperty(root, 'entryFile', {
    configurable: true,
    enumerable: true,
    get: () => entryFile,
    set(file: string | null) {
      earlier?.set?.call(root, file);
      entryFile = file;
      loading = file ?? undefined;
      if (file) files.set(realPath(file), contract.openFile());
      showFile(file);
    },
  });
}

export function loadingFile(): string | undefined {
  return loading;
}

function realPath(file: string): string {
  return host.files.read(file) === undefined ? file : realpathSync(file);
}

/** Gives the lifetime that the file's tests are in. */
export function showFile(file: string | null | undefined): Lifetime {
  if (files.size === 0) return contract.file();
  shown = file ? files.get(realPath(file)) : undefined;
  contract.showFile(shown, [...files.values()]);
  return shown ?? contract.file();
}

/** Pauses what the other files have patched since this one was shown. */
export function showFileAgain(): void {
  if (files.size > 0) contract.showFile(shown, [...files.values()]);
}

/** A file's `before` hook may still be running while the next file loads. */
export function fileThatPatches(here: Lifetime): Lifetime | undefined {
  if (files.size === 0 || (here !== contract.file() && here !== shown)) return undefined;
  return framesOf(captureCaller())
    .map(({ file }) => files.get(file))
    .findLast((lifetime) => lifetime !== undefined);
}
